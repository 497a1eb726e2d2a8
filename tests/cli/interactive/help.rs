//! The examples in `--help`.

use crate::support::{Scratch, program, run, stuckat};

fn commands() -> Vec<String> {
    let help = stuckat(&["--help"]).ok();
    let list =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    // A wrapped description is indented further.
    let names = list.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

#[test]
fn every_command_has_examples_and_those_on_c17_work() {
    let scratch = Scratch::new();
    scratch.file("c17.bench", include_str!("../../../benchmarks/c17.bench"));
    scratch.file("c17.pat", "01010\n");
    let commands = commands();
    assert!(commands.len() >= 12, "{commands:?}");
    for command in commands {
        let help = stuckat(&[&command, "--help"]).ok();
        let (_, examples) = help.split_once("\nExample").unwrap_or_else(|| panic!("{help}"));
        assert!(examples.contains(&format!("stuckat {command} ")), "{help}");
        for example in examples.lines().filter_map(|line| line.strip_prefix("  stuckat ")) {
            let words = example.split(' ').map(|word| word.trim_matches('\''));
            let outcome = run(program().current_dir(scratch.folder()).args(words), "");
            // The other examples get past the arguments, and stop at their missing netlist.
            let status = i32::from(!example.contains(" c17.bench"));
            assert_eq!(outcome.status, status, "{example}: {outcome:?}");
        }
    }
}
