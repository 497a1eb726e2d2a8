//! Weighted local search, as for set covering, for a complete set with one pattern fewer, again and again.
//!
//! A pattern is dropped, and each target that is then uncovered moves into the pattern where it
//! pushes out the least weight of essential targets. A target gains weight for as long as it is
//! uncovered, so the hard ones end up in place and the easy ones move round them. The set in hand
//! is mostly incomplete; `best` never is.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::matrix::DetectionMatrix;
use super::repair::{Move, Position, Repairer};
use crate::atpg::classify::offer_checkpoint;
use crate::atpg::compact::{Base, Candidate, Compactor, Fills, batch_size};
use crate::atpg::effort::LOCAL_SEARCH_LIMITS;
use crate::atpg::pattern::Pattern;
use crate::atpg::search::NecessaryCache;
use crate::ids::Rows;
use crate::kernel::TargetId;

/// In choosing a fill, a target's only detection counts for this many of its second. A second is
/// worth something, since it frees the pattern that has the first.
const SOLE_DETECTION_WORTH: u32 = 16;

/// A target need not be simulated while this many rows are sure to detect it.
const SPARE_DETECTIONS: usize = 3;

pub(super) struct LocalSearch<'a, 'k> {
    compactor: &'a mut Compactor<'k>,
    repairers: Vec<Repairer<'a>>,
    matrix: DetectionMatrix,
    weights: Vec<u32>,
    /// The shortest complete set so far.
    pub(super) best: Vec<Pattern>,
    /// For each target, the row that last lost it, where it may not go straight back.
    tabu_rows: Vec<Option<usize>>,
    simulation_work: u64,
}

impl<'a, 'k> LocalSearch<'a, 'k> {
    pub(super) fn new(
        compactor: &'a mut Compactor<'k>,
        necessary: &'a NecessaryCache,
        patterns: Vec<Pattern>,
    ) -> Self {
        let job = compactor.job;
        Self {
            repairers: (0..batch_size(patterns.len())).map(|_| Repairer::new(job, necessary)).collect(),
            matrix: DetectionMatrix::new(job, patterns.clone(), &mut compactor.grader),
            weights: vec![1; job.targets.len()],
            tabu_rows: vec![None; job.targets.len()],
            best: patterns,
            simulation_work: 0,
            compactor,
        }
    }

    fn work(&self) -> u64 {
        self.simulation_work
            + self.compactor.pipeline.work() / 4
            + self.repairers.iter().map(|repairer| repairer.work).sum::<u64>()
    }

    /// Searches until `work` is spent or the best set is no longer than `lower_bound`.
    pub(super) fn run(&mut self, work: u64, lower_bound: usize) {
        let end = self.work() + work;
        while self.work() < end && self.best.len() > lower_bound.max(1) && !self.compactor.job.should_stop() {
            offer_checkpoint(self.compactor.job, self.compactor.classification, &self.best);
            self.step();
        }
    }

    /// The targets that at most one pattern detects, those that were hardest to place first.
    pub(super) fn hardest(&mut self) -> Vec<TargetId> {
        let mut targets = [self.matrix.essential_targets().items(), &self.matrix.uncovered()].concat();
        targets.shuffle(&mut self.compactor.rng);
        let difficulty = &self.compactor.classification.difficulty;
        targets.sort_by_key(|&target| Reverse((self.weights[target], difficulty[target] as u32)));
        targets
    }

    fn step(&mut self) {
        let essential = self.matrix.essential_targets();
        let mut uncovered = self.matrix.uncovered();
        if uncovered.is_empty() {
            let loss = |&row: &usize| -> u64 {
                essential.row(row).iter().map(|&target| u64::from(self.weights[target])).sum()
            };
            let cheapest = (0..self.matrix.len()).min_by_key(loss).expect("a complete set has a pattern");
            self.matrix.remove(cheapest);
        } else {
            uncovered.shuffle(&mut self.compactor.rng);
            self.sort_heaviest_first(&mut uncovered);
            let moves = self.find_moves(&essential, &uncovered);
            if !moves.is_empty() {
                let secondaries = self.secondary_targets(&moves, &essential, &uncovered);
                self.make(&moves, &essential, secondaries);
            }
        }
        self.simulation_work += self.matrix.to_cover.len() as u64;
        let uncovered = self.matrix.uncovered();
        for &target in &uncovered {
            self.weights[target] += 1;
        }
        if uncovered.is_empty() {
            self.best.clone_from(&self.matrix.patterns);
        }
    }

