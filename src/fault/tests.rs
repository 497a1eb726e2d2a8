//! Fault names in every spelling, and collapsing against plain simulation.

use std::sync::Arc;

use super::dominance::covering_classes;
use super::{Classes, FaultModel};
use crate::elaborate::compile_text;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::sim;
use crate::source::Source;
use crate::view::{Model, Settings, View};

const C17: &str = include_str!("../../benchmarks/c17.bench");

/// The printed names of the faults in `text`, or the code of the first error.
fn read(circuit: &str, text: &str) -> String {
    let netlist = compile_text(circuit);
    let model = FaultModel::new(&netlist);
    match model.read_faults(&Arc::new(Source::new("faults", text))) {
        Ok(faults) => model.fault_names(faults).join(" "),
        Err(error) => error.diagnostics()[0].code().to_owned(),
    }
}

#[test]
fn every_spelling_is_read() {
    for text in [
        "11/0",
        "11 /0",
        "11 s-a-0",
        "11: s-a-0",
        "11-SA0",
        "11_s0",
        "11_S0",
        "11 0",
        "11\tstuck at 0",
        "11@0",
        "11 stuck at zero",
        "11 Stuck-At-Zero",
        "11 >sa0",
        "11 s.a.0",
        "net,value\n11,0",
        "Lab 3\n,Stuck at,Net name,why\n0,0.0,11,\"a, b\"\nEND",
        "line type\n11 sa0",
        "fault;verdict\n11/0;aborted",
        "fault\n11 /0",
        "Aborted: 11/0",
        "11,0",
        "\"11\";\"0\"",
    ] {
        assert_eq!(read(C17, text), "11/0", "{text}");
    }
    for text in ["11->19/1", "11 -> 19 /1", "11->19:1/1", "11.2/1", "11_2 1", "11_fan1 S-A-1", "11_2_s1"] {
        assert_eq!(read(C17, text), "11->19/1", "{text}");
    }
    assert_eq!(read(C17, "10->22/0 22->(out)/1"), "10/0 22/1");
}

#[test]
fn lists_have_any_separator_and_comments() {
    let text = "# title\n* note\n1/0, 2: s-a-1;3 0 # why\n\n6/0 7/1 // more\n\"22/0\",,\n";
    assert_eq!(read(C17, text), "1/0 2/1 3/0 6/0 7/1 22/0");
}

#[test]
fn a_column_called_fault_may_hold_values_numbers_or_whole_faults() {
    for text in
        ["line\tfault\n11\tSA1", "fault,net,value\n7,11,1", "net,fault\n11,11/1", "name;fault\nf1;11/1"]
    {
        assert_eq!(read(C17, text), "11/1", "{text}");
    }
}

#[test]
fn a_line_may_have_both_its_values() {
    for text in ["11 /0 /1", "11/0/1", "11 sa0 sa1", "11: s-a-0, s-a-1", "11 >sa0 >sa1 # both"] {
        assert_eq!(read(C17, text), "11/0 11/1", "{text}");
    }
    assert_eq!(read(C17, "11/0 1/1"), "11/0 1/1");
    assert_eq!(read(C17, "11 /0 /1; 3->10 /1 /0"), "11/0 11/1 3->10/1 3->10/0");
    for text in ["11/0 1", "11,0,1", "11 /0 /0"] {
        assert!(read(C17, text).starts_with("E05"), "{text}");
    }
}

#[test]
fn transition_faults_are_read_under_their_own_model() {
    let netlist = compile_text(C17);
    let settings = Settings { model: Model::Transition, ..Settings::default() };
    let model = FaultModel::of(View::ideal_scan_with(&netlist, settings));
    let name = |text| model.find_fault(text).map(|fault| model.fault_name(fault));
    for text in ["11/rise", "11 STR", "11_str", "11: slow-to-rise", "11 slow to rise"] {
        assert_eq!(name(text).unwrap(), "11/rise", "{text}");
    }
    assert_eq!(name("11->16 stf").unwrap(), "11->16/fall");
    assert_eq!(name("11/0").unwrap_err().diagnostics()[0].code(), "E0516");
    assert_eq!(read(C17, "11/fall"), "E0516");
}

