//! Lays out text for a terminal: aligned columns, and wrapped lists of names.

use std::io::{self, Write};

pub(crate) const PAGE_WIDTH: usize = 100;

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
            if column + 1 < row.len() {
                line.extend(std::iter::repeat_n(' ', gap - before + 2));
            }
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// Whether `cells` fit on one line of a grid.
pub(crate) fn fits_page<S: AsRef<str>>(cells: impl IntoIterator<Item = S>) -> bool {
    cells.into_iter().map(|cell| width_of(cell.as_ref()) + 2).sum::<usize>() <= PAGE_WIDTH
}

/// Writes each row's cells in columns, and its list of words wrapped beside them.
pub(crate) fn write_lists<const COLUMNS: usize>(
    out: &mut dyn Write,
    leads: &[[String; COLUMNS]],
    words_of: impl Fn(usize) -> Vec<String>,
) -> io::Result<()> {
    // One very long cell must not push every row off the page.
    let widest =
        |column: usize| leads.iter().map(|lead| width_of(&lead[column])).filter(|&width| width <= 40).max();
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| widest(column).unwrap_or(0));
    for (row, lead) in leads.iter().enumerate() {
        let lead: String = lead.iter().zip(widths).map(|(cell, width)| padded(cell, width) + "  ").collect();
        write_wrapped(out, &lead, words_of(row))?;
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
    let indent = width_of(lead).min(PAGE_WIDTH * 2 / 3);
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
