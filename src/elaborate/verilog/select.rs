//! Which bits of a bus a bit-select or a part-select takes.

use std::ops::Range;

use super::template::Bounds;
use crate::syntax::verilog::tree::SelectKind;

/// Their positions from the left, or the words that join the select to its bus in an error.
pub(super) fn positions(
    bounds: Option<Bounds>,
    kind: SelectKind,
    first: i64,
    second: i64,
) -> Result<Range<usize>, &'static str> {
    let bounds = bounds.ok_or("selects from the single bit")?;
    let left = i64::from(bounds.left);
    let position = |index: i64| if bounds.left >= bounds.right { left - index } else { index - left };
    let (one, other) = match kind {
        SelectKind::Bit | SelectKind::Part => (position(first), position(second)),
        _ if second < 1 => return Err("takes no bits from"),
        SelectKind::Upwards => (position(first), position(first + second - 1)),
        SelectKind::Downwards => (position(first), position(first - second + 1)),
    };
    if one.min(other) < 0 || one.max(other) >= bounds.width() as i64 {
        Err("is outside")
    } else if kind == SelectKind::Part && one > other {
        Err("runs the opposite way to")
    } else {
        Ok(one.min(other) as usize..one.max(other) as usize + 1)
    }
}
