//! Every verdict against exhaustive three-valued simulation, and the causes of blocked faults.

use super::rank_causes;
use crate::atpg::{AtpgOptions, Effort};
use crate::elaborate::compile_text;
use crate::fault::FaultModel;
use crate::faultsim::{Verdict, serial};
use crate::generate_tests;
use crate::logic::Value;
use crate::netlist::random_chip::chip;
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim::{self, samples};
use crate::view::{Cause, Settings, View, read_holds};

/// An opened view with more inputs has too many vectors to try.
const MOST_INPUTS: usize = 9;

/// Whether any of `vectors` detects each fault, by the serial engine.
fn has_tests(model: &FaultModel<'_>, vectors: &[Vec<Value>]) -> Vec<bool> {
    let (faults, patterns) =
        (model.faults().collect::<Vec<_>>(), Patterns::from_rows(model.graph().input_count(), vectors));
    serial::first_detections(model, &faults, &patterns, &Silent).iter().map(Option::is_some).collect()
}

#[test]
fn verdicts_are_those_of_exhaustive_simulation() {
    let mut seen = [0; 3];
    for seed in 0..80 {
        let netlist = chip(seed);
        let model = samples::model(&netlist, seed);
        let (view, opened) = (model.view(), FaultModel::of(model.view().opened()));
        let kept = samples::kept_requirements(view);
        let mut safe = samples::vectors(view);
        safe.retain(|vector| samples::meets(view, vector, &kept));
        let free = (opened.graph().input_count() <= MOST_INPUTS)
            .then(|| has_tests(&opened, &samples::vectors(opened.view())));
        let has_test = has_tests(&model, &safe);
        let effort = if seed % 2 == 0 { Effort::Fast } else { Effort::Default };
        let options = AtpgOptions { effort, ..AtpgOptions::default() };
        let tests = generate_tests(&model, &options);
        assert!(tests.patterns().iter().all(|pattern| safe.contains(&pattern)), "seed {seed}");
        for (fault, verdict) in tests.verdicts() {
            let context = format!("seed {seed}, {} is {verdict:?}", model.fault_name(fault));
            if let Verdict::Detected { pattern } = verdict {
                assert!(sim::detects(&model, &tests.patterns().stimulus(pattern), fault), "{context}");
                seen[0] += 1;
                continue;
            }
            assert!(!has_test[fault.index()], "{context}");
            if let Some(free) = &free {
                let is_blocked = free[fault.index()];
                assert_eq!(
                    verdict,
                    if is_blocked { Verdict::Blocked } else { Verdict::Untestable },
                    "{context}"
                );
                seen[1 + usize::from(is_blocked)] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
}

#[test]
fn each_blocked_fault_is_blamed_on_what_blocks_it() {
    let netlist = compile_text(
        "module ram (input a, output q); endmodule
         module m (input a, b, c, h, output y, z);
           wire n = ~a;
           ram ram0 (.a(n), .q(q));
           and (y, q, b);
           and (z, c, h);
         endmodule",
    );
    let holds = read_holds(&netlist, &["h=0"]).unwrap();
    let model = FaultModel::of(View::ideal_scan_with(&netlist, Settings { holds, ..Settings::default() }));
    let tests = generate_tests(&model, &AtpgOptions::default());
    let detected =
        tests.verdicts().filter(|(_, verdict)| verdict.pattern().is_some()).map(|(fault, _)| fault);
    assert_eq!(model.fault_names(detected), ["h/1", "y/1", "z/1"]);
    let ranking = rank_causes(&model, &tests.grade);
    let found: Vec<_> = ranking.iter().map(|blame| (blame.faults, blame.causes[0])).collect();
    let ram = netlist.design().element_ids().find(|&id| netlist.design().is_black_box(id)).unwrap();
    assert_eq!(found, [(9, Cause::BlackBox(ram)), (4, Cause::Held(netlist.find_net("h").unwrap()))]);
}
