//! Compiles a netlist and prints what is wrong with it: `cargo run --example diagnostics [FILE]`.

use std::io::IsTerminal;

use stuckat::{CompileOptions, Diagnostic, Source, compile};

const BROKEN: &str = "\
module half_adder (input a, b, output sum, carry);
  xor g1 (sum, a, b)
  nadn g2 (n, a, b);
  not g3 (carry, n);
endmodule
";

fn main() {
    let source = match std::env::args_os().nth(1) {
        Some(path) => Source::read(path),
        None => Ok(Source::new("half_adder.v", BROKEN)),
    };
    match source.and_then(|source| compile([source], CompileOptions::default())) {
        Ok(netlist) => {
            print(netlist.warnings());
            println!("{} has the inputs {}", netlist.name(), netlist.input_names().join(", "));
        }
        Err(error) => {
            print(error.diagnostics());
            let codes: Vec<&str> = error.diagnostics().iter().map(Diagnostic::code).collect();
            println!("Not compiled: {}", codes.join(", "));
        }
    }
}

fn print(diagnostics: &[Diagnostic]) {
    let colour = std::io::stdout().is_terminal();
    diagnostics.iter().for_each(|diagnostic| print!("{}", diagnostic.render(colour)));
}
