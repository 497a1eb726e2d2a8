//! Genetic test generation: fault simulation of the children of tests and near misses.
//!
//! In arithmetic, a block of 512 patterns costs about one conflict of the SAT solver, and a hard
//! fault's test is mostly a small change from that of a neighbour. A near miss is the fitter the
//! further it carries the fault's effect. A region whose effects run far
//! before they die is simulated on fewer blocks, so that each gets about the same work. Children
//! that detect anything are then graded against every open target, and only that records a test.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::breeder::Breeder;
use super::frontier::{Frontier, NearMiss};
use crate::atpg::pattern::{Pattern, pack};
use crate::atpg::search::all_necessary;
use crate::faultsim::parallel::{Block, BlockGrader, Detection, Probe};
use crate::ids::members;
use crate::kernel::{Node, TargetId};

/// The populations of one turn, which know nothing of each other until it ends.
const ISLANDS: usize = 8;
/// A step is one gate evaluated on a block. So many take as long as a propagation of the SAT solver.
const STEPS_PER_WORK: u64 = 4;
/// The steps that it takes to see whether a block excites a target.
const STEPS_PER_TARGET: u64 = 2;

pub(super) struct GeneticSearch {
    rng: ChaCha8Rng,
    /// For each stem, the steps that its open targets last took on a block.
    costs: Vec<u64>,
}

/// The open targets of a fanout-free region.
#[derive(Clone)]
struct Region {
    stem: Node,
    targets: Vec<TargetId>,
    /// It is simulated on one in this many blocks, next on this one.
    period: u64,
    due: u64,
    blocks: u64,
    steps: u64,
}

/// One population, and what it has found.
struct Island {
    rng: ChaCha8Rng,
    regions: Vec<Region>,
    /// The patterns to breed from next, the last first, each with the target that it is near.
    parents: Vec<(TargetId, Pattern)>,
    tests: Vec<Pattern>,
    near_misses: FxHashMap<TargetId, NearMiss>,
    blocks: u64,
    steps: u64,
}

impl GeneticSearch {
    pub(super) fn new(frontier: &Frontier<'_, '_>) -> Self {
        let nodes = frontier.job.kernel().node_count();
        Self {
            rng: ChaCha8Rng::seed_from_u64(frontier.job.options.seed),
            costs: vec![nodes as u64 / 32; nodes],
        }
    }

    /// The work of simulating a block against every open target.
    pub(super) fn block_work(&self, frontier: &Frontier<'_, '_>) -> u64 {
        let regions: u64 = frontier.regions().map(|(stem, _)| self.costs[stem.index()]).sum();
        (self.costs.len() as u64 / 2 + frontier.open.len() as u64 * STEPS_PER_TARGET + regions)
            / STEPS_PER_WORK
    }

    /// Does about `work`, and returns what it did.
    pub(super) fn take_turn(
        &mut self,
        frontier: &mut Frontier<'_, '_>,
        grader: &mut BlockGrader<'_>,
        work: u64,
    ) -> u64 {
        let steps_each = work * STEPS_PER_WORK / ISLANDS as u64;
        let mut islands = self.islands(frontier, steps_each);
        let shared = &*frontier;
        let tools = || (Probe::new(shared.job.kernel()), Breeder::new(shared));
        islands.par_iter_mut().for_each_init(tools, |(probe, breeder), island| {
            while island.steps <= steps_each && !shared.job.should_stop() {
                island.try_block(shared, probe, breeder);
            }
        });
        self.note_costs(&islands);

        let mut work = islands.iter().map(|island| island.steps).sum::<u64>() / STEPS_PER_WORK;
        let mut tests = Vec::new();
        for island in islands {
            tests.extend(island.tests);
            for (target, miss) in island.near_misses {
                frontier.record_near_miss(target, miss);
            }
        }
        for tests in tests.chunks(Block::LEN) {
            work += self.block_work(frontier);
            let packed = pack(frontier.job.kernel().input_count(), tests);
            let detections = grader.detect_block(&packed, 0, &frontier.open);
            for (bit, targets) in cover(detections) {
                frontier.record_test(tests[bit].clone(), targets);
            }
            frontier.drop_settled();
        }
        work
    }

