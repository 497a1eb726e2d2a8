//! The README and the tutorial print what they say, and the manual's links and map are true.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Scratch, run};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn text_of(page: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(page)).unwrap()
}

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path())
}

fn with_benchmarks() -> Scratch {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("benchmarks")).unwrap();
    for file in entries("benchmarks").filter(|path| path.is_file()) {
        std::fs::copy(&file, scratch.folder().join(file.strip_prefix(root()).unwrap())).unwrap();
    }
    scratch
}

/// Runs the `wanted` commands of a page's console blocks, and says how many there were.
fn replay(page: &str, wanted: impl Fn(&str) -> bool) -> usize {
    let scratch = with_benchmarks();
    let text = text_of(page);
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    let steps = steps.map(|step| step.split_once('\n').unwrap_or((step, ""))).filter(|step| wanted(step.0));
    let trimmed = |text: &str| text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    let check = |&(command, shown): &(&str, &str)| {
        let script = format!("stuckat() {{ \"$0\" \"$@\"; }}; ({command}) 2>&1");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_stuckat")]).current_dir(scratch.folder());
        let (printed, shown) = (trimmed(&run(&mut shell, "").stdout), trimmed(shown));
        let is_shown = match (shown.strip_prefix("...\n"), shown.strip_suffix("\n...")) {
            (Some(end), _) => printed.ends_with(end),
            (_, Some(start)) => printed.starts_with(start),
            _ => printed == shown,
        };
        assert!(is_shown, "{page}: `{command}` printed\n{printed}");
    };
    steps.inspect(check).count()
}

#[test]
fn the_commands_print_what_the_pages_show() {
    let needs_no_tool = |command: &str| !command.starts_with("iverilog");
    assert_eq!((replay("README.md", needs_no_tool), replay("docs/tutorial.md", needs_no_tool)), (6, 10));
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_testbenches_in_the_pages_pass() {
    assert_eq!((replay("README.md", |_| true), replay("docs/tutorial.md", |_| true)), (8, 11));
}

#[test]
#[ignore = "needs Yosys, Icarus Verilog and the osu035 library"]
fn the_tapeout_page_leads_from_rtl_to_confirmed_stil() {
    let (page, scratch) = (text_of("docs/tapeout.md"), with_benchmarks());
    let blocks: String = page.split("```sh").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    let script = format!("stuckat() {{ \"$0\" \"$@\"; }}{blocks}");
    let mut shell = Command::new("sh");
    shell.args(["-ec", &script, env!("CARGO_BIN_EXE_stuckat")]).current_dir(scratch.folder());
    let printed = run(&mut shell, "").ok();
    assert!(printed.contains("17 of 17 flip-flops on 2 chains") && printed.contains("test_clk"), "{printed}");
    assert_eq!(printed.lines().filter(|line| line.starts_with("PASS: ")).count(), 2, "{printed}");
}

#[test]
fn every_link_leads_to_a_file() {
    let pages = entries("docs").filter(|path| path.is_file());
    for page in pages.chain(["README.md", "benchmarks/README.md"].map(|page| root().join(page))) {
        let text = text_of(&page);
        let prose = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
        for link in prose.flat_map(|part| part.split("](").skip(1)) {
            let file = link.split([')', '#']).next().unwrap();
            assert!(file.contains("://") || page.with_file_name(file).exists(), "{}: {file}", page.display());
        }
    }
}

#[test]
fn the_architecture_page_names_every_module() {
    let page = text_of("docs/architecture.md");
    for module in entries("src").chain(entries("src/atpg")) {
        let name = module.file_stem().unwrap().to_str().unwrap();
        let is_plumbing = ["lib", "main", "mod", "options"].contains(&name) || name.ends_with("tests");
        assert!(is_plumbing || page.contains(&format!("`{name}`")), "{name}");
    }
}
