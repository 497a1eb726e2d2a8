//! Seeded damage to input files.
//!
//! For a long run, set `STUCKAT_MUTATION_SECONDS` to the time that each test is to take.

use std::panic::{RefUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const QUICK_RUN: u64 = 1500;

/// Words, runs of spaces, and single other characters.
fn pieces(text: &str) -> Vec<&str> {
    let is_word = |each: char| each.is_alphanumeric() || each == '_';
    let (mut all, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let run = rest.find(|each: char| if first == ' ' { each != ' ' } else { !is_word(each) });
        let (piece, after) = rest.split_at(run.unwrap_or(rest.len()).max(first.len_utf8()));
        all.push(piece);
        rest = after;
    }
    all
}

fn mutate(originals: &[Vec<&str>], scraps: &[&str], rng: &mut ChaCha8Rng) -> String {
    // The first is the richest, and is right.
    let original = if rng.random() { &originals[0] } else { originals.choose(rng).unwrap() };
    let mut text = original.clone();
    for _ in 0..*[1, 1, 1, 2, 3, 8].choose(rng).unwrap() {
        let at = rng.random_range(0..=text.len());
        let end = |length: usize| text.len().min(at + length);
        let donor = originals.choose(rng).unwrap();
        let (replaced, new): (_, Vec<&str>) = match rng.random_range(0..16) {
            0 => (at..text.len(), Vec::new()),
            1..=2 => (at..end(rng.random_range(1..12)), Vec::new()),
            3..=5 => (at..end(rng.random_range(0..2)), vec![scraps.choose(rng).unwrap()]),
            6 => (at..at, text[at..end(rng.random_range(1..30))].repeat(rng.random_range(1..4))),
            7..=8 => {
                (at..at, donor.iter().copied().skip(rng.random_range(0..donor.len())).take(20).collect())
            }
            // One word for another often keeps the syntax, and so reaches the later stages.
            _ => {
                let is_word = |piece: &&str| piece.starts_with(char::is_alphanumeric);
                let words: Vec<&str> = original.iter().copied().filter(is_word).collect();
                let Some(next) = text[at..].iter().position(is_word) else { continue };
                (at + next..at + next + 1, words.choose(rng).copied().into_iter().collect())
            }
        };
        text.splice(replaced, new);
    }
    text.concat()
}

/// `is_read` must not panic on any mutant of `originals`, into which the words of `scraps` are mixed.
pub fn survive(originals: &[String], scraps: &str, is_read: impl Fn(&str) -> bool + RefUnwindSafe) {
    let originals: Vec<Vec<&str>> = originals.iter().map(|text| pieces(text)).collect();
    let scraps: Vec<&str> = scraps.split(' ').collect();
    let seconds = std::env::var("STUCKAT_MUTATION_SECONDS").ok().map(|seconds| seconds.parse().unwrap());
    let deadline = seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let (mut outcomes, mut panics, mut slowest) = ([0u64; 2], Vec::new(), (Duration::ZERO, 0));
    for seed in (0..).take_while(|&seed| deadline.map_or(seed < QUICK_RUN, |end| Instant::now() < end)) {
        let (text, start) =
            (mutate(&originals, &scraps, &mut ChaCha8Rng::seed_from_u64(seed)), Instant::now());
        let outcome = catch_unwind(|| is_read(&text));
        slowest = slowest.max((start.elapsed(), seed));
        match outcome {
            Ok(is_read) => outcomes[usize::from(is_read)] += 1,
            Err(_) if panics.len() == 10 => break,
            Err(_) => {
                eprintln!("seed {seed} gave:\n{text}\n");
                panics.push(seed);
            }
        }
    }
    println!("refused and read: {outcomes:?}; the slowest and its seed: {slowest:?}");
    assert!(panics.is_empty(), "these seeds panic: {panics:?}");
    assert!(outcomes.iter().all(|&count| count > 20), "the mutations test too little: {outcomes:?}");
}
