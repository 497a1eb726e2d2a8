//! The fault table as one page that needs no other file.

use std::io::{self, Write};

use super::{Choice, TableReport};
use crate::report::escape::markup;

impl TableReport<'_> {
    pub(crate) fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let title = markup(&self.title());
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(
            out,
            "<title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>",
            include_str!("table.css")
        )?;
        self.write_test_sets(out)?;
        writeln!(
            out,
            "<p>● the pattern detects the fault &emsp; <span class=\"only\">●</span> it is the only one that does &emsp; \
             <span class=\"minimum\">row</span> in the smallest set &emsp; <span class=\"missed\">fault</span> no pattern detects it</p>"
        )?;
        let counts: Vec<usize> =
            self.columns.iter().map(|&(_, class)| self.table.test_count(class)).collect();
        let class_of = |count: usize| if count == 0 { " class=\"missed\"" } else { "" };
        write!(out, "<table>\n<thead><tr><th>Vector<th>Role")?;
        for (&(fault, _), &count) in self.columns.iter().zip(&counts) {
            write!(out, "<th{}><span>{}</span>", class_of(count), markup(&self.model.fault_name(fault)))?;
        }
        writeln!(out, "\n<tbody>")?;
        self.write_rows(out)?;
        write!(out, "<tfoot><tr><th>Tests<th>")?;
        counts.iter().try_for_each(|&count| write!(out, "<td{}>{count}", class_of(count)))?;
        writeln!(out, "\n</table>\n</html>")
    }

    fn write_test_sets(&self, out: &mut dyn Write) -> io::Result<()> {
        let labels = |choices: &[Choice]| choices.iter().map(|choice| self.label(choice.pattern)).collect();
        let mut sets: Vec<(String, Vec<String>)> = vec![
            ("Inputs, in the order of a vector".to_owned(), self.model.view().variable_names()),
            ("Essential tests".to_owned(), labels(&self.greedy.essential)),
            ("Needed as well, by greedy choice".to_owned(), labels(&self.greedy.needed)),
            (self.verdict(), self.minimum.patterns.iter().map(|&pattern| self.label(pattern)).collect()),
        ];
        for (heading, faults) in self.missed() {
            sets.push((format!("{heading} faults"), self.model.fault_names(faults)));
        }
        writeln!(out, "<dl>")?;
        for (heading, items) in sets {
            let items = if items.is_empty() { "none".to_owned() } else { markup(&items.join(" ")) };
            writeln!(out, "<dt>{heading}<dd>{items}")?;
        }
        writeln!(out, "</dl>")?;
        self.unsafe_note().map_or(Ok(()), |note| writeln!(out, "<p>{note}</p>"))
    }

    fn write_rows(&self, out: &mut dyn Write) -> io::Result<()> {
        let has_one_test: Vec<bool> =
            self.columns.iter().map(|&(_, class)| self.table.only_test(class).is_some()).collect();
        for pattern in 0..self.table.patterns.len() {
            let is_in = |choices: &[Choice]| choices.iter().any(|choice| choice.pattern == pattern);
            let is_minimum = self.minimum.patterns.binary_search(&pattern).is_ok();
            let roles = [
                ("essential", is_in(&self.greedy.essential)),
                ("needed", is_in(&self.greedy.needed)),
                ("smallest set", is_minimum),
            ];
            let roles: Vec<&str> =
                roles.into_iter().filter_map(|(role, applies)| applies.then_some(role)).collect();
            let class = if is_minimum { " class=\"minimum\"" } else { "" };
            write!(
                out,
                "<tr{class}><th title=\"{}\">{}<th>{}",
                self.vector(pattern),
                self.label(pattern),
                roles.join(", ")
            )?;
            for (&(_, class), &has_one_test) in self.columns.iter().zip(&has_one_test) {
                let cell = match self.table.detects(pattern, class) {
                    false => "<td>",
                    true if has_one_test => "<td class=\"only\">●",
                    true => "<td>●",
                };
                out.write_all(cell.as_bytes())?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
