//! Approximate critical path tracing: a quick guess at what a block of patterns detects.
//!
//! One backward pass calls a stem observable wherever one of its branches is. That is wrong only
//! where the branches meet again, so it is good for ranking patterns, but never for a verdict.

use multiversion::multiversion;

use super::bits::Bits;
use super::detection::Detection;
use super::values::Values;
use crate::kernel::{Kernel, Pins, Role, Target, TargetId};

/// Fills `observable` with the patterns in which each node seems to be.
#[multiversion(targets("x86_64+avx512f+avx512vl+bmi1+bmi2", "x86_64+avx2+bmi1+bmi2"))]
pub(super) fn trace_paths<const N: usize>(
    kernel: &Kernel,
    values: &Values<'_, N, false>,
    valid: Bits<N>,
    observable: &mut [[u64; N]],
) {
    observable.fill([0; N]);
    for node in kernel.gate_nodes().rev() {
        let seen = if kernel.route(node).is_observed { valid } else { Bits(observable[node.index()]) };
        if !seen.any() || kernel.role(node) != Role::Value {
            continue;
        }
        observable[node.index()] = seen.0;
        let gate = kernel.gate(node);
        let [a, b, c, d] = [0, 1, 2, 3];
        let mut pass = |pin: usize, patterns: Bits<N>| {
            let source = &mut observable[gate.0[pin].node().index()];
            *source = (Bits(*source) | patterns).0;
        };
        let one = |pin: usize| values.get(gate.0[pin]).one;
        if gate.is_xor() {
            pass(a, seen);
            pass(b, seen);
        } else {
            let (low, high) = (seen & one(a) & one(b), seen & one(c) & one(d));
            pass(a, high & one(b));
            pass(b, high & one(a));
            pass(c, low & one(d));
            pass(d, low & one(c));
        }
    }
}

/// Appends each of the `chosen` targets that seems to be detected.
#[multiversion(targets("x86_64+avx512f+avx512vl+bmi1+bmi2", "x86_64+avx2+bmi1+bmi2"))]
pub(super) fn guess<const N: usize>(
    kernel: &Kernel,
    values: &Values<'_, N, false>,
    valid: Bits<N>,
    observable: &[[u64; N]],
    targets: &[Target],
    chosen: &[TargetId],
    found: &mut Vec<Detection<N>>,
) {
    for &id in chosen {
        let Target { node, pin, excitation, condition } = targets[id];
        let seen = if kernel.route(node).is_observed { valid } else { Bits(observable[node.index()]) };
        let mut effect = seen & values.get(excitation).one & values.get(condition).one;
        if pin != Pins::NONE {
            effect = effect & values.sensitised(kernel.gate(node), pin);
        }
        if effect.any() {
            found.push(Detection { target: id, patterns: effect });
        }
    }
}
