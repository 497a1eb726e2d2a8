//! `stuckat completions`.

use std::process::Command;

use crate::support::{run, stuckat};

#[test]
fn each_script_names_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = stuckat(&["completions", shell]).ok();
        for word in ["atpg", "serve", "exhaustive", "liberty"] {
            assert!(script.contains(word), "{shell} lacks {word}");
        }
    }
    assert_eq!(stuckat(&["completions", "csh"]).status, 2);
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_an_option() {
    let script = stuckat(&["completions", "bash"]).ok()
        + "COMP_WORDS=(stuckat fsim --exh); COMP_CWORD=2; _stuckat stuckat --exh fsim; echo ${COMPREPLY[@]}";
    assert_eq!(run(&mut Command::new("bash"), script).ok(), "--exhaustive\n");
}
