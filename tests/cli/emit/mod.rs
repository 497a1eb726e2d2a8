//! `convert` and `testbench`, and what outside tools make of their files.

mod chips;
mod convert;
mod flip_flops;
mod testbench;
mod yosys;

use std::process::Command;

use crate::support::{Run, Scratch, run, stuckat};

/// A circuit whose names mean something in HTML, CSV, DOT, .bench, .ckt or Verilog.
pub const HOSTILE: &str = r#"
module \</title> (\<script> , \=1+1 , \a"b , \module , \</script><b>&amp;\ );
  input \<script> , \=1+1 , \a"b ;
  output \module , \</script><b>&amp;\ ;
  nand (\$x(é),#%d , \<script> , \=1+1 );
  xor (\module , \$x(é),#%d , \a"b );
  or (\</script><b>&amp;\ , \$x(é),#%d , \a"b );
endmodule
"#;

/// Writes a testbench with `arguments`, and runs it in Icarus together with `files`.
#[track_caller]
fn simulate(arguments: &[&str], files: &[&str]) -> Run {
    let scratch = Scratch::new();
    let testbench = scratch.path("tb.v");
    stuckat(&[&["testbench", "-o", &testbench], arguments].concat()).ok();
    run_icarus(&testbench, files)
}

#[track_caller]
pub fn run_icarus(testbench: &str, files: &[&str]) -> Run {
    let program = format!("{testbench}.out");
    let mut compiler = Command::new("iverilog");
    compiler.current_dir(env!("CARGO_MANIFEST_DIR")).args(["-g2005", "-o", &program, testbench]).args(files);
    let compiled = run(&mut compiler, "");
    assert!(compiled.status == 0 && !compiled.stderr.contains("tb.v"), "{}", compiled.stderr);
    run(Command::new("vvp").args(["-n", &program]), "")
}

/// The last line of a simulation, after checking that its exit status says the same.
#[track_caller]
pub fn verdict(simulation: &Run) -> &str {
    let last = simulation.stdout.lines().last().unwrap_or_default();
    assert!(last.starts_with(if simulation.status == 0 { "PASS: " } else { "FAIL: " }), "{simulation:?}");
    last
}

/// Generates tests for `design`, and has Icarus confirm every verdict. Returns the JSON of `atpg`.
#[track_caller]
fn confirm_tests(design: &[&str], files: &[&str]) -> serde_json::Value {
    let scratch = Scratch::new();
    let patterns = scratch.path("tests.pat");
    let answer = crate::support::stuckat_json(&[&["atpg", "-o", &patterns], design].concat());
    let simulation = simulate(&[design, &["--patterns", &patterns, "--all-faults"]].concat(), files);
    let (count, faults) = (&answer["patterns"], &answer["faults"]);
    let expected =
        format!("PASS: {count} patterns, {} of {} faults detected", faults["detected"], faults["total"]);
    assert_eq!((verdict(&simulation), faults["aborted"].as_u64()), (&*expected, Some(0)), "{design:?}");
    answer
}
