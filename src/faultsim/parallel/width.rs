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
