//! How much the engine takes on at once.

use std::sync::LazyLock;

/// Machine words in a wide word: one AVX-512 register, two of AVX2 or four of NEON.
pub(super) const WIDE: usize = 8;

/// Targets are simulated in parts, so that their interim results stay in the cache.
pub(super) const TARGETS_AT_ONCE: usize = 4096;

pub(super) fn uses_wide_words() -> bool {
    static IS_OFF: LazyLock<bool> = LazyLock::new(|| {
        std::env::var_os("STUCKAT_SIMD").is_some_and(|value| value.eq_ignore_ascii_case("off"))
    });
    !*IS_OFF
}

/// Calls `job` with the word width and the number of rails that suit `patterns`.
macro_rules! for_words_of {
    ($patterns:expr, $job:ident $(::<$extra:ty>)? ($($argument:expr),*)) => {
        match (super::width::uses_wide_words() && $patterns.len() > 64, $patterns.has_unknown()) {
            (true, false) => $job::<{ super::width::WIDE }, false $(, $extra)?>($($argument),*),
            (true, true) => $job::<{ super::width::WIDE }, true $(, $extra)?>($($argument),*),
            (false, false) => $job::<1, false $(, $extra)?>($($argument),*),
            (false, true) => $job::<1, true $(, $extra)?>($($argument),*),
        }
    };
}
pub(super) use for_words_of;
