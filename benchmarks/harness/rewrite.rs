//! Variants of a `.bench` file, made without the program that is being measured.

use std::collections::HashSet;

/// `INPUT(a)`, which drives nothing, or `y = AND(a, b)`.
struct Statement<'a> {
    driven: Option<&'a str>,
    kind: &'a str,
    operands: Vec<&'a str>,
}

impl Statement<'_> {
    fn is(&self, kind: &str) -> bool {
        self.kind.eq_ignore_ascii_case(kind)
    }

    fn line(&self, prefix: &str) -> String {
        let driven = self.driven.map_or_else(String::new, |net| format!("{prefix}{net} = "));
        let operands: Vec<String> = self.operands.iter().map(|net| format!("{prefix}{net}")).collect();
        format!("{driven}{}({})\n", self.kind, operands.join(", "))
    }
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    text.lines().filter_map(|line| {
        let (head, operands) = line.split('#').next()?.trim_end().strip_suffix(')')?.split_once('(')?;
        let (driven, kind) =
            head.split_once('=').map_or((None, head), |(net, kind)| (Some(net.trim()), kind));
        Some(Statement { driven, kind: kind.trim(), operands: operands.split(',').map(str::trim).collect() })
    })
}

/// `count` copies that share no net.
pub fn disjoint_copies(text: &str, count: usize) -> String {
    let prefixes = (0..count).map(|copy| format!("u{copy}_"));
    prefixes.flat_map(|prefix| statements(text).map(move |statement| statement.line(&prefix))).collect()
}

/// The circuit with each flip-flop cut into an input and an output, for tools that read none.
/// It has the same equivalence classes.
pub fn full_scan_view(text: &str) -> String {
    let (mut inputs, mut outputs, mut gates) = (String::new(), String::new(), String::new());
    let mut ports = HashSet::new();
    let mut flip_flops = Vec::new();
    for statement in statements(text) {
        match statement.driven {
            None => {
                ports.insert(statement.operands[0]);
                *(if statement.is("INPUT") { &mut inputs } else { &mut outputs }) += &statement.line("");
            }
            Some(state) if statement.is("DFF") => {
                ports.insert(state);
                flip_flops.push((state, statement.operands[0]));
            }
            Some(_) => gates += &statement.line(""),
        }
    }
    for (state, next) in flip_flops {
        inputs += &format!("INPUT({state})\n");
        if ports.insert(next) {
            outputs += &format!("OUTPUT({next})\n");
        } else {
            // A net can be a port only once.
            outputs += &format!("OUTPUT({state}_next)\n");
            gates += &format!("{state}_next = BUFF({next})\n");
        }
    }
    // Atalanta takes the first line for a title.
    format!("# full-scan view\n{inputs}{outputs}{gates}")
}
