//! The places in a design where a fault can lie.

use super::{Design, ElementId, NetId};
use crate::ids::id_type;

id_type!(
    /// A net's stem, an element's input pin or a primary output.
    Point
);

impl Point {
    pub(crate) fn stem(net: NetId) -> Self {
        Self::new(net.index())
    }

    pub(crate) fn pin(design: &Design, id: ElementId, pin: usize) -> Self {
        Self::new(design.net_count() + design.pin_index(id, pin))
    }

    pub(crate) fn output(design: &Design, index: usize) -> Self {
        Self::new(design.net_count() + design.pin_count() + index)
    }

    pub(crate) fn count(design: &Design) -> usize {
        Self::output(design, design.primary_outputs().len()).index()
    }
}
