//! Where the shell's lines come from: a line editor on a terminal, or else standard input as it is.
//!
//! Prompts and remarks are no results, so away from a terminal they go to standard error.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::rc::Rc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::completion::{Completion, Expected};
use crate::netlist::Netlist;
use crate::source::Source;

pub(super) struct Input {
    /// `None` away from a terminal.
    editor: Option<Editor<Completion, FileHistory>>,
    /// Piped lines that are decoded and not yet asked for.
    pending: VecDeque<String>,
    quiet: bool,
}

impl Input {
    pub(super) fn open(quiet: bool) -> Self {
        Self { editor: io::stdin().is_terminal().then(editor).flatten(), pending: VecDeque::new(), quiet }
    }

    pub(super) fn complete_names_of(&mut self, netlist: Rc<Netlist>) {
        if let Some(completion) = self.completion() {
            completion.netlist = Some(netlist);
        }
    }

    pub(super) fn say(&self, remark: &str) {
        if !self.quiet {
            // There is nowhere left to report a failure of standard error.
            let _ = io::stderr().write_all(remark.as_bytes());
        }
    }

    /// The next command, or `None` at the end of the input. Ctrl-C only drops the line.
    pub(super) fn command(&mut self, prompt: &str) -> Option<String> {
        match self.line(prompt, Expected::Command) {
            Err(ReadlineError::Interrupted) => Some(String::new()),
            other => other.ok(),
        }
    }

    /// The answer to a question, or `None` if the user gave up.
    pub(super) fn answer(&mut self, prompt: &str, expected: Expected) -> Option<String> {
        self.line(prompt, expected).ok()
    }

    fn completion(&mut self) -> Option<&mut Completion> {
        self.editor.as_mut()?.helper_mut()
    }

    fn line(&mut self, prompt: &str, expected: Expected) -> Result<String, ReadlineError> {
        if let Some(completion) = self.completion() {
            completion.expected = expected;
        }
        let Some(editor) = &mut self.editor else { return self.piped_line(prompt) };
        let line = match editor.readline(prompt) {
            // A key that sends no UTF-8 spoils its line, not the session.
            Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                return Err(ReadlineError::Interrupted);
            }
            other => other?.trim().to_owned(),
        };
        // Menu numbers and single values would only bury what is worth recalling.
        if line.len() > 1 && editor.add_history_entry(&line)? {
            // A home folder that cannot be written costs only the history.
            let _ = history_file().map(|file| editor.append_history(&file));
        }
        Ok(line)
    }

    fn piped_line(&mut self, prompt: &str) -> Result<String, ReadlineError> {
        self.say(prompt);
        if self.pending.is_empty() {
            self.pending = next_lines()?;
        }
        let line = self.pending.pop_front();
        self.say(&format!("{}\n", line.as_deref().unwrap_or_default()));
        line.ok_or(ReadlineError::Eof)
    }
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".stuckat_history"))
}

fn editor() -> Option<Editor<Completion, FileHistory>> {
    let config = Config::builder().behavior(Behavior::PreferTerm).completion_type(CompletionType::List);
    let mut editor = Editor::with_config(config.max_history_size(1000).ok()?.build()).ok()?;
    editor.set_helper(Some(Completion::default()));
    // There is no history before the first session.
    let _ = history_file().map(|file| editor.load_history(&file));
    Some(editor)
}

/// Reads no further than the next line end, so that another program can wait for each answer.
fn next_lines() -> io::Result<VecDeque<String>> {
    let (mut stdin, mut bytes) = (io::stdin().lock(), Vec::new());
    stdin.read_until(b'\n', &mut bytes)?;
    if bytes.contains(&0) && matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..]) {
        // UTF-16 cannot be cut at a byte.
        stdin.read_to_end(&mut bytes)?;
    }
    let as_it_is = String::from_utf8_lossy(&bytes).into_owned();
    let decoded = Source::decode("<stdin>".to_owned(), bytes);
    let text = decoded.as_ref().map_or(as_it_is.as_str(), Source::text);
    Ok(text.lines().map(|line| line.trim().to_owned()).collect())
}
