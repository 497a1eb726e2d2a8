//! Finds the lists in a report that a command printed, so that `stuckat … > file` reads back.
//!
//! This goes by the words of the reports. The tests that run each command and read its output
//! back keep the two together.

/// The headings of the lists of faults that are not detected.
const VERDICTS: [&str; 4] = ["Undetected", "Untestable", "Aborted", "Blocked"];

/// The patterns that a report lists.
#[derive(Default)]
pub(crate) struct PrintedPatterns<'a> {
    /// Lines of names, if the report gives any.
    pub(crate) inputs: Vec<&'a str>,
    pub(crate) outputs: Vec<&'a str>,
    pub(crate) rows: Vec<&'a str>,
    /// Whether the report says that there is no pattern, rather than leaving them out.
    pub(crate) says_none: bool,
}

/// The faults that a report lists.
pub(crate) enum PrintedFaults<'a> {
    All(Vec<&'a str>),
    /// The words that stand for those that are left out.
    CutShort(&'a str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Command {
    Faults,
    /// `fsim` or `atpg`.
    Grading,
    Table,
    Diff,
    /// `sim` with faults. Without them it prints a pattern file.
    Sim,
}

fn command_of(text: &str) -> Option<Command> {
    let title = text.lines().next().filter(|title| !title.starts_with('#'))?;
    let words: Vec<&str> = title.split_whitespace().collect();
    match words[..] {
        _ if title.contains(": ") && title.contains(" faults on ") => Some(Command::Faults),
        ["Fault", _, "is", ..] if !text.contains("\nFault coverage ") => Some(Command::Diff),
        ["Vector", vector] if is_vector(vector) => Some(Command::Sim),
        [first, ..] if is_vector(first) => None,
        _ if text.contains("\nEssential tests: ") => Some(Command::Table),
        _ if text.contains("\nFault coverage ") => Some(Command::Grading),
        _ => None,
    }
}

fn is_vector(word: &str) -> bool {
    word.bytes().all(|byte| matches!(byte, b'0' | b'1' | b'X'))
}

/// The rest of the first line that starts with `lead`, and the indented lines that carry it on.
fn wrapped<'a>(text: &'a str, lead: &str) -> Vec<&'a str> {
    let mut lines = text.lines();
    let Some(first) = lines.find_map(|line| line.strip_prefix(lead)) else { return Vec::new() };
    std::iter::once(first).chain(lines.take_while(|line| line.starts_with("  "))).collect()
}

/// The lines after the first that starts with `lead`, up to a blank one, but for those that carry another on.
fn rows_below<'a>(text: &'a str, lead: &str) -> impl Iterator<Item = &'a str> {
    let below = text.lines().skip_while(move |line| !line.starts_with(lead)).skip(1);
    below.take_while(|line| !line.trim().is_empty()).filter(|line| !line.starts_with("  "))
}

/// For `faults` the faults that are kept, and for other commands those that are not detected.
/// `None` if `text` is no such report, nor one of its lists.
pub(crate) fn faults_in(text: &str) -> Option<PrintedFaults<'_>> {
    let leads = VERDICTS.map(|verdict| format!("{verdict}: "));
    match command_of(text) {
        Some(Command::Faults) => return Some(PrintedFaults::All(kept_faults(text))),
        Some(Command::Grading | Command::Table) => {}
        None if text.lines().all(|line| is_part_of_list(line, &leads)) && text.contains(": ") => {
            leads.iter().find(|lead| text.trim_start_matches('\n').starts_with(*lead))?;
        }
        _ => return None,
    }
    let lists: Vec<&str> = leads.iter().flat_map(|lead| wrapped(text, lead)).collect();
    if let Some(rest) = lists
        .iter()
        .find_map(|line| line.rfind("and ").filter(|_| line.contains(" more ")).map(|at| &line[at..]))
    {
        return Some(PrintedFaults::CutShort(rest));
    }
    // `atpg --each` has a row for each fault, with its test or its verdict.
    let rows = rows_below(text, "Inputs:").filter_map(|row| row.split_once(' '));
    let missed =
        rows.filter(|(_, result)| VERDICTS.iter().any(|verdict| verdict.eq_ignore_ascii_case(result.trim())));
    let listed = lists.iter().flat_map(|line| line.split_whitespace());
    Some(PrintedFaults::All(listed.chain(missed.map(|(fault, _)| fault)).collect()))
}

fn is_part_of_list(line: &str, leads: &[String]) -> bool {
    line.is_empty() || line.starts_with("  ") || leads.iter().any(|lead| line.starts_with(lead))
}

fn kept_faults(text: &str) -> Vec<&str> {
    let is_blank = |line: &&str| line.trim().is_empty();
    let mut list =
        text.lines().skip_while(|line| !is_blank(line)).skip(1).take_while(|line| !is_blank(line)).peekable();
    match list.next_if(|heading| heading.starts_with("Kept ")) {
        Some(_) => {
            list.filter(|row| !row.starts_with(' ')).filter_map(|row| row.split_whitespace().next()).collect()
        }
        None => list.flat_map(str::split_whitespace).collect(),
    }
}

/// For `atpg` its tests, for `table` the smallest test set, for `diff` the cubes for any output, and for
/// `sim` its vectors. `None` if `text` is no such report.
pub(crate) fn patterns_in(text: &str) -> Option<PrintedPatterns<'_>> {
    let mut printed = PrintedPatterns::default();
    match command_of(text)? {
        Command::Faults => return None,
        Command::Grading => {
            printed.inputs = wrapped(text, "Inputs:");
            printed.outputs = wrapped(text, "Outputs:");
            printed.rows = if printed.outputs.is_empty() {
                let results = rows_below(text, "Inputs:").filter_map(|row| row.split_whitespace().nth(1));
                results.filter(|result| is_vector(result)).collect()
            } else {
                rows_below(text, "Outputs:").collect()
            };
            printed.says_none = text.contains(": 0 patterns");
        }
        Command::Table => {
            let set = [wrapped(text, "Minimum test set"), wrapped(text, "Smallest test set")].concat();
            let words = set.iter().skip(1).flat_map(|line| line.split_whitespace());
            printed.rows = words.filter(|word| is_vector(word)).collect();
            printed.says_none = set.len() == 1;
        }
        Command::Diff => {
            let section = text.rfind("\nAny output").or_else(|| text.rfind("\nOutput "));
            let cubes = section.into_iter().flat_map(|at| text[at..].lines());
            let cubes = cubes.filter_map(|line| Some(line.strip_prefix("    ")?.split_once("  ")?.0));
            printed.rows = cubes.filter(|cube| !cube.is_empty() && is_vector(cube)).collect();
            printed.says_none = text.lines().next().is_some_and(|title| title.contains(" is untestable"));
        }
        Command::Sim => printed.rows = text.lines().filter_map(|line| line.strip_prefix("Vector ")).collect(),
    }
    Some(printed)
}