    fn islands(&mut self, frontier: &mut Frontier<'_, '_>, steps_each: u64) -> Vec<Island> {
        let nodes = self.costs.len();
        // All regions together get about the work of the good circuit.
        let share = (nodes / frontier.regions().count()).max(16) as u64;
        let most_news = (steps_each as usize / nodes + 1) * ISLANDS;
        let news = frontier.news.split_off(frontier.news.len().saturating_sub(most_news));
        let island = |island: usize| {
            let mut rng = ChaCha8Rng::from_rng(&mut self.rng);
            let region = |(stem, targets): (Node, &[TargetId])| {
                let period = self.costs[stem.index()] / share + 1;
                let due = rng.random_range(0..period);
                Region { stem, targets: targets.to_vec(), period, due, blocks: 0, steps: 0 }
            };
            let regions = frontier.regions().map(region).collect();
            let own_news = news.iter().skip(island).step_by(ISLANDS);
            Island {
                regions,
                parents: own_news.map(|&target| (target, frontier.nearest(target, &mut rng))).collect(),
                rng,
                tests: Vec::new(),
                near_misses: FxHashMap::default(),
                blocks: 0,
                steps: 0,
            }
        };
        (0..ISLANDS).map(island).collect()
    }

    fn note_costs(&mut self, islands: &[Island]) {
        for (place, region) in islands[0].regions.iter().enumerate() {
            let copies = islands.iter().map(|island| &island.regions[place]);
            let (steps, blocks) =
                copies.fold((0, 0), |(steps, blocks), copy| (steps + copy.steps, blocks + copy.blocks));
            if let Some(mean) = u64::checked_div(steps, blocks) {
                self.costs[region.stem.index()] = mean;
            }
        }
    }
}

impl Island {
    fn try_block(
        &mut self,
        frontier: &Frontier<'_, '_>,
        probe: &mut Probe<'_>,
        breeder: &mut Breeder<'_, '_>,
    ) {
        let job = frontier.job;
        let kernel = job.kernel();
        let aims: [TargetId; Block::WORDS] = std::array::from_fn(|word| {
            let parent = self.parents.pop_if(|_| word % 2 == 0);
            breeder.breed(word, parent, &mut self.rng)
        });
        probe.load(&breeder.inputs);
        self.steps += kernel.node_count() as u64 / 2 + std::mem::take(&mut breeder.steps);
        let pattern =
            |bit: usize| Pattern::from_fn(kernel.input_count(), |column| breeder.inputs[column].get(bit));
        let aimed_stems = aims.map(|aim| kernel.route(job.targets[aim].node).stem);
        let mut detections = Vec::new();
        for region in &mut self.regions {
            if region.due <= self.blocks {
                region.due += region.period;
            } else if !aimed_stems.contains(&region.stem) {
                continue;
            }
            let first_new = detections.len();
            let steps = probe.detect(job.targets, &region.targets, &mut detections);
            self.steps += steps + region.targets.len() as u64 * STEPS_PER_TARGET;
            region.steps += steps;
            region.blocks += 1;
            region
                .targets
                .retain(|&target| detections[first_new..].iter().all(|found| found.target != target));
            let (furthest, reaching) = probe.furthest();
            for &target in region.targets.iter().filter(|_| steps > 0) {
                let is_aim = aims.contains(&target);
                let best =
                    self.near_misses.get(&target).map(|miss| miss.reach).or(frontier.best_reach(target));
                if Some(furthest) < best || Some(furthest) == best && !is_aim {
                    continue;
                }
                let mut near = Block::ALL;
                all_necessary(kernel, job.targets[target], |lit| {
                    self.steps += 1;
                    near = near & probe.value(lit);
                    near.any()
                });
                // The effect that went furthest may be that of another target of the region.
                let (reach, near) = match near & reaching {
                    both if both.any() => (furthest, both),
                    _ if near.any() && best <= Some(region.stem) && (is_aim || best.is_none()) => {
                        (region.stem, near)
                    }
                    _ => continue,
                };
                let bit = members(near.0).nth(self.rng.random_range(0..near.count() as usize));
                let pattern = pattern(bit.expect("it has so many"));
                if is_aim && Some(reach) > best {
                    self.parents.push((target, pattern.clone()));
                }
                self.near_misses.insert(target, NearMiss { reach, pattern });
                self.steps += kernel.input_count() as u64 / 16;
            }
        }
        for (bit, targets) in cover(detections) {
            self.tests.push(pattern(bit));
            self.parents.push((targets[0], pattern(bit)));
        }
        self.blocks += 1;
    }
}

/// Greedy set cover: a few of a block's patterns, each with the targets that it is to detect.
fn cover(mut detections: Vec<Detection>) -> Vec<(usize, Vec<TargetId>)> {
    detections.sort_by_cached_key(|found| (found.patterns.count(), found.target));
    let mut covered = vec![Vec::new(); Block::LEN];
    let mut chosen = Block::NONE;
    for Detection { target, patterns } in detections {
        let bit = (patterns & chosen).first().or(patterns.first()).expect("a detection has a pattern");
        chosen.0[bit / 64] |= 1 << (bit % 64);
        covered[bit].push(target);
    }
    covered.into_iter().enumerate().filter(|(_, targets)| !targets.is_empty()).collect()
}
