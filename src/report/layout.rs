//! Lays out text for a terminal: aligned columns, and wrapped lists of names.

use std::io::{self, Write};

const PAGE_WIDTH: usize = 100;

pub(crate) fn width_of(text: &str) -> usize {
    text.chars().count()
}

/// Writes rows in columns two spaces apart. Those from `first_number` on are set to the right.
pub(crate) fn write_grid(out: &mut dyn Write, rows: &[Vec<String>], first_number: usize) -> io::Result<()> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        widths.iter_mut().zip(row).for_each(|(width, cell)| *width = width_of(cell).max(*width));
    }
    let mut line = String::new();
    for row in rows {
        line.clear();
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let gap = width - width_of(cell);
            let before = if column < first_number { 0 } else { gap };
            line.extend(std::iter::repeat_n(' ', before));
            line.push_str(cell);
            line.extend(std::iter::repeat_n(' ', gap - before + 2));
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// `text` and enough spaces to fill `width`. Unlike `format!` it takes any width.
pub(crate) fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &" ".repeat(width.saturating_sub(width_of(text)))
}

/// Writes `lead` and then `words`, wrapped so that every line starts under the first word.
pub(crate) fn write_wrapped<S: AsRef<str>>(
    out: &mut dyn Write,
    lead: &str,
    words: impl IntoIterator<Item = S>,
) -> io::Result<()> {
    let indent = width_of(lead).min(PAGE_WIDTH / 2);
    let (mut line, mut used) = (lead.to_owned(), width_of(lead));
    for (index, word) in words.into_iter().enumerate() {
        let width = width_of(word.as_ref());
        if index > 0 && used + width > PAGE_WIDTH {
            writeln!(out, "{}", line.trim_end())?;
            (line, used) = (" ".repeat(indent), indent);
        }
        line.extend([word.as_ref(), " "]);
        used += width + 1;
    }
    writeln!(out, "{}", line.trim_end())
}
