//! What each node is there for.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// It carries a line's value, and a fault's effect.
    #[default]
    Value,
    /// It says whether a line is known. A fault can change it, but is never seen through it alone.
    Known,
    /// It has its good value in the faulty circuit too.
    GoodOnly,
}
