//! The literals of one search, which are numbered as it meets them.

use std::ops::Not;

/// A variable of one search, or its complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Literal(u32);

impl Literal {
    pub(super) const TRUE: Self = Self(0);
    pub(super) const FALSE: Self = Self(1);

    #[inline(always)]
    pub(super) fn plain(variable: usize) -> Self {
        Self(variable as u32 * 2)
    }

    #[inline(always)]
    pub(super) fn variable(self) -> usize {
        self.index() >> 1
    }

    #[inline(always)]
    pub(super) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(super) fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.inverted_if(true)
    }
}
