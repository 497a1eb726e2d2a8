//! What simulating a block says of one target.

use super::bits::Bits;
use super::width::WIDE;
use crate::kernel::TargetId;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Detection<const N: usize = WIDE> {
    pub(crate) target: TargetId,
    /// The patterns of the block that detect it. There is at least one.
    pub(crate) patterns: Bits<N>,
}
