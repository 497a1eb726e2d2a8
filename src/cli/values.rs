//! How the library's choices are spelled on the command line.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::{Collapse, Effort, Engine, Fill, Model, Simulator};

macro_rules! spellings {
    ($choice:ty { $($variant:ident = $name:literal $(, $help:literal)?;)* }) => {
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name)$(.help($help))?,)*
                })
            }
        }
    };
}

spellings!(Effort {
    Fast = "fast", "One pass with light compaction";
    Default = "default", "Further passes that move faults between patterns, and a short local search";
    Max = "max", "A long local search, and a lower bound on the test length";
});

spellings!(Engine {
    Auto = "auto", "Random patterns, a structural search, then SAT for what that gives up on";
    Podem = "podem", "Random patterns, then PODEM alone, which may abort";
    Sat = "sat", "SAT alone";
});

spellings!(Fill {
    Random = "random";
    Zero = "0";
    One = "1";
    X = "x";
});

spellings!(Simulator {
    Parallel = "parallel", "Hundreds of patterns at once: the fastest";
    Deductive = "deductive", "One pattern and all faults at once, by fault lists";
    Serial = "serial", "One pattern and one fault at a time";
});

spellings!(Collapse {
    None = "none", "Every fault";
    Equivalence = "equivalence", "One fault for each class of faults that have the same tests";
    Dominance = "dominance", "As equivalence, without the classes that another's tests detect";
    Checkpoint = "checkpoint", "The faults on inputs and fanout branches";
});

spellings!(Model {
    StuckAt = "stuck-at", "Lines stuck at 0 or at 1";
    Transition = "transition", "Lines that are slow to rise or to fall, tested in two cycles";
});
