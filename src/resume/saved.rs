//! The file in which a run keeps its patterns and verdicts.
//!
//! It is text: a signature with the version, lines of `key: value`, a row for each pattern, a letter
//! for each fault, and a checksum of all that.

use std::io::{self, Write};
use std::str::Lines;

use super::fingerprint::{Fingerprint, checksum};
use super::shard::Shard;
use crate::atpg::Earlier;
use crate::coverage::Settled;
use crate::diagnostic::{Code, Diagnostic, Error, quoted};
use crate::fault::Fault;
use crate::faultsim::Verdict;
use crate::logic::{Value, spell};
use crate::pattern::Patterns;
use crate::source::Source;
use crate::syntax::describe;

const SIGNATURE: &str = "# stuckat save";
const VERSION: u32 = 1;
const CHECKSUM: &str = "checksum: ";

/// The letters for faults. Detection is not stored, since patterns are graded again.
const NO_TEST: u8 = b'N';
/// These two are [`NO_TEST`] once it is known which.
const BLOCKED: u8 = b'B';
const UNTESTABLE: u8 = b'U';
const ABORTED: u8 = b'A';
const OTHER: u8 = b'.';
const LETTERS_IN_A_LINE: usize = 100;

/// What a run has found so far.
#[derive(Clone, Debug)]
pub struct SavedRun {
    pub(super) fingerprint: Fingerprint,
    pub(crate) shard: Option<Shard>,
    /// Whether it came to its end, rather than being stopped.
    pub(crate) is_finished: bool,
    /// The options that decide which faults are aborted.
    pub(super) limits: String,
    pub(super) known: Earlier,
    pub(super) settled: Settled,
}

impl SavedRun {
    /// Writes the file of `--save`.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Fingerprint { circuit, model, netlist, view, faults, .. } = &self.fingerprint;
        let mut text = Vec::new();
        writeln!(text, "{SIGNATURE} {VERSION}")?;
        writeln!(text, "circuit: {circuit}\nmodel: {model}\nnetlist: {netlist}\nview: {view}")?;
        writeln!(text, "shard: {}", self.shard.map_or("none".to_owned(), |shard| shard.to_string()))?;
        writeln!(text, "finished: {}\nlimits: {}", self.is_finished, self.limits)?;
        writeln!(text, "patterns: {}", self.known.patterns.len())?;
        for stimulus in self.known.patterns.iter() {
            writeln!(text, "{}", spell(&stimulus))?;
        }
        let mut letters = vec![OTHER; *faults];
        for (faults, letter) in [(&self.known.aborted, ABORTED), (&self.known.no_test, NO_TEST)] {
            for fault in faults {
                letters[fault.index()] = letter;
            }
        }
        for (fault, &verdict) in &self.settled {
            letters[fault.index()] = if verdict == Verdict::Blocked { BLOCKED } else { UNTESTABLE };
        }
        writeln!(text, "faults: {faults}")?;
        for line in letters.chunks(LETTERS_IN_A_LINE) {
            text.extend_from_slice(line);
            text.push(b'\n');
        }
        out.write_all(&text)?;
        writeln!(out, "{CHECKSUM}{}", checksum(unpadded(&String::from_utf8_lossy(&text)).as_bytes()))
    }

    /// Reads what [`Self::write`] wrote.
    ///
    /// # Errors
    ///
    /// The file is damaged, or has another fingerprint.
    pub fn read(source: &Source, fingerprint: &Fingerprint) -> Result<Self, Error> {
        let body = checked_body(source)?;
        let mut reader = Reader { lines: body.lines() };
        let origin = reader.origin().ok_or_else(|| damaged(source))?;
        origin.check(source.name(), fingerprint)?;
        Ok(reader.run(fingerprint).ok_or_else(|| damaged(source))?)
    }
}

