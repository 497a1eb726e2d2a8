//! Shorter lists of faults.

use super::dominance::{checkpoints, covering_classes};
use super::equivalence::Classes;
use super::lines::{Fault, FaultModel};

/// A way to shorten a list of faults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Collapse {
    /// Every fault.
    #[default]
    None,
    /// One fault for each class of faults that have the same tests.
    Equivalence,
    /// As equivalence, without the classes that another's tests detect. That other may have no test.
    Dominance,
    /// The faults on inputs and fanout branches.
    Checkpoint,
}

/// What is left of a model's faults after collapsing.
#[derive(Debug)]
pub struct Collapsed {
    kept: Vec<Fault>,
    /// Where a kept fault stands for its class.
    classes: Option<Classes>,
    /// For each class that dominance drops, the class that covers it.
    covers: Vec<Option<usize>>,
}

/// Collapses all the faults of `model`.
///
/// ```
/// use stuckat::{Collapse, FaultModel, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let kept = |method| stuckat::collapse(&model, method).faults().len();
/// assert_eq!([Collapse::None, Collapse::Equivalence, Collapse::Dominance].map(kept), [34, 22, 16]);
/// # Ok::<(), stuckat::Error>(())
/// ```
pub fn collapse(model: &FaultModel<'_>, method: Collapse) -> Collapsed {
    let alone = |kept| Collapsed { kept, classes: None, covers: Vec::new() };
    let classes = match method {
        Collapse::None => return alone(model.faults().collect()),
        Collapse::Checkpoint => return alone(checkpoints(model)),
        Collapse::Equivalence | Collapse::Dominance => Classes::of_all(model),
    };
    let covers = match method {
        Collapse::Dominance => covering_classes(model, &classes),
        _ => vec![None; classes.len()],
    };
    let kept =
        (0..classes.len()).filter(|&class| covers[class].is_none()).map(|class| classes.members(class)[0]);
    Collapsed { kept: kept.collect(), classes: Some(classes), covers }
}

impl Collapsed {
    /// The faults that are kept, in order.
    pub fn faults(&self) -> &[Fault] {
        &self.kept
    }

    /// Each kept fault, followed by the equivalent ones that it stands for.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = &[Fault]> {
        self.kept.iter().map(|fault| {
            let class =
                self.classes.as_ref().and_then(|classes| Some(classes.members(classes.class_of(*fault)?)));
            class.unwrap_or(std::slice::from_ref(fault))
        })
    }

    /// The members of each class that dominance drops, and the kept fault whose every test detects them.
    pub fn dominating(&self) -> impl Iterator<Item = (&[Fault], Fault)> {
        self.covers.iter().enumerate().filter_map(|(class, &cover)| {
            let classes = self.classes.as_ref()?;
            Some((classes.members(class), classes.members(cover?)[0]))
        })
    }
}
