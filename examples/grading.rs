//! Grades a pattern file, or else 8 random patterns, and tops it up with tests for what it misses.
//!
//! ```sh
//! cargo run --example grading -- benchmarks/c17.bench c17.pat > more.pat
//! ```

use std::error::Error;

use stuckat::{
    AtpgOptions, Classes, CompileOptions, FaultModel, PatternFormat, Progress, Run, Silent, Simulator,
    Source, Standing, Verdict,
};

struct Watcher;

impl Progress for Watcher {
    fn standing(&self, standing: Standing) {
        eprintln!("{} of {} faults are left", standing.left, standing.total);
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let design = arguments.next().unwrap_or_else(|| "benchmarks/c17.bench".to_owned());
    let netlist = stuckat::compile([Source::read(design)?], CompileOptions::default())?;
    let model = FaultModel::new(&netlist);
    let patterns = match arguments.next() {
        Some(path) => stuckat::read_patterns(&model, Source::read(path)?)?.patterns,
        None => model.random_patterns(8, 1)?,
    };

    let grade = stuckat::grade(&model, Classes::of_all(&model), &patterns, Simulator::Parallel, &Silent)?;
    eprintln!("{} patterns detect {:.2}%", patterns.len(), 100.0 * grade.fault_tally().fault_coverage());

    let missed =
        grade.faults().filter(|&(_, verdict)| verdict == Verdict::Undetected).map(|(fault, _)| fault);
    let missed = Classes::of(&model, missed.collect());
    let tests = stuckat::generate(&model, missed, &AtpgOptions::default(), Run::default(), &Watcher)?;
    Ok(stuckat::write_patterns(&mut std::io::stdout(), &model, tests.patterns(), PatternFormat::Native)?)
}