/// An editor or a terminal may have put spaces at the ends of lines.
fn unpadded(text: &str) -> String {
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn damaged(source: &Source) -> Diagnostic {
    Diagnostic::new(Code::BadSave, format!("`{}` is damaged or cut short", source.name()))
        .help("leave it out of `--resume`, and its work is done again")
}

/// What lies between the signature and the checksum, if both are right.
fn checked_body(source: &Source) -> Result<String, Diagnostic> {
    let name = source.name();
    let text = &unpadded(source.text());
    let Some(signed) = text.strip_prefix(SIGNATURE) else {
        let message = match describe(text) {
            Some(kind) => format!("`{name}` looks like {kind}, not a saved run"),
            None => format!("`{name}` is not a saved run"),
        };
        return Err(Diagnostic::new(Code::BadSave, message).help("`--resume` reads what `--save` writes"));
    };
    let (version, _) = signed.split_once('\n').ok_or_else(|| damaged(source))?;
    if version.trim().parse().is_ok_and(|version: u32| version > VERSION) {
        let later = Diagnostic::new(Code::BadSave, format!("`{name}` is a saved run of a later version"));
        return Err(later.help("update stuckat"));
    }
    let whole = text
        .rsplit_once(CHECKSUM)
        .filter(|(summed, stated)| stated.trim_end() == checksum(summed.as_bytes()));
    whole.and_then(|(summed, _)| Some(summed.split_once('\n')?.1.to_owned())).ok_or_else(|| damaged(source))
}

/// The fingerprint that a file states.
struct Origin<'a> {
    circuit: &'a str,
    model: &'a str,
    netlist: &'a str,
    view: &'a str,
}

impl Origin<'_> {
    fn check(&self, name: &str, ours: &Fingerprint) -> Result<(), Diagnostic> {
        let (what, help) = if self.netlist != ours.netlist {
            (
                format!("another netlist, called {}", quoted(self.circuit)),
                "any change of a gate or a name makes it another",
            )
        } else if self.model != ours.model {
            (format!("{} faults", self.model), "give the same `--model` as when it was saved")
        } else if self.view != ours.view {
            let help = "give the same libraries, `--hold`, `--scan` and other options as when it was saved, \
                        to the same release of stuckat";
            ("another view of this netlist".to_owned(), help)
        } else {
            return Ok(());
        };
        Err(Diagnostic::new(Code::OtherRun, format!("`{name}` was saved for {what}")).help(help))
    }
}

/// Each method gives `None` if the text is not as it is written.
struct Reader<'a> {
    lines: Lines<'a>,
}

impl<'a> Reader<'a> {
    fn value(&mut self, key: &str) -> Option<&'a str> {
        self.lines.next()?.strip_prefix(key)?.strip_prefix(": ")
    }

    fn origin(&mut self) -> Option<Origin<'a>> {
        Some(Origin {
            circuit: self.value("circuit")?,
            model: self.value("model")?,
            netlist: self.value("netlist")?,
            view: self.value("view")?,
        })
    }

    fn run(&mut self, fingerprint: &Fingerprint) -> Option<SavedRun> {
        let shard = match self.value("shard")? {
            "none" => None,
            shard => Some(shard.parse().ok()?),
        };
        let is_finished = self.value("finished")?.parse().ok()?;
        let limits = self.value("limits")?.to_owned();
        let mut patterns = Patterns::new(fingerprint.columns);
        for _ in 0..self.value("patterns")?.parse::<usize>().ok()? {
            let stimulus: Option<Vec<Value>> = self.lines.next()?.chars().map(Value::from_char).collect();
            patterns.push(&stimulus.filter(|stimulus| stimulus.len() == fingerprint.columns)?);
        }
        self.value("faults")?;
        let letters: Vec<u8> = self.lines.by_ref().flat_map(str::bytes).collect();
        let with = |wanted: &'static [u8]| {
            let places = letters.iter().enumerate().filter(|(_, letter)| wanted.contains(letter));
            places.map(|(place, _)| Fault::from_index(place))
        };
        let no_test = with(&[NO_TEST, BLOCKED, UNTESTABLE]).collect();
        let known = Earlier { patterns, no_test, aborted: with(&[ABORTED]).collect() };
        let blocked = with(&[BLOCKED]).map(|fault| (fault, Verdict::Blocked));
        let settled = blocked.chain(with(&[UNTESTABLE]).map(|fault| (fault, Verdict::Untestable))).collect();
        (letters.len() == fingerprint.faults).then_some(SavedRun {
            fingerprint: fingerprint.clone(),
            shard,
            is_finished,
            limits,
            known,
            settled,
        })
    }
}
