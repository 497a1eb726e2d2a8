//! The numbered menu. Each entry asks for what it needs, and then runs an ordinary command.

use std::path::Path;
use std::sync::Arc;

use super::completion::Expected;
use super::{Shell, no_netlist};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::fault::{Fault, FaultModel};
use crate::logic::{Value, spell};
use crate::netlist::Netlist;
use crate::report::counted;
use crate::source::Source;

#[derive(Clone, Copy)]
enum Entry {
    Read,
    Collapse,
    ListClasses,
    Simulate,
    GenerateTests,
    Exit,
    TestEachFault,
}

const MENU: [(Entry, &str); 7] = [
    (Entry::Read, "Read a netlist (or 0)"),
    (Entry::Collapse, "Collapse faults"),
    (Entry::ListClasses, "List fault classes"),
    (Entry::Simulate, "Simulate"),
    (Entry::GenerateTests, "Generate tests"),
    (Entry::Exit, "Exit"),
    (Entry::TestEachFault, "Generate a test for each fault"),
];

pub(super) fn text() -> String {
    let entries = MENU.iter().zip(1..).map(|((_, title), number)| format!("  {number}  {title}\n"));
    entries.collect::<String>()
        + "Type a number or a command. `help` lists the commands, and `menu` shows this again.\n"
}

impl Shell<'_> {
    /// `options` are the words after the number. They are passed on to the entry's command.
    pub(super) fn choose(&mut self, number: &str, options: &[String]) {
        let index = number.parse::<usize>().ok().map(|number| number.saturating_sub(1));
        let Some(&(entry, _)) = index.and_then(|index| MENU.get(index)) else {
            let unknown = Diagnostic::new(Code::Usage, format!("the menu has no entry {}", quoted(number)));
            return self
                .complain(unknown.help(format!("choose from 0 to {}; `menu` lists them", MENU.len())));
        };
        let commands = match (entry, self.netlist.clone()) {
            (Entry::Exit, _) => Some(vec![words("exit")]),
            (Entry::Read, _) if options.is_empty() => self.ask_netlist().map(|read| vec![read]),
            (Entry::Read, _) => Some(vec![words("read")]),
            (_, None) => return self.complain(no_netlist()),
            (Entry::Collapse, _) => Some(vec![words("faults --collapse dominance")]),
            (Entry::ListClasses, _) => Some(vec![words("faults --collapse equivalence")]),
            (Entry::TestEachFault, _) => Some(vec![words("atpg --each")]),
            (Entry::Simulate, Some(netlist)) => self.ask_simulation(&netlist),
            (Entry::GenerateTests, Some(netlist)) => self.ask_tests(&netlist).map(|atpg| vec![atpg]),
        };
        for command in commands.into_iter().flatten() {
            self.run(&[&command, options].concat());
        }
    }

    fn ask_netlist(&mut self) -> Option<Vec<String>> {
        let answer =
            self.input.answer("Netlist file: ", Expected::File).filter(|answer| !answer.is_empty())?;
        // A name with spaces needs no quotes here.
        let files = if Path::new(&answer).is_file() { vec![answer] } else { self.split(&answer)? };
        Some([words("read"), files].concat())
    }

    /// Several faults are simulated one at a time, and then together if they are on different lines.
    fn ask_simulation(&mut self, netlist: &Netlist) -> Option<Vec<Vec<String>>> {
        let model = FaultModel::new(netlist);
        let vector = self.ask_vector(netlist)?;
        let mut faults = self.ask_faults(&model, "none")?;
        let alone =
            [words(&format!("sim --vector={}", spell(&vector))), fault_options(&model, &faults)].concat();
        faults.sort_unstable();
        let can_coexist = faults.len() > 1 && faults.windows(2).all(|pair| pair[0].line() != pair[1].line());
        let together = can_coexist.then(|| [alone.clone(), words("--together")].concat());
        Some([alone].into_iter().chain(together).collect())
    }

    fn ask_tests(&mut self, netlist: &Netlist) -> Option<Vec<String>> {
        let model = FaultModel::new(netlist);
        let faults = self.ask_faults(&model, "all")?;
        Some(
            [words(if faults.is_empty() { "atpg" } else { "atpg --each" }), fault_options(&model, &faults)]
                .concat(),
        )
    }

    fn ask_vector(&mut self, netlist: &Netlist) -> Option<Vec<Value>> {
        let inputs = netlist.input_names();
        self.input.say(
            "Give each input 0, 1 or X. Several values fill the next inputs too; an empty line cancels.\n",
        );
        let mut vector = Vec::new();
        while let Some(name) = inputs.get(vector.len()) {
            let answer = self
                .input
                .answer(&format!("  {name} = "), Expected::Values)
                .filter(|answer| !answer.is_empty())?;
            let marks = answer.chars().filter(|&mark| !mark.is_whitespace() && mark != ',');
            let left = inputs.len() - vector.len();
            match marks.map(Value::from_char).collect::<Option<Vec<_>>>() {
                Some(values) if values.len() <= left => vector.extend(values),
                Some(values) => {
                    let message = format!(
                        "{} values are too many for the {} left",
                        values.len(),
                        counted(left, "input")
                    );
                    self.complain(Diagnostic::new(Code::PatternWidth, message));
                }
                None => {
                    let message = format!("{} is not 0, 1, X, U or Z", quoted(&answer));
                    self.complain(Diagnostic::new(Code::PatternCharacter, message));
                }
            }
        }
        Some(vector)
    }

    /// Asks until the answer is a list of faults, or is empty.
    fn ask_faults(&mut self, model: &FaultModel<'_>, empty_means: &str) -> Option<Vec<Fault>> {
        let prompt = format!("Faults, such as `a: s-a-0, b: s-a-1` (empty for {empty_means}): ");
        loop {
            let answer = self.input.answer(&prompt, Expected::Faults)?;
            if answer.is_empty() {
                return Some(Vec::new());
            }
            match model.read_faults(&Arc::new(Source::new("faults", answer))) {
                Ok(faults) => return Some(faults),
                Err(error) => self.complain(error),
            }
        }
    }
}

fn words(text: &str) -> Vec<String> {
    text.split(' ').map(str::to_owned).collect()
}

fn fault_options(model: &FaultModel<'_>, faults: &[Fault]) -> Vec<String> {
    faults.iter().map(|&fault| format!("--fault={}", model.fault_name(fault))).collect()
}
