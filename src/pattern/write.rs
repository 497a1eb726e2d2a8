//! Writes pattern files.

use std::io::{self, Write};

use super::transpose::RowSpeller;
use super::{NO_PATTERNS, Patterns, SIGNATURE, VERSION};
use crate::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileStyle {
    Native,
    /// The `.test` file of the Atalanta test generator, with numbered rows and `x` for unknown.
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
    let (inputs, outputs) = (view.input_names(), view.output_names());
    match style {
        FileStyle::Native => {
            writeln!(out, "{SIGNATURE} {VERSION}")?;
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
