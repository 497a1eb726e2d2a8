//! Markdown tables whose columns can be summed up.

#[derive(Clone)]
pub enum Cell {
    /// Nothing was measured.
    Empty,
    Text(String),
    Count(u64),
    Seconds(f64),
    Memory(u64),
    Ratio(f64),
}

impl Cell {
    fn text(&self) -> String {
        // Three significant digits, which is more than a timing repeats to.
        let rounded =
            |value: f64| format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize);
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => text.clone(),
            Self::Count(count) => count.to_string(),
            Self::Seconds(value) | Self::Ratio(value) => rounded(*value),
            Self::Memory(bytes) => format!("{:.0}", *bytes as f64 / 1e6),
        }
    }

    /// Counts and times add up, memory has a maximum and ratios have a geometric mean. A column
    /// with a gap has no summary, because that would not compare with its neighbours'.
    fn summary(cells: &[&Self]) -> Self {
        let product = cells.iter().map(|&cell| cell.clone()).reduce(|so_far, cell| match (so_far, cell) {
            (Self::Count(a), Self::Count(b)) => Self::Count(a + b),
            (Self::Seconds(a), Self::Seconds(b)) => Self::Seconds(a + b),
            (Self::Memory(a), Self::Memory(b)) => Self::Memory(a.max(b)),
            (Self::Ratio(a), Self::Ratio(b)) => Self::Ratio(a * b),
            _ => Self::Empty,
        });
        match product {
            Some(Self::Ratio(product)) => Self::Ratio(product.powf(1.0 / cells.len() as f64)),
            other => other.unwrap_or(Self::Empty),
        }
    }
}

pub struct Table {
    title: String,
    headings: Vec<String>,
    rows: Vec<(String, Vec<Cell>)>,
    summaries: Vec<(String, Vec<Cell>)>,
}

impl Table {
    /// `headings` are separated by commas. The first is that of the rows' names.
    pub fn new(title: impl Into<String>, headings: &str) -> Self {
        let headings = headings.split(", ").map(str::to_owned).collect();
        Self { title: title.into(), headings, rows: Vec::new(), summaries: Vec::new() }
    }

    /// Adds a row. If it is short, its last cells are empty.
    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = Cell>) {
        let cells = cells.into_iter().chain(std::iter::repeat(Cell::Empty));
        self.rows.push((name.to_owned(), cells.take(self.headings.len() - 1).collect()));
    }

    pub fn sum_up_all(&mut self) {
        let names: Vec<String> = self.rows.iter().map(|(name, _)| name.clone()).collect();
        self.sum_up("all", &names);
    }

    /// Adds a summary of the rows called `members`, if there are several and all are in the table.
    pub fn sum_up(&mut self, label: &str, members: &[impl AsRef<str>]) {
        let row_of = |member: &str| self.rows.iter().find(|(name, _)| name == member);
        let rows: Option<Vec<_>> = members.iter().map(|member| row_of(member.as_ref())).collect();
        let Some(rows) = rows.filter(|rows| rows.len() > 1) else { return };
        let column = |index: usize| rows.iter().map(|(_, cells)| &cells[index]).collect::<Vec<_>>();
        let cells = (0..self.headings.len() - 1).map(|index| Cell::summary(&column(index))).collect();
        self.summaries.push((format!("**{label}**"), cells));
    }

    /// Prints the table, without the columns of a peer that did not run.
    pub fn print(self) {
        if self.rows.is_empty() {
            return;
        }
        let rows = || self.rows.iter().chain(&self.summaries);
        let mut columns = Vec::new();
        for (index, heading) in self.headings.iter().enumerate() {
            let text = |(name, cells): &(String, Vec<Cell>)| match index {
                0 => name.clone(),
                _ => cells[index - 1].text(),
            };
            let texts: Vec<String> = rows().map(text).collect();
            if texts.iter().any(|text| !text.is_empty()) {
                columns.push(aligned(heading, &texts, index == 0));
            }
        }
        println!("### {}\n", self.title);
        for line in 0..columns[0].len() {
            let cells: Vec<&str> = columns.iter().map(|column| column[line].as_str()).collect();
            println!("| {} |", cells.join(" | "));
        }
        println!();
    }
}

/// A column's heading, rule and cells, all of one width.
fn aligned(heading: &str, texts: &[String], left: bool) -> Vec<String> {
    let width = texts.iter().map(String::len).fold(heading.len().max(3), usize::max);
    let rule = "-".repeat(width - 1) + if left { "-" } else { ":" };
    let lines = [heading, &rule].into_iter().chain(texts.iter().map(String::as_str));
    lines.map(|text| if left { format!("{text:<width$}") } else { format!("{text:>width$}") }).collect()
}
