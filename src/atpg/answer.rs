//! The three ways in which the search for one fault's test can end.

use crate::logic::Value;

/// What the search for one fault's test found. A test has a value for some or all inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer<T = Vec<Value>> {
    Test(T),
    Untestable,
    Aborted,
}

impl<T> Answer<T> {
    pub(crate) fn test(&self) -> Option<&T> {
        match self {
            Self::Test(test) => Some(test),
            _ => None,
        }
    }

    pub(crate) fn is_untestable(&self) -> bool {
        matches!(self, Self::Untestable)
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Answer<U> {
        match self {
            Self::Test(test) => Answer::Test(change(test)),
            Self::Untestable => Answer::Untestable,
            Self::Aborted => Answer::Aborted,
        }
    }
}
