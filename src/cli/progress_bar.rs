//! The progress bar on standard error, and the clock and signals that stop a run.

use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::signals;
use crate::progress::{Progress, Standing};
use crate::report::{percent, share};

/// Short runs finish before the bar appears, so nothing flickers.
const PATIENCE: Duration = Duration::from_millis(400);

pub(crate) struct ProgressBar {
    visible_from: Option<Instant>,
    bar: OnceLock<indicatif::ProgressBar>,
    standing: Mutex<Option<Standing>>,
    deadline: Option<Instant>,
}

impl ProgressBar {
    pub(super) fn new(enabled: bool) -> Self {
        Self {
            visible_from: enabled.then(|| Instant::now() + PATIENCE),
            bar: OnceLock::new(),
            standing: Mutex::new(None),
            deadline: None,
        }
    }

    /// Asks the job to stop at `deadline`, on Ctrl-C and on SIGTERM.
    pub(crate) fn stopping(self, deadline: Option<Instant>) -> Self {
        signals::catch();
        Self { deadline, ..self }
    }
}

impl Progress for ProgressBar {
    fn update(&self, phase: &'static str, done: usize, total: usize) {
        if self.visible_from.is_none_or(|start| Instant::now() < start) {
            return;
        }
        let bar = self.bar.get_or_init(|| {
            let style = indicatif::ProgressStyle::with_template(
                "{prefix:>22} [{bar:20}] {pos}/{len} {elapsed} {wide_msg}",
            );
            let style = style.expect("the template is well formed").progress_chars("=> ");
            indicatif::ProgressBar::new(0).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
        });
        bar.set_prefix(phase);
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        if let Some(Standing { total, with_test, left }) =
            self.standing.lock().expect("no holder panics").take()
        {
            bar.set_message(format!("{} coverage, {left} left", percent(share(with_test, total))));
        }
    }

    fn standing(&self, standing: Standing) {
        *self.standing.lock().expect("no holder panics") = Some(standing);
    }

    fn should_stop(&self) -> bool {
        signals::caught().is_some() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
