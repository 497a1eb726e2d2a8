//! What Tab offers: commands, their options and values, net names and file names.

use std::rc::Rc;

use clap::{CommandFactory, ValueHint};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper, highlight::Highlighter, hint::Hinter, validate::Validator};

use super::line::Line;
use crate::netlist::Netlist;

/// What the line being typed is.
#[derive(Clone, Copy, Default)]
pub(super) enum Expected {
    #[default]
    Command,
    File,
    Values,
    Faults,
}

#[derive(Default)]
pub(super) struct Completion {
    pub(super) netlist: Option<Rc<Netlist>>,
    pub(super) expected: Expected,
}

enum Offer {
    Files,
    /// Where the word being completed starts, and what may replace it.
    Words(usize, Vec<String>),
}

impl Completion {
    /// `typed` is the line up to the cursor.
    fn offer(&self, typed: &str) -> Offer {
        match self.expected {
            Expected::Command => self.offer_in_command(typed),
            Expected::File => Offer::Files,
            Expected::Values => Offer::Words(0, Vec::new()),
            Expected::Faults => self.nets(typed),
        }
    }

    fn offer_in_command(&self, typed: &str) -> Offer {
        let start = start_after(typed, &[" "]);
        let mut grammar = Line::command();
        grammar.build();
        let before: Vec<&str> =
            typed[..start].split_whitespace().skip_while(|&word| word == "stuckat").collect();
        let command = match before[..] {
            [] | ["help"] => {
                return keywords(typed, start, grammar.get_subcommands().map(clap::Command::get_name));
            }
            [name, ..] => grammar.find_subcommand(name),
        };
        let Some(command) = command else { return Offer::Files };
        // The cursor is in the value of `--option value` or `--option=value`.
        let (flag, start) = match typed[start..].split_once('=') {
            Some((flag, _)) if flag.starts_with("--") => (flag, start + flag.len() + 1),
            _ if typed[start..].starts_with('-') => {
                let flags = command.get_arguments().filter_map(clap::Arg::get_long);
                return keywords(typed, start, flags.map(|flag| format!("--{flag}")));
            }
            _ => (before[before.len() - 1], start),
        };
        let is_it =
            |option: &&clap::Arg| option.get_long().is_some_and(|long| flag.strip_prefix("--") == Some(long));
        let option = command.get_arguments().find(is_it).filter(|option| option.get_action().takes_values());
        match option {
            Some(option) if !option.get_possible_values().is_empty() => {
                keywords(typed, start, option.get_possible_values().iter().map(|value| value.get_name()))
            }
            Some(option) if option.get_value_hint() != ValueHint::AnyPath => self.nets(typed),
            _ => Offer::Files,
        }
    }

    /// The nets that start like the last name in a fault list or a vector.
    fn nets(&self, typed: &str) -> Offer {
        let Some(netlist) = &self.netlist else { return Offer::Words(0, Vec::new()) };
        let design = netlist.design();
        let aliases = design.aliases().map(|(alias, _)| alias);
        let names = design.nets().map(|net| design.net_name(net)).chain(aliases);
        matching(typed, start_after(typed, &[" ", ",", "=", "->", "\"", "'"]), names)
    }
}

/// Where the text after the last of any of `breaks` starts.
fn start_after(typed: &str, breaks: &[&str]) -> usize {
    breaks.iter().filter_map(|mark| Some(typed.rfind(mark)? + mark.len())).max().unwrap_or(0)
}

/// A keyword is followed by a space. A net is not, since `/0` or `=1` comes next.
fn keywords(typed: &str, start: usize, words: impl Iterator<Item = impl AsRef<str>>) -> Offer {
    matching(typed, start, words.map(|word| format!("{} ", word.as_ref())))
}

fn matching(typed: &str, start: usize, words: impl Iterator<Item = impl AsRef<str>>) -> Offer {
    let words = words.filter(|word| word.as_ref().starts_with(&typed[start..]));
    let mut words: Vec<String> = words.map(|word| word.as_ref().to_owned()).collect();
    words.sort_unstable();
    Offer::Words(start, words)
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |word: String| Pair { display: word.clone(), replacement: word };
        match self.offer(&line[..cursor]) {
            Offer::Files => FilenameCompleter::new().complete_path(line, cursor),
            Offer::Words(start, words) => Ok((start, words.into_iter().map(pair).collect())),
        }
    }
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}
impl Validator for Completion {}
impl Helper for Completion {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elaborate::compile_text;

    /// The line as each offer would leave it.
    fn completed(expected: Expected, typed: &str) -> Vec<String> {
        let netlist = compile_text("INPUT(carry)\nINPUT(größe)\nOUTPUT(cout)\ncout = AND(carry, größe)\n");
        match (Completion { netlist: Some(Rc::new(netlist)), expected }).offer(typed) {
            Offer::Files => vec!["a file".to_owned()],
            Offer::Words(start, words) => {
                words.iter().map(|word| format!("{}{word}", &typed[..start])).collect()
            }
        }
    }

    #[test]
    fn commands_options_and_their_values_are_offered() {
        assert_eq!(completed(Expected::Command, "f"), ["faults ", "fsim "]);
        assert_eq!(completed(Expected::Command, "help re"), ["help read "]);
        assert_eq!(completed(Expected::Command, "sim --ex"), ["sim --exhaustive "]);
        assert_eq!(completed(Expected::Command, "faults --collapse d"), ["faults --collapse dominance "]);
        assert_eq!(
            completed(Expected::Command, "stuckat faults --collapse=e"),
            ["stuckat faults --collapse=equivalence "]
        );
    }

    #[test]
    fn nets_are_offered_inside_faults_and_vectors() {
        assert_eq!(completed(Expected::Command, "sim --fault c"), ["sim --fault carry", "sim --fault cout"]);
        assert_eq!(completed(Expected::Command, "sim --fault=größe->co"), ["sim --fault=größe->cout"]);
        assert_eq!(completed(Expected::Command, "sim --vector carry=1,grö"), ["sim --vector carry=1,größe"]);
        assert_eq!(completed(Expected::Faults, "carry: s-a-0, g"), ["carry: s-a-0, größe"]);
        assert!(completed(Expected::Command, "sim --fault z").is_empty());
    }

    #[test]
    fn files_are_offered_where_one_is_expected() {
        for typed in ["read c", "1 c", "fsim --patterns c", "sim --exhaustive c"] {
            assert_eq!(completed(Expected::Command, typed), ["a file"], "{typed}");
        }
    }
}
