//! Damaged files must give a netlist or a report, never a panic.

use stuckat::{CompileOptions, FaultModel, Format, Severity, Source, compile};

use super::{broken, sample, sample_path};
use crate::mutants::survive;
use crate::support::stuckat;

const SCRAPS: &str = "( ) [ ] { } , ; : . # = \" ' ` \\ $ /* */ // (* *) \n \r \t é 漢 \u{1b} - -1 0 1 65536 \
    2147483647 99999999999999999999 1'bx 1'bz 0'b1 'h ~ & ? << ** - / % inout supply0 signed begin end else \
    `define `ifdef `endif `undef endmodule module DFF LUT 0x null";

fn survives(
    originals: &[String],
    read: impl Fn(&str) -> (Source, CompileOptions) + std::panic::RefUnwindSafe,
) {
    survive(originals, SCRAPS, |text| {
        let (source, options) = read(text);
        let compiled = compile([source], options);
        match &compiled {
            Ok(netlist) => {
                netlist.warnings().iter().for_each(|warning| drop(warning.render(true)));
                FaultModel::new(netlist);
            }
            Err(error) => {
                assert!(error.diagnostics().iter().any(|each| each.severity() == Severity::Error));
                assert!(error.to_string().contains("Error"));
            }
        }
        compiled.is_ok()
    });
}

fn netlists_survive(samples: &[&str], broken: &str, format: Format) {
    let broken = broken::cases(broken).into_iter().flat_map(|case| case.files).map(|(_, text)| text);
    let originals: Vec<String> = samples.iter().map(|name| sample(name)).chain(broken).collect();
    survives(&originals, |text| {
        let mut options = CompileOptions::default();
        options.format = Some(format).filter(|_| text.len() % 4 > 0);
        (Source::new("mutant", text), options)
    });
}

#[test]
fn bench() {
    netlists_survive(&["tour.bench"], "bench", Format::Bench);
}

#[test]
fn ckt() {
    netlists_survive(&["numeric.ckt", "commented.ckt", "gate_first.net", "named.ckt"], "ckt", Format::Ckt);
}

#[test]
fn verilog() {
    netlists_survive(&["tour.v"], "verilog", Format::Verilog);
}

#[test]
fn json() {
    let json = stuckat(&["convert", &sample_path("tour.v"), "--to", "json"]).ok();
    survives(&[json], |text| (Source::new("mutant", text), CompileOptions::default()));
}

/// The library and the netlist that uses it are damaged together.
#[test]
fn liberty() {
    survives(&[sample("cells.lib") + "@" + &sample("mapped.v")], |text| {
        let (library, netlist) = text.split_once('@').unwrap_or((text, "module m (input a); endmodule"));
        let mut options = CompileOptions::default();
        options.liberty.push(Source::new("mutant.lib", library));
        (Source::new("mutant.v", netlist), options)
    });
}
