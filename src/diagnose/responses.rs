//! Reads a copy of the pattern file that has a chip's answers in place of the good responses.

use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::logic::Value;
use crate::pattern::{self, Patterns};
use crate::source::Source;
use crate::view::View;

/// What a chip answered.
pub(crate) struct Responses {
    /// The stimuli as they were applied: the copy may have filled an X, or end early.
    pub(crate) stimuli: Patterns,
    pub(crate) observed: Patterns,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// Fails unless the stimuli in `source` are those of `patterns`, or the first of them.
pub(crate) fn read_responses(
    view: &View<'_>,
    patterns: &Patterns,
    source: &Arc<Source>,
) -> Result<Responses, Error> {
    let file = pattern::read_file(view, source)?;
    let foreign = |cause: String| {
        Diagnostic::new(
            Code::ForeignLog,
            format!("`{}` does not belong to these patterns: {cause}", source.name()),
        )
        .help("it must be a copy of the pattern file, with the chip's answers as its responses")
    };
    let observed = file.responses().ok_or_else(|| foreign("it has no responses".to_owned()))?;
    let (rows, wanted) = (file.stimuli.len(), patterns.len());
    if rows > wanted {
        return Err(foreign(format!("it has {}, and they are {wanted}", counted(rows, "row"))).into());
    }
    let mut stimuli = Patterns::new(patterns.width());
    for (row, (planned, mut applied)) in patterns.iter().zip(file.stimuli.iter()).enumerate() {
        for (column, (planned, applied)) in planned.into_iter().zip(&mut applied).enumerate() {
            if planned.contradicts(*applied) {
                let label = format!("the pattern sets `{}` to {planned}", view.input_names()[column]);
                let error = foreign(format!("row {} has another stimulus", row + 1));
                return Err(error.label(file.place_of_row(row), label).into());
            }
            if planned != Value::X {
                *applied = planned;
            }
        }
        stimuli.push(&applied);
    }
    let mut warnings = file.warnings;
    if rows < wanted {
        let message = format!("`{}` answers only the first {rows} of {wanted} patterns", source.name());
        warnings.push(Diagnostic::new(Code::ShortLog, message).help("the others are taken as not applied"));
    }
    Ok(Responses { stimuli, observed, warnings })
}
