//! The problem of `lasso` by coordinate descent, for many sparse columns that hardly overlap.
//!
//! A step touches only the rows that a column shares. The rows that it has to itself bound the
//! curvature from below, and so the distance to the optimum: the support is usually certain long
//! before the coefficients are exact. Where descent is slow it gives up.

use std::array::from_fn;

use pulp::as_arrays;

use super::lasso::TOLERANCE;
use super::residual::Residual;
use super::working_set::{Variable, WorkingSet, BLOCK};
use crate::linalg::for_each_marked;
use crate::run::monitor::Monitor;

/// The sweeps over the non-zero coefficients that follow each sweep over all.
const ROUND: usize = 10;

/// Descent is too slow if a round leaves more than this share of the largest step.
const SLOW: f64 = 0.5;

/// Descent cannot tell a tie from a column within this many tolerances of its threshold.
const VAGUE: f64 = 1e3;

/// Descends until no step is over `accuracy`, and says whether it got there.
pub(super) fn descend(set: &mut WorkingSet, accuracy: f64, monitor: &Monitor) -> bool {
    set.measure_tails();
    let all: Vec<u32> = (1..set.variables.len() as u32).collect();
    let (mut active, mut earlier) = (Vec::with_capacity(all.len()), f64::INFINITY);
    loop {
        let largest = sweep(set, &all);
        if largest <= accuracy {
            set.write_tails();
            return true;
        }
        if largest > SLOW * earlier || monitor.check().is_err() {
            return false;
        }
        earlier = largest;
        active.clear();
        let is_active = |k: usize| set.variables[k + 1].coefficient != 0.0;
        for_each_marked(all.len(), is_active, |k| active.push(all[k]));
        for _ in 0..ROUND {
            if sweep(set, &active) <= accuracy {
                break;
            }
        }
    }
}

/// Steps in each of some variables, and gives the largest step.
///
/// The offset moves only at the end, as an intercept would, so that no step waits for the last.
fn sweep(set: &mut WorkingSet, places: &[u32]) -> f64 {
    let Residual { stored, rows, offset, .. } = &mut set.residual;
    let (rows, values) = (as_arrays::<BLOCK, _>(rows).0, as_arrays::<BLOCK, _>(&set.values).0);
    let (stored, variables) = (&mut stored[..], &mut set.variables[..]);
    let (before, mut moved, mut largest) = (*offset, 0.0, 0.0);
    // Unlike `f64::max`, this is one instruction.
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    for &place in places {
        let variable = &mut variables[place as usize];
        let Variable { coefficient, offset, step, tail, threshold, .. } = *variable;
        let blocks = rows[variable.head()].iter().zip(&values[variable.head()]);
        let mut product = coefficient * tail - before * offset;
        for (rows, values) in blocks.clone() {
            let term = |k: usize| values[k] * stored[rows[k] as usize];
            product += (term(0) + term(1)) + (term(2) + term(3));
        }
        let (free, shrink) = (coefficient - step * product, step * threshold);
        variable.coefficient = larger(free - shrink, 0.0) - larger(-free - shrink, 0.0);
        let change = variable.coefficient - coefficient;
        for (&rows, values) in blocks {
            let sums: [f64; BLOCK] = from_fn(|k| stored[rows[k] as usize] + change * values[k]);
            (0..BLOCK).for_each(|k| stored[rows[k] as usize] = sums[k]);
        }
        moved += change * offset;
        largest = larger(change.abs(), largest);
    }
    *offset += moved;
    largest
}

/// The columns that the optimum selects or ties, with the residual left within `reach` of the
/// optimum's. x has `length` rows.
pub(super) fn settle(
    set: &mut WorkingSet,
    length: usize,
    reach: f64,
    monitor: &Monitor,
) -> Option<Vec<u32>> {
    let mut accuracy = reach / 15.0;
    while accuracy > TOLERANCE / 1e4 && descend(set, accuracy, monitor) {
        let size = set.size();
        let tolerance = TOLERANCE * size;
        // With errors e in the conditions, the residual is within √(2 Σ e² / curvature) of the
        // optimum's. Any squared distance under `room` leaves the support as it is.
        let (mut distance, mut room, mut worst) = (0.0, reach * reach, 0.0f64);
        let (mut chosen, mut is_vague) =
            (Vec::with_capacity(set.variables.len()), size < 1.0 + VAGUE * tolerance);
        for (variable, (product, curvature)) in set.variables[1..].iter().zip(measure(set, length))
        {
            let Variable { column, coefficient, threshold, .. } = *variable;
            let excess = product.abs() - threshold;
            let (error, margin) = match coefficient == 0.0 {
                true => (excess, excess * excess),
                false => {
                    let error = product + threshold.copysign(coefficient);
                    (error.abs(), coefficient * coefficient * curvature)
                }
            };
            if error >= -tolerance {
                distance += 2.0 * (error + 2.0 * tolerance).powi(2) / curvature;
                chosen.push(column);
            }
            (room, worst) = (room.min(margin), worst.max(error));
            is_vague |= (-VAGUE * tolerance..-tolerance).contains(&error);
        }
        if !is_vague && distance < room {
            return Some(chosen);
        }
        if worst <= tolerance / 2.0 {
            return (!is_vague).then_some(chosen);
        }
        accuracy *= if distance.is_finite() { 0.1 } else { 1e-3 };
    }
    None
}

/// For each variable but the node, its product with the residual and a curvature: no change of the
/// coefficients moves the residual by less than the root of that times the variable's own change.
fn measure(set: &WorkingSet, length: usize) -> Vec<(f64, f64)> {
    let Residual { stored, rows, offset, .. } = &set.residual;
    // Centring takes no more of a sum of squares than the share of the rows that are in use.
    let kept = (1.0 - set.values.len() as f64 / length as f64).max(0.0);
    let measure = |variable: &Variable| {
        let mut product = variable.coefficient * variable.tail - offset * variable.offset;
        let mut own = variable.tail - TOLERANCE;
        for entry in variable.first as usize..variable.head().end * BLOCK {
            let value = set.values[entry];
            product += value * stored[rows[entry] as usize];
            own += value * value * f64::from(entry >= variable.shared as usize);
        }
        (product, kept * own.max(0.0))
    };
    let mut measures: Vec<_> = set.variables[1..].iter().map(measure).collect();
    // One column with no row to itself can only undo what the others do, which bounds it too.
    if let Some(weak) = measures.iter().position(|&(_, curvature)| curvature == 0.0) {
        let others = measures[..weak].iter().chain(&measures[weak + 1..]);
        let spread: f64 = others.map(|(_, curvature)| curvature.recip()).sum();
        measures[weak].1 = (1.0 + spread.sqrt()).powi(-2);
    }
    measures
}
