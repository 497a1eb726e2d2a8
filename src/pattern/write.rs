//! Writes pattern files.

use std::io::{self, Write};

use super::columns::first_cycle;
use super::sections::{NO_PATTERNS, SIGNATURE};
use super::set::Patterns;
use super::transpose::RowSpeller;
use crate::view::{Model, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileStyle {
    Native,
    /// The `.test` file of the Atalanta test generator, with numbered rows and `x` for unknown. It has
    /// no place for a second cycle.
    Atalanta,
}

/// Writes each of `stimuli` beside its row of `responses`.
pub(crate) fn write_file(
    out: &mut dyn Write,
    view: &View<'_>,
    stimuli: &Patterns,
    responses: &Patterns,
    style: FileStyle,
) -> io::Result<()> {
    let inputs = first_cycle(view);
    let second = &view.input_names()[inputs.len()..];
    let outputs = view.output_names();
    match style {
        FileStyle::Native if view.model() == Model::Transition => {
            writeln!(out, "{SIGNATURE} 2\nmodel: transition")?;
            writeln!(out, "inputs: {}\nsecond: {}", inputs.join(" "), second.join(" "))?;
            writeln!(out, "outputs: {}", outputs.join(" "))?;
        }
        FileStyle::Native => {
            writeln!(out, "{SIGNATURE} 1")?;
            writeln!(out, "inputs: {}\noutputs: {}", inputs.join(" "), outputs.join(" "))?;
        }
        FileStyle::Atalanta => {
            writeln!(out, "* Name of circuit:  {}", view.netlist().name())?;
            for (heading, names) in [("Primary inputs :", inputs), ("Primary outputs:", outputs)] {
                writeln!(out, "* {heading}")?;
                names.chunks(10).try_for_each(|names| writeln!(out, "  {}", names.join(" ")))?;
                writeln!(out)?;
            }
            writeln!(out, "* Test patterns and fault free responses:\n")?;
        }
    }
    if stimuli.is_empty() {
        return writeln!(out, "{NO_PATTERNS}");
    }
    let (mut stimulus, mut response) = (RowSpeller::new(stimuli), RowSpeller::new(responses));
    let mut text = Vec::new();
    for row in 0..stimuli.len() {
        text.clear();
        stimulus.append(row, &mut text);
        if !second.is_empty() {
            text.insert(inputs.len(), b' ');
        }
        text.push(b' ');
        response.append(row, &mut text);
        text.push(b'\n');
        if style == FileStyle::Atalanta {
            write!(out, "{:4}: ", row + 1)?;
            text.make_ascii_lowercase();
        }
        out.write_all(&text)?;
    }
    Ok(())
}
