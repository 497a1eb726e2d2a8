//! Prints the Boolean difference and the tests of some faults of a full adder.

use stuckat::symbolic::Analyzer;
use stuckat::{CompileOptions, Error, FaultModel, Source, compile};

fn main() -> Result<(), Error> {
    let source = Source::new("full_adder.bench", include_str!("../benchmarks/full_adder.bench"));
    let netlist = compile([source], CompileOptions::default())?;
    let model = FaultModel::new(&netlist);

    // One analyzer for all the questions, so that they share their BDDs.
    let mut analyzer = Analyzer::new(&model);
    for name in ["G1/0", "G3/0"] {
        let answer = analyzer.difference(model.find_fault(name)?);
        println!("{name}, where {} = {}", answer.line_name, answer.line);
        for output in &answer.outputs {
            let detection = &output.detection;
            let cubes: Vec<String> = detection.cubes().take(8).map(|cube| cube.to_string()).collect();
            println!("  at {}", netlist.output_names()[output.column]);
            println!("    difference: {}", detection.difference);
            println!("    tests:      {}", cubes.join(" "));
        }

        // A formula is also an `Expr`. One this small has no named subterms.
        let condition = answer.any_output.condition.to_expression().value;
        println!("  detected by A=1 B=0 Cin=0: {}", condition.evaluate_with(|input| input == "A"));
    }
    Ok(())
}
