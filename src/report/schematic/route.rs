//! Joins two neighbouring columns with horizontal and vertical lines.
//!
//! Each net has a vertical track. Where one net enters at the height at which another leaves,
//! the first must turn before the second, or they would overlap. If those demands form a cycle,
//! one net takes two tracks and passes between them off the grid, where no pin lies.

use std::collections::BTreeMap;

use super::sheet::{Sheet, Source};
use super::symbol::GRID;

/// Part of a net: it comes from the left at `entry`, and leaves to the right at each of `exits`.
#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub(super) source: Source,
    pub(super) entry: i32,
    pub(super) exits: Vec<i32>,
    pub(super) track: usize,
    /// The tracks at which the entry starts and the exits end, if not at the columns.
    pub(super) from_track: Option<usize>,
    pub(super) to_track: Option<usize>,
}

impl Fork {
    /// The top and bottom of the vertical line.
    pub(super) fn span(&self) -> (i32, i32) {
        self.exits.iter().fold((self.entry, self.entry), |(top, bottom), &y| (top.min(y), bottom.max(y)))
    }

    fn covers(&self, y: i32) -> bool {
        let (top, bottom) = self.span();
        (top..=bottom).contains(&y)
    }

    /// The crossings if this is to the left of `other`.
    fn crossings_before(&self, other: &Self) -> i32 {
        self.exits.iter().filter(|&&y| other.covers(y)).count() as i32 + i32::from(self.covers(other.entry))
    }
}

/// The wires into `column`, and how many tracks they take.
pub(super) fn route(sheet: &Sheet, column: usize) -> (Vec<Fork>, usize) {
    let mut by_entry: BTreeMap<i32, Fork> = BTreeMap::new();
    for part in sheet.columns[column].iter().map(|&part| &sheet.parts[part]) {
        for (pin, input) in part.inputs.iter().enumerate() {
            let (source, entry) = (input.from, sheet.y_of(input.from));
            let fork = Fork { source, entry, exits: Vec::new(), track: 0, from_track: None, to_track: None };
            by_entry.entry(entry).or_insert(fork).exits.push(part.y + part.input_offset(pin));
        }
    }
    let (straight, bent): (Vec<Fork>, Vec<Fork>) =
        by_entry.into_values().partition(|fork| fork.exits == [fork.entry]);
    let mut forks = left_to_right(bent);
    for index in 0..forks.len() {
        let (top, bottom) = forks[index].span();
        let is_near = |other: &&Fork| other.span().0 <= bottom + GRID && top - GRID <= other.span().1;
        let track = forks[..index].iter().filter(is_near).map(|other| other.track + 1).max().unwrap_or(0);
        forks[index].track = track;
        if let Some(first_half) = forks[..index].iter().position(|other| other.source == forks[index].source)
        {
            forks[index].from_track = Some(forks[first_half].track);
            forks[first_half].to_track = Some(track);
        }
    }
    let tracks = forks.iter().map(|fork| fork.track + 1).max().unwrap_or(0);
    forks.extend(straight);
    (forks, tracks)
}

/// Repeatedly takes the fork that gains most from being left of all the others.
fn left_to_right(forks: Vec<Fork>) -> Vec<Fork> {
    let regret = |first: &Fork, other: &Fork| first.crossings_before(other) - other.crossings_before(first);
    let scored = |fork: &Fork| (forks.iter().map(|other| regret(fork, other)).sum::<i32>(), fork.clone());
    let mut waiting: Vec<(i32, Fork)> = forks.iter().map(scored).collect();
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        // Sorted by entry, but for second halves, whose entries no exit can meet.
        let entries: Vec<i32> =
            waiting.iter().map(|(_, fork)| fork.entry).filter(|y| y % GRID == 0).collect();
        let is_free =
            |fork: &Fork| fork.exits.iter().all(|y| *y == fork.entry || entries.binary_search(y).is_err());
        let free = (0..waiting.len())
            .filter(|&index| is_free(&waiting[index].1))
            .min_by_key(|&index| waiting[index].0);
        if let Some(index) = free {
            let (_, fork) = waiting.remove(index);
            waiting.iter_mut().for_each(|(score, other)| *score -= regret(other, &fork));
            ordered.push(fork);
            continue;
        }
        let blocks_another = |fork: &Fork| {
            waiting.iter().any(|(_, other)| other.source != fork.source && other.exits.contains(&fork.entry))
        };
        let index =
            waiting.iter().position(|(_, fork)| blocks_another(fork)).expect("a blocked fork has a blocker");
        let fork = &mut waiting[index].1;
        let side = (fork.exits[0] - fork.entry).signum() | 1;
        let detour = fork.entry + side * GRID / 2;
        ordered.push(Fork { exits: vec![detour], ..fork.clone() });
        fork.entry = detour;
    }
    ordered
}
