//! The causes of blocked faults, in words.

use serde_json::{Value as Json, json};

use crate::coverage::Blame;
use crate::diagnostic::{listed, quoted};
use crate::netlist::Design;
use crate::view::Cause;

/// The most instances or nets that one line names.
const MOST_NAMED: usize = 3;

struct Wording {
    key: &'static str,
    /// Follows a count of faults, and comes before the names. For one name, and for several.
    phrases: [&'static str; 2],
}

fn wording(cause: Cause) -> Wording {
    let (key, one, several) = match cause {
        Cause::BlackBox(_) => ("black_box", "behind black box", None),
        Cause::Latch(_) => ("latch", "behind latch", Some("behind latches")),
        Cause::Loop(_) => ("loop", "behind the loop cut at", Some("behind the loops cut at")),
        Cause::Undriven(_) => {
            ("unknown_value", "behind the unknown value on", Some("behind the unknown values on"))
        }
        Cause::Bus(_) => {
            ("bus", "behind floating or contested net", Some("behind floating or contested nets"))
        }
        Cause::Held(_) => ("held", "behind held", None),
        Cause::Unscanned(_) => {
            ("unscanned", "behind unscanned flip-flop", Some("behind unscanned flip-flops"))
        }
        Cause::Race(_) => {
            ("race", "behind unsafely clocked flip-flop", Some("behind unsafely clocked flip-flops"))
        }
        Cause::Clocking => ("clocking", "on clocks, resets and what steers them", None),
        Cause::Shifting => ("shifting", "that may spoil a load without failing the chain test", None),
        Cause::MaskedOutputs => {
            ("masked_outputs", "seen only at outputs, which need `--at-speed-pins`", None)
        }
        Cause::Launch => ("launch", "whose transition no first cycle launches and shows", None),
        Cause::Safety => ("safety", "whose every test lets drivers fight or clocks race", None),
    };
    Wording { key, phrases: [one, several.unwrap_or(one)] }
}

fn name(design: &Design, cause: Cause) -> Option<&str> {
    match cause {
        Cause::BlackBox(id) | Cause::Latch(id) | Cause::Unscanned(id) | Cause::Race(id) => {
            Some(design.element_label(id))
        }
        Cause::Undriven(id) => Some(design.net_name(design.outputs_of(id)[0])),
        Cause::Loop(net) | Cause::Bus(net) | Cause::Held(net) => Some(design.net_name(net)),
        _ => None,
    }
}

/// What follows a count of faults, such as "behind black box `ram0`".
pub(crate) fn describe(design: &Design, blame: &Blame) -> String {
    let phrase = wording(blame.causes[0]).phrases[usize::from(blame.causes.len() > 1)];
    let names =
        listed(blame.causes.iter().filter_map(|&cause| name(design, cause)).map(quoted), MOST_NAMED, "and");
    format!("{phrase} {names}").trim_end().to_owned()
}

pub(crate) fn json(design: &Design, blame: &Blame) -> Json {
    let names: Vec<&str> = blame.causes.iter().filter_map(|&cause| name(design, cause)).collect();
    json!({"cause": wording(blame.causes[0]).key, "faults": blame.faults, "names": names})
}
