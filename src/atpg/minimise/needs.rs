//! The values that every test of a target must have. Two targets whose needs clash have no test
//! in common.

use std::sync::OnceLock;

use crate::atpg::search::{Implication, Required};
use crate::atpg::survey::Survey;
use crate::kernel::Lit;

/// Longer lists are cut, since they are scanned very often.
const MOST_NEEDS: usize = 128;

/// Each target's list, worked out when it is first asked for.
pub(super) struct Needs(Vec<OnceLock<Box<[Lit]>>>);

impl Needs {
    pub(super) fn new(survey: &Survey<'_>) -> Self {
        Self(vec![OnceLock::new(); survey.targets.len()])
    }
}

/// Finds the targets whose needs clash with those of one subject.
pub(super) struct Rivals<'k> {
    survey: &'k Survey<'k>,
    needs: &'k Needs,
    state: Implication<'k>,
    required: Required,
    subject: &'k [Lit],
    is_ruled_out: Vec<bool>,
}

impl<'k> Rivals<'k> {
    pub(super) fn new(survey: &'k Survey<'k>, needs: &'k Needs) -> Self {
        Self {
            survey,
            needs,
            state: Implication::new(survey.kernel),
            required: Required::default(),
            subject: &[],
            is_ruled_out: vec![false; survey.kernel.node_count() * 2],
        }
    }

    pub(super) fn set_subject(&mut self, number: u32) {
        self.subject.iter().for_each(|&lit| self.is_ruled_out[(!lit).index()] = false);
        self.subject = self.needs_of(number);
        self.subject.iter().for_each(|&lit| self.is_ruled_out[(!lit).index()] = true);
    }

    pub(super) fn includes(&mut self, number: u32) -> bool {
        self.needs_of(number).iter().any(|lit| self.is_ruled_out[lit.index()])
    }

    fn needs_of(&mut self, number: u32) -> &'k [Lit] {
        self.needs.0[number as usize].get_or_init(|| {
            let Survey { kernel, scoap, targets, .. } = *self.survey;
            let outcome =
                self.required.collect((kernel, scoap), &mut self.state, targets[number as usize], MOST_NEEDS);
            outcome.expect("the target has a test");
            let needs = self.required.all().iter().copied().take(MOST_NEEDS).collect();
            self.required.release(&mut self.state);
            needs
        })
    }
}
