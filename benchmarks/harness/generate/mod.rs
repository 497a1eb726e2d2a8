//! The project's own circuits. Each name always gives the same `.bench` text.

mod arithmetic;
mod builder;
mod random;

use builder::Builder;

type Recipe = fn(&mut Builder);

const RECIPES: &[(&str, Recipe)] = &[
    ("adder128", |builder| arithmetic::adder(builder, 128)),
    ("parity256", |builder| arithmetic::parity_tree(builder, 256)),
    ("alu8", |builder| arithmetic::alu(builder, 8)),
    ("alu32", |builder| arithmetic::alu(builder, 32)),
    ("alu128", |builder| arithmetic::alu(builder, 128)),
    ("mult16", |builder| arithmetic::multiplier(builder, 16)),
    ("mult32", |builder| arithmetic::multiplier(builder, 32)),
    ("mult64", |builder| arithmetic::multiplier(builder, 64)),
    ("random300", |builder| random::combinational(builder, 20, 300)),
    ("random3k", |builder| random::scan_design(builder, 3_000)),
    ("random10k", |builder| random::scan_design(builder, 10_000)),
    ("random30k", |builder| random::scan_design(builder, 30_000)),
    ("random100k", |builder| random::scan_design(builder, 100_000)),
    ("random1m", |builder| random::scan_design(builder, 1_000_000)),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    RECIPES.iter().map(|(name, _)| *name)
}

/// The text of a circuit, or `None` if the name is none of [`names`].
pub fn circuit(name: &str) -> Option<String> {
    let (_, recipe) = RECIPES.iter().find(|(known, _)| *known == name)?;
    let mut builder = Builder::default();
    recipe(&mut builder);
    Some(format!("# {name}\n\n{}", builder.finish()))
}
