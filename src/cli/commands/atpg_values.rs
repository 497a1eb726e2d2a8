//! How the choices of test generation are spelled on the command line.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::atpg::{Effort, Engine, Fill};

impl ValueEnum for Effort {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Fast, Self::Default, Self::Max]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Fast => ("fast", "One pass with light compaction"),
            Self::Default => {
                ("default", "Further passes that move faults between patterns, and a short local search")
            }
            Self::Max => ("max", "A long local search, and a lower bound on the test length"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Auto, Self::Podem, Self::Sat]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Auto => {
                ("auto", "Random patterns, a structural search, then SAT for what that gives up on")
            }
            Self::Podem => ("podem", "Random patterns, then PODEM alone, which may abort"),
            Self::Sat => ("sat", "SAT alone"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Fill {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Random, Self::Zero, Self::One, Self::X]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Self::Random => "random",
            Self::Zero => "0",
            Self::One => "1",
            Self::X => "x",
        }))
    }
}
