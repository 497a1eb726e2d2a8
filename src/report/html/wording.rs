//! The words of the page that depend on the fault model.

use crate::fault::FaultModel;
use crate::view::Model;

pub(super) struct Wording {
    pub(super) model: &'static str,
    /// What follows a line's name in that of each of its faults.
    pub(super) suffixes: [&'static str; 2],
    pub(super) key: &'static str,
}

impl Wording {
    pub(super) fn of(model: &FaultModel<'_>) -> Self {
        match model.view().model() {
            Model::StuckAt => {
                Self { model: "stuck-at", suffixes: ["/0", "/1"], key: "/0 is stuck at 0, and /1 stuck at 1" }
            }
            Model::Transition => Self {
                model: "transition",
                suffixes: ["/rise", "/fall"],
                key: "/rise is slow to rise, and /fall slow to fall",
            },
        }
    }
}
