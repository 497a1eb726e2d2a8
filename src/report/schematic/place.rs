//! Gives each part its height, so that many wires run straight.
//!
//! Between each two columns the heaviest set of connections that do not cross is made straight.
//! They join parts into rigid chains, which cannot cross either, so the chains can always be
//! stacked. Each then slides towards the other ends of its remaining wires.

use super::sheet::Sheet;
use super::symbol::{GRID, Symbol};

const SLIDING_ROUNDS: usize = 12;

/// A bound between chains: `lower` is at least `gap` below `upper`.
struct Separation {
    upper: usize,
    lower: usize,
    gap: i32,
}

pub(super) fn assign_heights(sheet: &mut Sheet) {
    // A chain is known by its first part. For now `y` is measured from that part.
    let mut chains: Vec<usize> = (0..sheet.parts.len()).collect();
    for column in 1..sheet.columns.len() {
        for (part, pin) in straight_connections(sheet, column) {
            let from = sheet.parts[part].inputs[pin].from;
            chains[part] = chains[from.part];
            sheet.parts[part].y = sheet.y_of(from) - sheet.parts[part].input_offset(pin);
        }
    }
    let separation = |pair: &[usize]| {
        let (upper, lower) = (&sheet.parts[pair[0]], &sheet.parts[pair[1]]);
        let gap = upper.y + upper.room().1 + lower.room().0 - lower.y;
        Separation { upper: chains[pair[0]], lower: chains[pair[1]], gap }
    };
    let separations: Vec<Separation> =
        sheet.columns.iter().flat_map(|column| column.windows(2)).map(separation).collect();
    let mut heights = stack(chains.len(), &separations);
    slide(sheet, &chains, &separations, &mut heights);
    sheet.parts.iter_mut().zip(chains).for_each(|(part, chain)| part.y += heights[chain]);
    let top = sheet.parts.iter().map(|part| part.y - part.room().0).min().unwrap_or(0);
    sheet.parts.iter_mut().for_each(|part| part.y -= top);
}

/// The input pins in `column` to make straight, found as a heaviest common subsequence.
fn straight_connections(sheet: &Sheet, column: usize) -> Vec<(usize, usize)> {
    let (left, right) = (&sheet.columns[column - 1], &sheet.columns[column]);
    let is_wire = |part: usize| matches!(sheet.parts[part].symbol, Symbol::Wire);
    let connection = |from: usize, to: usize| {
        let inputs = &sheet.parts[to].inputs;
        let pin = inputs.iter().position(|input| input.from.part == from)?;
        // Long wires matter most, and a middle pin keeps its gate among the other sources.
        let is_middle = pin.abs_diff(inputs.len() - 1 - pin) <= 1;
        Some((pin, 2 + u32::from(is_middle) + if is_wire(to) { 3 + 6 * u32::from(is_wire(from)) } else { 0 }))
    };
    let mut best = vec![vec![0; right.len() + 1]; left.len() + 1];
    for (i, &from) in left.iter().enumerate() {
        for (j, &to) in right.iter().enumerate() {
            let joined = connection(from, to).map_or(0, |(_, weight)| best[i][j] + weight);
            best[i + 1][j + 1] = joined.max(best[i][j + 1]).max(best[i + 1][j]);
        }
    }
    let (mut i, mut j, mut chosen) = (left.len(), right.len(), Vec::new());
    while i > 0 && j > 0 {
        if best[i][j] == best[i - 1][j] {
            i -= 1;
        } else if best[i][j] == best[i][j - 1] {
            j -= 1;
        } else {
            (i, j) = (i - 1, j - 1);
            chosen.extend(connection(left[i], right[j]).map(|(pin, _)| (right[j], pin)));
        }
    }
    chosen
}

/// Midway between packing the chains upwards and packing them downwards.
fn stack(count: usize, separations: &[Separation]) -> Vec<i32> {
    let (mut from_top, mut from_bottom) = (vec![0; count], vec![0; count]);
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        let mut push = |depths: &mut [i32], fixed: usize, moved: usize, gap: i32| {
            is_settled &= depths[moved] >= depths[fixed] + gap;
            depths[moved] = depths[moved].max(depths[fixed] + gap);
        };
        separations.iter().for_each(|each| push(&mut from_top, each.upper, each.lower, each.gap));
        separations.iter().rev().for_each(|each| push(&mut from_bottom, each.lower, each.upper, each.gap));
    }
    from_top.iter().zip(from_bottom).map(|(top, bottom)| (top - bottom).div_euclid(2 * GRID) * GRID).collect()
}

fn slide(sheet: &Sheet, chains: &[usize], separations: &[Separation], heights: &mut [i32]) {
    // Each list holds other chains, with the offset from them that is wanted or is the limit.
    let [mut pulls, mut above, mut below] = [(); 3].map(|()| vec![Vec::new(); chains.len()]);
    for (part, &chain) in sheet.parts.iter().zip(chains) {
        for (pin, input) in
            part.inputs.iter().enumerate().filter(|(_, input)| chains[input.from.part] != chain)
        {
            let offset = sheet.y_of(input.from) - part.y - part.input_offset(pin);
            pulls[chain].push((chains[input.from.part], offset));
            pulls[chains[input.from.part]].push((chain, -offset));
        }
    }
    for &Separation { upper, lower, gap } in separations {
        above[lower].push((upper, gap));
        below[upper].push((lower, -gap));
    }
    for round in 0..SLIDING_ROUNDS {
        for chain in (0..chains.len()).filter(|&chain| !pulls[chain].is_empty()) {
            let height = |&(other, offset): &(usize, i32)| heights[other] + offset;
            let mut wanted: Vec<i32> = pulls[chain].iter().map(height).collect();
            wanted.sort_unstable();
            let medians =
                [wanted[(wanted.len() - 1 + round % 2) / 2], wanted[(wanted.len() - round % 2) / 2]];
            let least = above[chain].iter().map(height).max().unwrap_or(i32::MIN);
            let most = below[chain].iter().map(height).min().unwrap_or(i32::MAX);
            let reachable = medians.into_iter().find(|median| (least..=most).contains(median));
            heights[chain] = reachable.unwrap_or(medians[0].clamp(least, most));
        }
    }
}