    fn sort_heaviest_first(&self, targets: &mut [TargetId]) {
        targets.sort_by_key(|&target| Reverse(self.weights[target]));
    }

    /// Moves for the first few of `uncovered`, each into a row of its own.
    fn find_moves(&mut self, essential: &Rows<TargetId>, uncovered: &[TargetId]) -> Vec<Move> {
        let position = Position { matrix: &self.matrix, essential, weights: &self.weights };
        let mut tasks = Vec::new();
        for &target in uncovered.iter().take(self.repairers.len()) {
            let is_allowed = |&row: &usize| Some(row) != self.tabu_rows[target] || self.matrix.len() == 1;
            let mut rows: Vec<usize> = (0..self.matrix.len()).filter(is_allowed).collect();
            rows.shuffle(&mut self.compactor.rng);
            tasks.push((target, rows));
        }
        let found: Vec<Move> = (self.repairers.par_iter_mut().zip(tasks))
            .filter_map(|(repairer, (target, rows))| repairer.best_move(position, target, &rows))
            .collect();
        let mut moves: Vec<Move> = Vec::new();
        for change in found {
            if moves.iter().all(|other| other.row != change.row) {
                moves.push(change);
            }
        }
        moves
    }

    /// What to spend the new patterns' spare inputs on: targets that would be uncovered, then the
    /// essential ones of other rows.
    fn secondary_targets(
        &mut self,
        moves: &[Move],
        essential: &Rows<TargetId>,
        uncovered: &[TargetId],
    ) -> Vec<Candidate> {
        let is_changed = |row: usize| moves.iter().any(|change| change.row == row);
        let kept: FxHashSet<TargetId> = moves.iter().flat_map(|change| &change.kept).copied().collect();
        let rows = 0..self.matrix.len();
        let at_risk = rows.clone().filter(|&row| is_changed(row)).flat_map(|row| essential.row(row));
        let mut urgent: Vec<TargetId> =
            at_risk.chain(uncovered).copied().filter(|target| !kept.contains(target)).collect();
        self.sort_heaviest_first(&mut urgent);
        let mut others: Vec<TargetId> =
            rows.filter(|&row| !is_changed(row)).flat_map(|row| essential.row(row)).copied().collect();
        others.shuffle(&mut self.compactor.rng);
        self.sort_heaviest_first(&mut others);
        urgent.into_iter().chain(others).map(|target| Candidate::new(self.compactor.job, target)).collect()
    }

    /// Relaxes each move's pattern, compacts `secondaries` into it, and puts its best fill in its row.
    fn make(&mut self, moves: &[Move], essential: &Rows<TargetId>, mut secondaries: Vec<Candidate>) {
        let Compactor { job, pipeline, grader, rng, .. } = self.compactor;
        let bases: Vec<_> = moves
            .iter()
            .map(|change| Some(Base { pattern: &change.pattern, essential: change.kept.clone() }))
            .collect();
        let cubes = pipeline.build(&bases, &mut secondaries, LOCAL_SEARCH_LIMITS, rng);
        let origins: Vec<_> = moves.iter().map(|change| Some(&change.pattern)).collect();
        let fills = Fills::new(job.kernel(), &cubes, &origins, rng);
        // The new rows get no credit for the others, whose counts fall until they are simulated again.
        let at_risk = self.matrix.detected_at_most(moves.len() + SPARE_DETECTIONS);
        let detections = grader.detect(&fills.inputs, fills.valid, &at_risk);
        for (cube, &Move { row, .. }) in moves.iter().enumerate() {
            let best =
                fills.best(cube, &detections, |target| match self.matrix.other_detections(row, target) {
                    0 => self.weights[target] * SOLE_DETECTION_WORTH,
                    1 => self.weights[target],
                    _ => 0,
                });
            let detected = detections.iter().filter(|detection| detection.patterns.get(best));
            self.matrix.replace(row, fills.pattern(best), detected.map(|detection| detection.target));
            for &target in essential.row(row) {
                self.tabu_rows[target] = Some(row);
            }
        }
        self.simulation_work += (job.kernel().node_count() * 2 + detections.len() * moves.len() / 4) as u64;
    }
}
