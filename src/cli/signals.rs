//! Ctrl-C and SIGTERM, for the command that keeps its work when it is stopped.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

static MAY_CATCH: AtomicBool = AtomicBool::new(false);
/// The shell's status for the first signal that was caught, or 0.
static STATUS: AtomicU8 = AtomicU8::new(0);

/// Says that the process ends with its command. The shell and the server do not, and leave signals alone.
pub(super) fn allow_catching() {
    MAY_CATCH.store(true, Relaxed);
}

/// From now on a signal only sets [`caught`]. A second Ctrl-C ends the process at once.
pub(crate) fn catch() {
    static ONCE: Once = Once::new();
    if MAY_CATCH.load(Relaxed) {
        ONCE.call_once(listen);
    }
}

/// The exit status for the signal that came, if one did: 130 for Ctrl-C, and 143 for SIGTERM.
pub(crate) fn caught() -> Option<u8> {
    Some(STATUS.load(Relaxed)).filter(|&status| status != 0)
}

#[cfg(unix)]
fn listen() {
    use std::time::{Duration, Instant};

    use signal_hook::consts::{SIGINT, SIGTERM};

    /// `timeout` and its like send one signal twice: to the process, and to its group.
    const ECHO: Duration = Duration::from_millis(50);

    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        let mut first: Option<Instant> = None;
        for signal in signals.forever() {
            match first {
                None => STATUS.store(128 + signal as u8, Relaxed),
                Some(first) if signal == SIGINT && first.elapsed() > ECHO => {
                    signal_hook::low_level::exit(128 + signal)
                }
                Some(_) => {}
            }
            first.get_or_insert_with(Instant::now);
        }
    });
}

#[cfg(not(unix))]
fn listen() {}
