//! Circuits that fall into independent parts, against searches and simulation of the whole.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::elaborate::compile_text;
use crate::fault::{Classes, FaultModel};
use crate::faultsim::Verdict;
use crate::kernel::{Kernel, Parts, Shape};
use crate::logic::Value;
use crate::progress::Silent;
use crate::sim;
use crate::view::{Hold, Model, Settings, View};

/// Random logic behind wide gates, which resist random patterns. It shares no net with another `block`.
fn block(block: usize, rng: &mut ChaCha8Rng) -> String {
    let name = |net: usize| format!("b{block}n{net}");
    let mut text: String = (0..12).map(|net| format!("INPUT({})\n", name(net))).collect();
    text.extend((12..16).map(|net| format!("{} = DFF({})\n", name(net), name(net + 20))));
    for net in 16..40 {
        let (kind, pins): (_, Vec<String>) = match net {
            ..18 => (["AND", "OR"][net % 2], (0..16).filter(|_| rng.random_ratio(7, 8)).map(name).collect()),
            _ => {
                let kind = ["OR", "NOR", "XOR", "AND", "NAND"][rng.random_range(0..5)];
                (kind, vec![name(net - 1), name(rng.random_range(8..net - 1))])
            }
        };
        text += &format!("{} = {kind}({})\n", name(net), pins.join(", "));
    }
    text + &format!("OUTPUT({})\nOUTPUT({})\n", name(20), name(39))
}

#[test]
fn a_circuit_in_parts_has_the_verdicts_of_the_whole_on_any_number_of_threads() {
    for (seed, model) in [(1, Model::StuckAt), (2, Model::Transition)] {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let netlist = compile_text(&(0..90).map(|index| block(index, rng)).collect::<String>());
        let unknown = View::ideal_scan(&netlist).modelled_inputs().to_vec().into_iter().step_by(57);
        let holds = unknown.map(|net| Hold { net, flip_flop: None, value: Value::X }).collect();
        let settings = Settings { holds, model, at_speed_pins: true, ..Settings::default() };
        let model = &FaultModel::of(View::ideal_scan_with(&netlist, settings));
        let faults = Classes::of_all(model).representatives();
        let (kernel, list) = Kernel::with_targets(model, &faults, Shape::default());
        assert!(Parts::of(&kernel, &list.targets, job::FEWEST_NODES_IN_PART).is_some());

        let options = AtpgOptions { effort: Effort::Fast, seed, ..AtpgOptions::default() };
        let [tests, shared] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| generate(model, Classes::of_all(model), &options, &Silent))
        });
        assert!(tests.patterns.iter().eq(shared.patterns.iter()));
        assert_eq!(tests.grade.class_tally().aborted, 0);
        let mut untestable = 0;
        for (&fault, &verdict) in faults.iter().zip(&tests.grade.verdicts).step_by(19) {
            let is_right = match verdict {
                Verdict::Detected { pattern } => {
                    sim::detects(model, &tests.patterns.stimulus(pattern), fault)
                }
                _ => find_test(model, fault, None) == Answer::Untestable,
            };
            assert!(is_right, "{} is not {verdict:?}", model.fault_name(fault));
            untestable += usize::from(verdict == Verdict::Untestable);
        }
        assert!(untestable > 10, "only {untestable} of the sampled faults had no test");
    }
}
