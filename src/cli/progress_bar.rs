//! The progress bar on standard error.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crate::progress::Progress;

/// Short runs finish before the bar appears, so nothing flickers.
const PATIENCE: Duration = Duration::from_millis(400);

pub(crate) struct ProgressBar {
    visible_from: Option<Instant>,
    bar: OnceLock<indicatif::ProgressBar>,
}

impl ProgressBar {
    pub(super) fn new(enabled: bool) -> Self {
        Self { visible_from: enabled.then(|| Instant::now() + PATIENCE), bar: OnceLock::new() }
    }
}

impl Progress for ProgressBar {
    fn update(&self, phase: &'static str, done: usize, total: usize) {
        if self.visible_from.is_none_or(|start| Instant::now() < start) {
            return;
        }
        let bar = self.bar.get_or_init(|| {
            let style =
                indicatif::ProgressStyle::with_template("{prefix:>22} [{bar:30}] {pos}/{len} {elapsed}");
            let style = style.expect("the template is well formed").progress_chars("=> ");
            indicatif::ProgressBar::new(0).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
        });
        bar.set_prefix(phase);
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }
}
