//! A lower bound on the test length: testable targets of which no two have a test in common.
//!
//! A target joins the set if it clashes with every member, and replaces a member if that is the
//! only one that it does not clash with. A pair that cannot be settled counts as not clashing.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::needs::{Needs, Rivals};
use crate::atpg::justify::Justifier;
use crate::atpg::prover::Answer;
use crate::atpg::sat::{Miter, SatLit};
use crate::atpg::search::{CubeBuilder, Outcome};
use crate::atpg::survey::{Survey, Witness};

/// For fitting one target into another's cube, which settles most pairs that share a test.
const FIT_CONFLICTS: u32 = 20;
const SAT_CONFLICTS: u64 = 2000;

pub(super) struct Bound<'k> {
    survey: &'k Survey<'k>,
    members: Vec<u32>,
    record: usize,
    offers: usize,
    /// The offers since the set last grew.
    idle_offers: usize,
    rng: ChaCha8Rng,
    clashes: FxHashMap<(u32, u32), bool>,
    rivals: Rivals<'k>,
    builder: CubeBuilder<'k>,
    justifier: Justifier<'k>,
    miter: Miter<'k>,
    selectors: FxHashMap<u32, SatLit>,
    /// A measure of the work so far.
    work: u64,
}

impl<'k> Bound<'k> {
    pub(super) fn new(survey: &'k Survey<'k>, needs: &'k Needs, rng: ChaCha8Rng) -> Self {
        Self {
            survey,
            members: Vec::new(),
            record: 0,
            offers: 0,
            idle_offers: 0,
            rng,
            clashes: FxHashMap::default(),
            rivals: Rivals::new(survey, needs),
            builder: CubeBuilder::new(survey.kernel, survey.scoap),
            justifier: Justifier::new(survey.kernel, survey.scoap),
            miter: Miter::new(survey.kernel),
            selectors: FxHashMap::default(),
            work: 0,
        }
    }

    /// The size of the largest set so far.
    pub(super) fn size(&self) -> usize {
        self.record
    }

    /// Lets testable targets try to join, until `work` is spent or the bound is at `ceiling`.
    pub(super) fn raise(&mut self, candidates: &[u32], work: u64, ceiling: usize) {
        let end = self.work + work;
        while self.work < end && self.record < ceiling && !candidates.is_empty() {
            self.offers += 1;
            let before = self.members.len();
            self.offer(candidates[self.offers % candidates.len()]);
            self.record = self.record.max(self.members.len());
            self.idle_offers = if self.members.len() > before { 0 } else { self.idle_offers + 1 };
            // A set that has stopped growing may be of the wrong family of faults altogether.
            if self.idle_offers > candidates.len() * 2 {
                self.members.clear();
                self.offers = self.rng.random_range(0..candidates.len().div_ceil(2));
            }
        }
    }

    fn offer(&mut self, newcomer: u32) {
        self.work += 100 + self.members.len() as u64;
        if self.members.contains(&newcomer) {
            return;
        }
        let pair = |member: u32| (member.min(newcomer), member.max(newcomer));
        self.rivals.set_subject(newcomer);
        let (mut friends, mut unknown) = (Vec::new(), Vec::new());
        for &member in &self.members {
            match self.clashes.get(&pair(member)) {
                Some(false) => friends.push(member),
                None if !self.rivals.includes(member) => unknown.push(member),
                _ => {}
            }
        }
        if friends.len() < 2 && !unknown.is_empty() {
            let target = |number: u32| self.survey.targets[number as usize];
            let before = self.builder.work() / 4 + self.justifier.work();
            let has_cube = match &self.survey.answers[newcomer as usize] {
                Answer::Test(Witness::Cube(cube)) => self.builder.merge(cube),
                _ => self.builder.search(target(newcomer), FIT_CONFLICTS) == Outcome::Found,
            };
            let fits = |member: &mut u32| {
                let (cube, member) = (self.builder.implied(), target(*member));
                has_cube
                    && self.builder.may_admit(member)
                    && self.justifier.search(cube, member, FIT_CONFLICTS, &mut Vec::new()) == Outcome::Found
            };
            friends.extend(unknown.extract_if(.., fits).take(2 - friends.len()));
            self.builder.take();
            self.work += self.builder.work() / 4 + self.justifier.work() - before;
        }
        while friends.len() < 2
            && let Some(member) = unknown.pop()
        {
            if self.is_clash_proved([newcomer, member]) {
                self.clashes.insert(pair(member), true);
            } else {
                friends.push(member);
            }
        }
        self.clashes.extend(friends.iter().map(|&friend| (pair(friend), false)));
        if friends.len() < 2 {
            self.members.retain(|member| !friends.contains(member));
            self.members.push(newcomer);
        }
    }

    fn is_clash_proved(&mut self, pair: [u32; 2]) -> bool {
        let before = self.miter.work();
        let selectors = pair.map(|number| {
            let target = self.survey.targets[number as usize];
            *self.selectors.entry(number).or_insert_with(|| self.miter.selector(target))
        });
        let is_proved = self.miter.solve(&selectors, SAT_CONFLICTS) == Some(false);
        self.work += self.miter.work() - before;
        // A solution must assign all that was ever encoded, so drop what is stale now and then.
        if self.selectors.len() > self.members.len() * 2 + 8 {
            self.miter.clear();
            self.selectors.clear();
        }
        is_proved
    }
}
