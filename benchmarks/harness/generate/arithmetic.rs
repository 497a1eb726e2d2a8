//! Adders, multipliers, ALUs and parity trees. Words start with their least significant bit.

use super::builder::{Builder, Net};

/// The sum and the carry of two or three bits.
fn add_bits(builder: &mut Builder, bits: &[Net]) -> (Net, Net) {
    let (pair, rest) = bits.split_at(2);
    let odd = builder.gate("XOR", pair);
    match *rest {
        [third] => (builder.gate("XOR", &[odd, third]), builder.select(&[[pair[0], pair[1]], [odd, third]])),
        _ => (odd, builder.gate("AND", pair)),
    }
}

/// A ripple-carry sum, one bit longer than `long`. `short` may lack the top bit.
pub fn add(builder: &mut Builder, long: &[Net], short: &[Net], mut carry: Option<Net>) -> Vec<Net> {
    let mut sum = Vec::new();
    for (place, &bit) in long.iter().enumerate() {
        let bits: Vec<Net> = [Some(bit), short.get(place).copied(), carry].into_iter().flatten().collect();
        let (low, high) = add_bits(builder, &bits);
        sum.push(low);
        carry = Some(high);
    }
    sum.extend(carry);
    sum
}

pub fn adder(builder: &mut Builder, width: usize) {
    let (a, b, carry) = (builder.inputs(width), builder.inputs(width), builder.input());
    let sum = add(builder, &a, &b, Some(carry));
    builder.outputs(sum);
}

pub fn parity_tree(builder: &mut Builder, width: usize) {
    let leaves = builder.inputs(width);
    let root = builder.tree("XOR", 2, &leaves);
    builder.outputs([root]);
}

/// An array multiplier: deep, with reconvergence everywhere, and with no small BDD.
pub fn multiplier(builder: &mut Builder, width: usize) {
    let (a, b) = (builder.inputs(width), builder.inputs(width));
    let mut upper = Vec::new();
    for factor in b {
        let row: Vec<Net> = a.iter().map(|&bit| builder.gate("AND", &[bit, factor])).collect();
        upper = if upper.is_empty() { row } else { add(builder, &row, &upper, None) };
        builder.outputs([upper.remove(0)]);
    }
    builder.outputs(upper);
}

/// Inputs: `a`, `b`, a carry, a bit that inverts `b`, and two bits that choose among the sum, AND,
/// XOR and `a` rotated left by `b`. Outputs: the result, the carry, overflow, zero and parity.
pub fn alu(builder: &mut Builder, width: usize) {
    let (a, b) = (builder.inputs(width), builder.inputs(width));
    let (carry, invert) = (builder.input(), builder.input());
    let [low, high] = [(); 2].map(|()| {
        let bit = builder.input();
        [builder.gate("NOT", &[bit]), bit]
    });
    let chosen = [0, 1, 2, 3].map(|code| builder.gate("AND", &[low[code % 2], high[code / 2]]));

    let operand: Vec<Net> = b.iter().map(|&bit| builder.gate("XOR", &[bit, invert])).collect();
    let sum = add(builder, &a, &operand, Some(carry));
    let rotated = rotate_left(builder, &a, &b[..width.ilog2() as usize]);
    let result: Vec<Net> = (0..width)
        .map(|place| {
            let [and, xor] = ["AND", "XOR"].map(|kind| builder.gate(kind, &[a[place], operand[place]]));
            let values = [sum[place], and, xor, rotated[place]];
            builder.select(&[0, 1, 2, 3].map(|code| [chosen[code], values[code]]))
        })
        .collect();

    let top = width - 1;
    let overflow = builder.tree("XOR", 2, &[a[top], operand[top], sum[top], sum[width]]);
    let any = builder.tree("OR", 4, &result);
    let flags = [sum[width], overflow, builder.gate("NOT", &[any]), builder.tree("XOR", 2, &result)];
    builder.outputs(result.into_iter().chain(flags));
}

fn rotate_left(builder: &mut Builder, word: &[Net], distance: &[Net]) -> Vec<Net> {
    let mut word = word.to_vec();
    for (stage, &shift) in distance.iter().enumerate() {
        let stay = builder.gate("NOT", &[shift]);
        let mut moved = word.clone();
        moved.rotate_right(1 << stage);
        word =
            word.iter().zip(moved).map(|(&old, new)| builder.select(&[[stay, old], [shift, new]])).collect();
    }
    word
}
