//! Finds the few suspects that together explain the failures at the least cost.
//!
//! Greedy choice alone is misled by a fault downstream of two defects, which explains much of both.
//! So each choice is revisited in the light of the others, and the search starts several times.

use rayon::prelude::*;

use super::cost;
use super::failures::{Failures, count};
use super::suspects::Suspect;

/// More sites than this are no diagnosis: any failures at all can be pieced together from many.
const MOST_SITES: usize = 8;
const STARTS: usize = 8;
/// A change must save this much, so that rounding cannot make the search go round in a circle.
const LEAST_SAVING: f64 = 1e-6;

/// The failing bits that some suspects leave unexplained.
pub(super) struct Residue(Vec<u64>);

impl Residue {
    pub(super) fn after<'s>(failures: &Failures, sites: impl IntoIterator<Item = &'s Suspect>) -> Self {
        let mut words = failures.words.clone();
        for patch in sites.into_iter().flat_map(|site| &site.evidence.covered) {
            words[patch.slot] &= !patch.bits;
        }
        Self(words)
    }

    pub(super) fn bit_count(&self) -> usize {
        count(&self.0)
    }

    /// How many of the bits `suspect` answers for.
    pub(super) fn covered_by(&self, suspect: &Suspect) -> usize {
        suspect
            .evidence
            .covered
            .iter()
            .map(|patch| (self.0[patch.slot] & patch.bits).count_ones() as usize)
            .sum()
    }

    /// How much cheaper the explanation gets if `suspect` joins it.
    pub(super) fn saving(&self, suspect: &Suspect) -> f64 {
        cost::UNEXPLAINED * self.covered_by(suspect) as f64 - suspect.cost
    }
}

pub(super) struct Search<'a> {
    pub(super) failures: &'a Failures,
    pub(super) suspects: &'a [Suspect],
}

impl Search<'_> {
    /// The indexes of the chosen suspects, of which there is at least one if any is.
    pub(super) fn best_cover(&self) -> Vec<usize> {
        let all = self.residue(&[]);
        let savings: Vec<f64> = self.suspects.iter().map(|suspect| all.saving(suspect)).collect();
        let mut starts: Vec<usize> = (0..self.suspects.len()).collect();
        starts.sort_by(|&one, &other| savings[other].total_cmp(&savings[one]));
        starts.truncate(STARTS);
        let covers: Vec<Vec<usize>> = starts.into_par_iter().map(|start| self.improve(vec![start])).collect();
        covers
            .into_iter()
            .min_by(|one, other| self.cost(one).total_cmp(&self.cost(other)))
            .unwrap_or_default()
    }

    pub(super) fn residue(&self, cover: &[usize]) -> Residue {
        Residue::after(self.failures, cover.iter().map(|&site| &self.suspects[site]))
    }

    /// What is left when the site at `place` is taken out of `cover`.
    pub(super) fn residue_without(&self, cover: &[usize], place: usize) -> Residue {
        self.residue(&[&cover[..place], &cover[place + 1..]].concat())
    }

    fn cost(&self, cover: &[usize]) -> f64 {
        let sites: f64 = cover.iter().map(|&site| self.suspects[site].cost).sum();
        sites + cost::UNEXPLAINED * self.residue(cover).bit_count() as f64
    }

    /// The first suspect that saves the most, if that is more than `least`.
    fn better_than(&self, residue: &Residue, mut least: f64) -> Option<usize> {
        let mut best = None;
        for (index, suspect) in self.suspects.iter().enumerate() {
            let saving = residue.saving(suspect);
            if saving > least + LEAST_SAVING {
                least = saving;
                best = Some(index);
            }
        }
        best
    }

    /// Adds, replaces and drops sites for as long as that lowers the cost.
    fn improve(&self, mut cover: Vec<usize>) -> Vec<usize> {
        loop {
            let before = cover.clone();
            if cover.len() < MOST_SITES {
                cover.extend(self.better_than(&self.residue(&cover), 0.0));
            }
            for place in (0..cover.len()).rev() {
                let residue = self.residue_without(&cover, place);
                let saving = residue.saving(&self.suspects[cover[place]]);
                let can_go = saving < -LEAST_SAVING && cover.len() > 1;
                match self.better_than(&residue, if can_go { 0.0 } else { saving }) {
                    Some(better) => cover[place] = better,
                    None if can_go => drop(cover.remove(place)),
                    None => {}
                }
            }
            if cover == before {
                return cover;
            }
        }
    }
}
