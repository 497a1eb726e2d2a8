//! A local search for a complete set with one pattern fewer, again and again.
//!
//! A pattern is dropped, and each target that is then uncovered moves into the pattern where it
//! pushes out the least weight of others. A target gains weight for as long as it is uncovered,
//! so the hard ones end up in place and the easy ones move round them.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::cover::Cover;
use super::needs::Needs;
use super::repair::{Move, Position, Repairer};
use crate::atpg::compact::{Candidate, Fills, Patience, Seed, Stimulus, Workshop, lanes_for};
use crate::ids::Rows;

const PATIENCE: Patience = Patience { failures: 20, failures_for_a_success: 2, backtracks: Some(10) };

pub(super) struct Exchange<'w, 'k> {
    shop: &'w mut Workshop<'k>,
    repairers: Vec<Repairer<'w>>,
    cover: Cover,
    weights: Vec<u32>,
    /// The shortest complete set so far.
    pub(super) best: Vec<Stimulus>,
    /// For each target, the pattern that last lost it, where it may not go straight back.
    last_hosts: Vec<usize>,
    simulation_work: u64,
}

impl<'w, 'k> Exchange<'w, 'k> {
    pub(super) fn new(shop: &'w mut Workshop<'k>, needs: &'w Needs, stimuli: Vec<Stimulus>) -> Self {
        let survey = shop.survey;
        Self {
            repairers: (0..lanes_for(stimuli.len())).map(|_| Repairer::new(survey, needs)).collect(),
            cover: Cover::new(stimuli.clone(), survey.targets, &mut shop.grader),
            weights: vec![1; survey.targets.len()],
            last_hosts: vec![usize::MAX; survey.targets.len()],
            best: stimuli,
            simulation_work: 0,
            shop,
        }
    }

    /// A measure of the work so far, which does not depend on the number of threads.
    fn work(&self) -> u64 {
        self.simulation_work
            + self.shop.lanes.work() / 4
            + self.repairers.iter().map(|repairer| repairer.work).sum::<u64>()
    }

    /// Searches until `work` is spent or the best set is no longer than `floor`.
    pub(super) fn run(&mut self, work: u64, floor: usize) {
        let end = self.work() + work;
        while self.work() < end && self.best.len() > floor.max(1) {
            self.step();
        }
    }

    /// The targets that at most one pattern detects, those that were hardest to place first.
    pub(super) fn hardest(&mut self) -> Vec<u32> {
        let mut numbers = [self.cover.essentials().items(), &self.cover.uncovered()].concat();
        numbers.shuffle(&mut self.shop.rng);
        let rarity = &self.shop.survey.rarity;
        numbers
            .sort_by_key(|&number| Reverse((self.weights[number as usize], rarity[number as usize] as u32)));
        numbers
    }

    fn step(&mut self) {
        let (essentials, mut uncovered) = (self.cover.essentials(), self.cover.uncovered());
        if uncovered.is_empty() {
            let loss = |&host: &usize| -> u64 {
                essentials.row(host).iter().map(|&duty| u64::from(self.weights[duty as usize])).sum()
            };
            let cheapest = (0..self.cover.len()).min_by_key(loss).expect("a goal has a pattern");
            self.cover.remove(cheapest);
        } else {
            uncovered.shuffle(&mut self.shop.rng);
            uncovered.sort_by_key(|&number| Reverse(self.weights[number as usize]));
            let moves = self.find_moves(&essentials, &uncovered);
            if !moves.is_empty() {
                self.make(moves, &essentials, &uncovered);
            }
        }
        self.simulation_work += self.cover.goals.len() as u64;
        let uncovered = self.cover.uncovered();
        uncovered.iter().for_each(|&number| self.weights[number as usize] += 1);
        if uncovered.is_empty() {
            self.best.clone_from(&self.cover.stimuli);
        }
    }

    /// Moves for the first few of `uncovered`, each with a host of its own.
    fn find_moves(&mut self, essentials: &Rows<u32>, uncovered: &[u32]) -> Vec<Move> {
        let position = Position { cover: &self.cover, essentials, weights: &self.weights };
        let mut hosts_for = |&number: &u32| {
            let is_allowed =
                |&host: &usize| host != self.last_hosts[number as usize] || self.cover.len() == 1;
            let mut hosts: Vec<usize> = (0..self.cover.len()).filter(is_allowed).collect();
            hosts.shuffle(&mut self.shop.rng);
            (number, hosts)
        };
        let tasks: Vec<_> = uncovered.iter().take(self.repairers.len()).map(&mut hosts_for).collect();
        let found: Vec<Move> = (self.repairers.par_iter_mut().zip(tasks))
            .filter_map(|(repairer, (newcomer, hosts))| repairer.best_move(position, newcomer, &hosts))
            .collect();
        let mut moves: Vec<Move> = Vec::new();
        for change in found {
            if moves.iter().all(|other| other.host != change.host) {
                moves.push(change);
            }
        }
        moves
    }

    /// Spends each new pattern's spare inputs on uncovered targets, then on those of other hosts.
    fn make(&mut self, moves: Vec<Move>, essentials: &Rows<u32>, uncovered: &[u32]) {
        let Workshop { survey, lanes, grader, rng, .. } = self.shop;
        let is_moved = |host: usize| moves.iter().any(|change| change.host == host);
        let duties: FxHashSet<u32> = moves.iter().flat_map(|change| &change.duties).copied().collect();
        let hosts = 0..self.cover.len();
        let pushed_out = hosts.clone().filter(|&host| is_moved(host)).flat_map(|host| essentials.row(host));
        let mut wanted: Vec<u32> =
            pushed_out.chain(uncovered).copied().filter(|number| !duties.contains(number)).collect();
        wanted.sort_by_key(|&number| Reverse(self.weights[number as usize]));
        let urgent = wanted.len();
        wanted.extend(hosts.filter(|&host| !is_moved(host)).flat_map(|host| essentials.row(host)));
        wanted[urgent..].shuffle(rng);
        wanted[urgent..].sort_by_key(|&number| Reverse(self.weights[number as usize]));
        let mut candidates: Vec<Candidate> =
            wanted.iter().map(|&number| Candidate::new(survey, number)).collect();

        let seeds: Vec<_> = moves
            .iter()
            .map(|change| Some(Seed { stimulus: &change.stimulus, duties: change.duties.clone() }))
            .collect();
        let cubes = lanes.build(&seeds, &mut candidates, PATIENCE, rng);
        let origins: Vec<_> = moves.iter().map(|change| Some(&change.stimulus)).collect();
        let fills = Fills::new(survey.kernel, &cubes, &origins, rng);
        let detections = grader.detect(&fills.stimuli, fills.valid, &self.cover.goals);
        for (lane, change) in moves.iter().enumerate() {
            // A second detection frees the pattern that has the first.
            let best = fills.best(lane, &detections, |number| match self.cover.others(change.host, number) {
                0 => self.weights[number as usize] * 16,
                1 => self.weights[number as usize],
                _ => 0,
            });
            let detected = detections.iter().filter(|(_, patterns)| patterns.get(best));
            self.cover.replace(change.host, fills.stimulus(best), detected.map(|&(number, _)| number));
            essentials.row(change.host).iter().for_each(|&duty| self.last_hosts[duty as usize] = change.host);
        }
        self.simulation_work += (survey.kernel.node_count() * 2 + detections.len() * moves.len() / 4) as u64;
    }
}
