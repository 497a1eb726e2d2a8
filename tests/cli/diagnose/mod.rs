//! `stuckat diagnose`.

mod chip;
mod failures;
mod icarus;
mod responses;
mod trials;

const MIXER: &str = "tests/cli/diagnose/mixer.v";
const TWO_CHAINS: &str = "tests/cli/stil/samples/two_chains.v";
/// In a shape that is not ours, with late strobes, loops and several vectors to a capture.
const OTHER_TOOLS_STIL: &str = "tests/cli/stil/samples/two_chains.stil";
