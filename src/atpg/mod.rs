//! Test generation.

mod compact;
mod options;
mod prover;
mod sat;
mod search;
mod set;
mod single;
mod survey;
#[cfg(test)]
mod tests;
pub(crate) mod trace;

pub use options::{AtpgOptions, Effort};
pub(crate) use options::{Engine, Fill};
pub(crate) use prover::Answer;
pub(crate) use set::generate;
pub use set::{TestSet, generate_tests};
pub(crate) use single::{find_test, generate_each};

// TUNING
pub(crate) fn knob(name: &'static str, default: usize) -> usize {
    static ALL: std::sync::LazyLock<Vec<(String, usize)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    ALL.iter().find(|(k, _)| k == name).map_or(default, |e| e.1)
}
static STATS: [std::sync::atomic::AtomicU64; 16] = [const { std::sync::atomic::AtomicU64::new(0) }; 16];
pub(crate) fn stat(i: usize, n: u64) {
    STATS[i].fetch_add(n, std::sync::atomic::Ordering::Relaxed);
}
pub(crate) fn lap(what: &str) {
    static T: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    if knob("V", 0) > 0 {
        let names = [
            "enc_us", "sat_us", "unsat_us", "sat", "unsat", "ok", "fail", "lanes_us", "sim_us", "pick_us",
            "a", "b", "c", "d", "e", "f",
        ];
        let s: Vec<String> = STATS
            .iter()
            .zip(names)
            .map(|(s, n)| (s.swap(0, std::sync::atomic::Ordering::Relaxed), n))
            .filter(|e| e.0 > 0)
            .map(|(s, n)| format!("{n}={s}"))
            .collect();
        let cpu: f64 = std::fs::read_to_string("/proc/self/schedstat")
            .unwrap()
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        eprintln!("{:8.3} cpu {:8.3} {what} {}", T.elapsed().as_secs_f64(), cpu / 1e9, s.join(" "));
    }
}