#[test]
fn a_list_is_empty_only_if_it_says_so() {
    assert_eq!(read(C17, "# stuckat faults 1\n# no faults\n"), "");
    for (text, code) in [
        ("# stuckat faults 1\n", "E0502"),
        ("# stuckat faults 2\n11/0", "E0502"),
        ("net,value\n", "E0502"),
        ("net,value\n11,2", "E0502"),
        ("net,value\n12,1", "E0501"),
        ("Undetected: 11/0 and 7 more (--json lists all)", "E0502"),
        ("{\"faults\": [\"11/0\"]}", "E0515"),
        ("# stuckat patterns 1\n01111 00", "E0515"),
    ] {
        assert_eq!(read(C17, text), code, "{text}");
    }
}

#[test]
fn what_is_no_fault_is_refused() {
    for text in ["11", "110", "11/2", "11_1", "/0", "", "# nothing", "11/0 16"] {
        assert_eq!(read(C17, text), "E0502", "{text}");
    }
    for text in [
        "12/0",
        "11->22/0",
        "11.3/0",
        "11.0/0",
        "10.1/0",
        "11_fan2/0",
        "11->16:2/0",
        "11->16:18446744073709551615/0",
        "é/1",
        "#REF!,1\n11,0",
    ] {
        assert_eq!(read(C17, text), "E0501", "{text}");
    }
}

#[test]
fn a_net_wins_over_a_spelling() {
    let circuit = "INPUT(a)\nOUTPUT(a_1)\nOUTPUT(a_s)\nOUTPUT(a_)\na_1 = NOT(a)\na_s = BUF(a)\na_ = NOT(a)\n";
    assert_eq!(read(circuit, "a_1/0\na_2/0\na_s 0\na_s0\na__s1"), "a_1/0 a->a_s/0 a_s/0 a/0 a_/1");
}

#[test]
fn a_numbered_branch_row_names_the_branch() {
    let circuit = "1 1 0 2 0\n2 8 1 1\n2 9 1 1\n1 2 0 1 0\n3 5 6 0 2 2 8\n3 6 5 0 1 9\n";
    assert_eq!(read(circuit, "1/0 8/0 9/1"), "1/0 1->5/0 1->6/1");
}

#[test]
fn every_printed_name_reads_back() {
    let tricky = "a $... primary input\na->b $... primary input\nb $... primary output\nb:2 $... primary output\n\
                  a $... primary output\nb and a a a->b\nb:2 or a a->b\n";
    for netlist in (0..100).map(random::small).chain([compile_text(tricky)]) {
        let model = FaultModel::new(&netlist);
        for fault in model.faults() {
            assert_eq!(model.find_fault(&model.fault_name(fault)).unwrap(), fault);
        }
    }
}

#[test]
fn a_cell_pin_names_the_line_that_reaches_it() {
    let mut pins = 0;
    for netlist in (0..40).map(random::small) {
        let (model, design) = (FaultModel::new(&netlist), netlist.design());
        for id in design.element_ids().filter(|&id| design.kind_name(design.kind_of(id)) == "CELL") {
            let line = |pin: &str| {
                model.find_fault(&format!("{}/{pin} SA1", design.element(id).name)).unwrap().line()
            };
            assert_eq!(Some(line("Y")), model.stem(design.outputs_of(id)[0]));
            for (pin, &net) in design.inputs_of(id).iter().enumerate() {
                let line = model.line(line(&format!("A{pin}")));
                assert_eq!(line.net, net);
                assert_eq!(
                    model.consumers(net)[line.branch.unwrap_or(0) as usize],
                    super::Consumer::Pin(id, pin as u32)
                );
                pins += 1;
            }
        }
    }
    assert!(pins > 100);
}

#[test]
fn every_test_of_a_covering_fault_detects_the_dropped_class() {
    let mut checked = 0;
    for seed in 0..120 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let classes = Classes::of_all(&model);
        let covers = covering_classes(&model, &classes);
        for (dropped, cover) in covers.iter().enumerate().filter_map(|(class, &cover)| Some((class, cover?)))
        {
            assert_eq!(covers[cover], None, "seed {seed}: a covering class is kept");
            for stimulus in Patterns::random(netlist.input_names().len(), 40, seed).iter() {
                if sim::detects(&model, &stimulus, classes.members(cover)[0]) {
                    assert!(
                        classes.members(dropped).iter().all(|&fault| sim::detects(&model, &stimulus, fault)),
                        "seed {seed}"
                    );
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 1000, "{checked}");
}
