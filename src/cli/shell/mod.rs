//! `stuckat shell`: reads a line, runs it as a command on the loaded netlist, and goes on.

mod completion;
mod input;
mod line;
mod menu;
mod overview;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::rc::Rc;

use clap::Parser;
use clap::error::{ContextKind, ContextValue};

use super::console::{CommonArgs, Console, Failure};
use super::design_args::DesignArgs;
use super::usage_error;
use crate::diagnostic::{Code, Diagnostic};
use crate::netlist::Netlist;
use input::Input;
use line::{Action, Line, OptionalDesign};

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  stuckat shell c17.bench")]
pub(super) struct Args {
    #[command(flatten)]
    design: OptionalDesign,
}

struct Shell<'a> {
    out: &'a mut dyn Write,
    input: Input,
    /// The shell's own options, which each command inherits.
    common: CommonArgs,
    netlist: Option<Rc<Netlist>>,
    /// The files that the netlist was read from, which no later command may write.
    netlist_files: Vec<PathBuf>,
    ended: bool,
}

impl Args {
    pub(super) fn run(&self, out: &mut dyn Write, common: CommonArgs) {
        let mut shell = Shell {
            out,
            input: Input::open(common.quiet),
            common,
            netlist: None,
            netlist_files: Vec::new(),
            ended: false,
        };
        if let Some(design) = self.design.given() {
            shell.read(design, common);
        }
        shell.input.say(&menu::text());
        while !shell.ended {
            let name = shell.netlist.as_ref().map_or("stuckat", |netlist| netlist.name());
            match shell.input.command(&format!("{name}> ")) {
                Some(line) => shell.obey(&line),
                None => break,
            }
        }
    }
}

impl Shell<'_> {
    fn obey(&mut self, line: &str) {
        let Some(mut words) = self.split(line) else { return };
        // The examples in the help and the manual can be pasted as they are.
        if words.first().is_some_and(|word| word == "stuckat") {
            words.remove(0);
        }
        match words.first() {
            Some(word) if word.starts_with(|first: char| first.is_ascii_digit()) => {
                self.choose(word, &words[1..])
            }
            Some(_) => self.run(&words),
            None => {}
        }
    }

    fn split(&mut self, line: &str) -> Option<Vec<String>> {
        let words = shlex::split(line);
        if words.is_none() {
            let open = Diagnostic::new(Code::Usage, "the line ends inside a quotation or after a `\\`");
            self.complain(open.help("write a name that has a `'` or a `\\` between double quotes"));
        }
        words
    }

    fn run<S: AsRef<str>>(&mut self, words: &[S]) {
        let line = match Line::try_parse_from(words.iter().map(AsRef::as_ref)) {
            Ok(line) => line,
            Err(error) => return self.explain_usage(&error, words),
        };
        let is_output = |word: &S| matches!(word.as_ref(), "-o" | "--output");
        let is_standard = |word: &S| word.as_ref() == "-" || word.as_ref().ends_with("=-");
        if words.windows(2).any(|pair| is_standard(&pair[1]) && !is_output(&pair[0])) {
            let error = Diagnostic::new(Code::Usage, "standard input holds the shell's commands");
            return self.complain(error.help("give a file name in place of `-`"));
        }
        let seeded = words.iter().any(|word| word.as_ref().split('=').next() == Some("--seed"));
        let common = CommonArgs {
            json: line.common.json || self.common.json,
            quiet: line.common.quiet || self.common.quiet,
            seed: if seeded { line.common.seed } else { self.common.seed },
        };
        match line.action {
            Action::Read(design) => self.read(&design, common),
            Action::Run(command) => {
                let (design, command) = command.parts();
                let loaded = self.netlist.clone();
                self.with_console(common, |console| match (design.given(), loaded) {
                    (Some(design), _) => command.run(&design.read(console)?, console),
                    (None, Some(netlist)) => command.run(&netlist, console),
                    (None, None) => Err(no_netlist().into()),
                });
            }
            Action::Menu => self.print(&menu::text()),
            Action::Exit => self.ended = true,
        }
    }

    fn explain_usage<S: AsRef<str>>(&mut self, error: &clap::Error, words: &[S]) {
        if !error.use_stderr() {
            return self.print(&error.to_string());
        }
        let json = self.common.json || words.iter().any(|word| word.as_ref() == "--json");
        let wrong = usage_error(error).help(usage_help(error));
        self.with_console(CommonArgs { json, ..self.common }, |_| Err(wrong.into()));
    }

    /// A netlist that does not compile leaves the one before it loaded.
    fn read(&mut self, design: &DesignArgs, common: CommonArgs) {
        let mut read = None;
        self.with_console(common, |console| {
            let earlier = console.files.inputs().len();
            read = Some((Rc::new(design.read(console)?), console.files.inputs()[earlier..].to_vec()));
            Ok(())
        });
        let Some((netlist, files)) = read else { return };
        self.netlist_files = files;
        self.input.say(&overview::text(&netlist));
        self.input.complete_names_of(Rc::clone(&netlist));
        self.netlist = Some(netlist);
    }

    fn print(&mut self, text: &str) {
        let written = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush());
        self.with_console(CommonArgs::default(), |_| written.map_err(Failure::of_output));
    }

    fn complain(&mut self, error: impl Into<Failure>) {
        self.with_console(self.common, |_| Err(error.into()));
    }

    /// Runs one job and reports how it ended. Only the loss of standard output ends the shell.
    fn with_console(
        &mut self,
        common: CommonArgs,
        job: impl FnOnce(&mut Console<'_>) -> Result<(), Failure>,
    ) {
        let mut console = Console::new(self.out, common);
        let script = PathBuf::from("-");
        let protected =
            self.netlist_files.iter().chain([&script]).try_for_each(|path| console.files.protect(path));
        let outcome = protected.map_err(Failure::from).and_then(|()| job(&mut console));
        self.ended |= matches!(outcome, Err(Failure::ClosedPipe));
        console.finish(outcome);
        self.ended |= self.out.flush().is_err_and(|cause| cause.kind() == ErrorKind::BrokenPipe);
    }
}

fn no_netlist() -> Diagnostic {
    Diagnostic::new(Code::Usage, "no netlist has been read").help("choose 1, or type `read FILE`")
}

/// What clap would suggest instead, or else where to look.
fn usage_help(error: &clap::Error) -> String {
    let kinds = [ContextKind::SuggestedSubcommand, ContextKind::SuggestedArg, ContextKind::SuggestedValue];
    let suggestion = kinds.into_iter().find_map(|kind| match error.get(kind)? {
        // The nearest is last.
        ContextValue::Strings(names) => names.last().cloned(),
        other => Some(other.to_string()),
    });
    match suggestion {
        Some(name) => format!("did you mean `{name}`?"),
        None => "`help` lists the commands, and `help COMMAND` the options of one".to_owned(),
    }
}
