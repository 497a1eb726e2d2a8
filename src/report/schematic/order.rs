//! Sorts each column so that few wires cross.
//!
//! Sweeps move each part to the mean position of its neighbours in the column before or after,
//! then swap adjacent parts while that helps. The best of several seeded starts is kept.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::sheet::Sheet;

const SWEEPS: usize = 8;
/// Starts times parts, which bounds the work on a large sheet.
const EFFORT: usize = 20_000;
const MOST_STARTS: usize = 60;

/// The other end of a connection: a part, and how far down its pins the connection is, below 1.
type Neighbour = (usize, f64);

struct Ordering {
    columns: Vec<Vec<usize>>,
    ranks: Vec<usize>,
    /// For each part, its neighbours to the left and to the right.
    sides: [Vec<Vec<Neighbour>>; 2],
}

pub(super) fn reduce_crossings(sheet: &mut Sheet) {
    let count = sheet.parts.len();
    let mut sides = [vec![Vec::new(); count], vec![Vec::new(); count]];
    for (index, part) in sheet.parts.iter().enumerate() {
        for from in part.inputs.iter().map(|input| input.from) {
            sides[0][index].push((from.part, from.pin as f64 / sheet.parts[from.part].outputs.len() as f64));
            sides[1][from.part].push((index, 0.0));
        }
    }
    let mut ordering = Ordering { columns: sheet.columns.clone(), ranks: vec![0; count], sides };
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut best = (usize::MAX, 0);
    for _ in 0..(EFFORT / count.max(1)).clamp(1, MOST_STARTS) {
        (0..ordering.columns.len()).for_each(|column| ordering.rank(column));
        for sweep in 0..SWEEPS {
            ordering.sweep(sweep % 2);
            let cost = (
                ordering.crossings(),
                disorder(&ordering.columns).min(disorder(&mirrored(&ordering.columns))),
            );
            if cost < best {
                best = cost;
                sheet.columns.clone_from(&ordering.columns);
            }
        }
        ordering.columns.iter_mut().for_each(|column| column.shuffle(&mut rng));
    }
    if disorder(&sheet.columns) > best.1 {
        sheet.columns = mirrored(&sheet.columns);
    }
    ordering.columns.clone_from(&sheet.columns);
    (0..ordering.columns.len()).for_each(|column| ordering.rank(column));
    // Gates are symmetric and the pins of boxes are named, so pins can follow their wires.
    for part in &mut sheet.parts {
        part.inputs.sort_by_key(|input| (ordering.ranks[input.from.part], input.from.pin));
    }
}

/// How many pairs of inputs, and of outputs, are not in the order of the source.
fn disorder(columns: &[Vec<usize>]) -> usize {
    let inversions = |parts: &Vec<usize>| -> usize {
        (0..parts.len()).map(|rank| parts[..rank].iter().filter(|&&above| above > parts[rank]).count()).sum()
    };
    columns.first().into_iter().chain(columns.last()).map(inversions).sum()
}

fn mirrored(columns: &[Vec<usize>]) -> Vec<Vec<usize>> {
    columns.iter().map(|column| column.iter().rev().copied().collect()).collect()
}

impl Ordering {
    fn rank(&mut self, column: usize) {
        self.columns[column].iter().enumerate().for_each(|(rank, &part)| self.ranks[part] = rank);
    }

    fn positions(&self, side: usize, part: usize) -> impl Iterator<Item = f64> + Clone {
        self.sides[side][part].iter().map(|&(other, pin)| self.ranks[other] as f64 + pin)
    }

    /// Sorts every column by its neighbours on `side`, starting from that side.
    fn sweep(&mut self, side: usize) {
        let count = self.columns.len();
        let columns = (0..count).map(|step| if side == 0 { step } else { count - 1 - step });
        for column in columns.clone() {
            let mut mean = 0.0;
            let key = |&part: &usize| {
                // A part with no neighbour there stays next to the one above it.
                if let degree @ 1.. = self.sides[side][part].len() {
                    mean = self.positions(side, part).sum::<f64>() / degree as f64;
                }
                (mean, part)
            };
            let mut keyed: Vec<(f64, usize)> = self.columns[column].iter().map(key).collect();
            keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.columns[column] = keyed.into_iter().map(|(_, part)| part).collect();
            self.rank(column);
        }
        columns.for_each(|column| self.swap_neighbours(column));
    }

    fn swap_neighbours(&mut self, column: usize) {
        for start in 1..self.columns[column].len() {
            for rank in (1..=start).rev() {
                let (upper, lower) = (self.columns[column][rank - 1], self.columns[column][rank]);
                let cost = |upper, lower| self.crossed(0, upper, lower) + self.crossed(1, upper, lower);
                if cost(lower, upper) >= cost(upper, lower) {
                    break;
                }
                self.columns[column].swap(rank - 1, rank);
            }
        }
        self.rank(column);
    }

    /// The crossings on one side between the wires of two parts of a column.
    fn crossed(&self, side: usize, upper: usize, lower: usize) -> usize {
        self.positions(side, upper)
            .map(|high| self.positions(side, lower).filter(|&low| low < high).count())
            .sum()
    }

    fn crossings(&self) -> usize {
        let mut total = 0;
        for column in &self.columns {
            let mut above: Vec<f64> = Vec::new();
            for &part in column {
                let place = |above: &[f64], position: f64| above.partition_point(|&other| other <= position);
                total += self.positions(0, part).map(|at| above.len() - place(&above, at)).sum::<usize>();
                self.positions(0, part).for_each(|at| above.insert(place(&above, at), at));
            }
        }
        total
    }
}
