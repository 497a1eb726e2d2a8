//! Runs every example in `docs/diagnostics.md`.

use std::net::TcpListener;

use crate::interactive::client::Server;
use crate::support::{Scratch, program, run};

/// The files that the page uses without showing them.
fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch.file("c17.bench", include_str!("../../../benchmarks/c17.bench"));
    scratch.file("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    let lines = |line: fn(usize) -> String| (0..60).map(line).collect::<String>();
    scratch.file("60_errors.bench", lines(|at| format!("y{at} = NOT()\n")));
    scratch.file("60_inputs.bench", lines(|at| format!("INPUT(a{at})\n")) + "OUTPUT(a0)\n");
    scratch
}

#[test]
fn every_example_gives_its_diagnostic() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let with_port = |text: &str| text.replace("8080", &taken.local_addr().unwrap().port().to_string());
    let page = include_str!("../../../docs/diagnostics.md");
    for section in page.split("\n### ").skip(1).filter(|section| !section.contains("Only [the library]")) {
        let (code, scratch) = (&section[..5], folder());
        let example = section.split_once("```console").unwrap().1.split_once("\n```").unwrap().0;
        assert!(example.contains(code), "the example for {code} does not show it");
        for step in with_port(example).split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let said = match command.split(' ').collect::<Vec<_>>()[..] {
                ["cat", name] => {
                    scratch.file(name, shown);
                    continue;
                }
                ["stuckat", ref arguments @ ..] => {
                    // No example may find another program, such as a real cluster's `sbatch`.
                    run(
                        program().current_dir(scratch.folder()).env("PATH", scratch.folder()).args(arguments),
                        "",
                    )
                    .stderr
                }
                ["curl", address] => {
                    let reply = Server::start(&[]).get(&address[address.find('/').unwrap()..]);
                    assert_eq!(reply.body, serde_json::from_str::<serde_json::Value>(shown).unwrap());
                    continue;
                }
                _ => panic!("cannot run `{command}`"),
            };
            assert!(
                shown.is_empty() && said.is_empty() || said.lines().any(|line| line == shown),
                "{code}: expected\n{shown}\nin\n{said}"
            );
        }
    }
}
