//! Accelerated proximal gradient steps, for large working sets whose columns are little correlated.
//!
//! Conjugate gradients are slow where many overlapping groups enter and leave at once, however
//! tame the Hessian is. Here each product with the Hessian is followed by a sweep over the blocks
//! that reads no data, and that settles the groups' shares.

use super::hessian::Hessian;
use super::iterate::Iterate;
use super::working_set::{Block, WorkingSet};
use crate::linalg::{difference, dot, towards};
use crate::model::penalty::soft_threshold;
use crate::Result;

/// The gap is found after this many steps, since it costs as much as one.
const STEPS_PER_CHECK: usize = 3;
/// The steps end once this many checks have not halved the gap.
const MAX_IDLE_CHECKS: usize = 6;
/// A step is taken again if the curvature along it is over this multiple of the one assumed.
const MAX_OVERSHOOT: f64 = 1.3;
/// The assumed curvature falls by this factor at each step, so that it follows the true one.
const EASING: f64 = 0.97;

/// Values by slot, with their negative gradient by place.
#[derive(Clone)]
struct Position {
    values: Vec<f64>,
    u: Vec<f64>,
}

/// What the steps have learnt of the Hessian.
pub struct Descent {
    /// The curvature that a step assumes, as a multiple of the Hessian's diagonal.
    curvature: f64,
}

impl Descent {
    pub fn new() -> Self {
        Self { curvature: 2.0 }
    }

    /// Steps from `start` until the gap is within the `goal`, or falls too slowly. Returns the last
    /// point, and the number of products with the Hessian.
    pub fn run(
        &mut self,
        hessian: &Hessian,
        set: &WorkingSet,
        start: &Iterate,
        goal: f64,
    ) -> Result<(Iterate, usize)> {
        let scale = |j| hessian.scale(j).max(f64::MIN_POSITIVE);
        let diagonal: Vec<f64> = hessian.columns().into_iter().map(scale).collect();
        let steepest = |block: &Block| {
            block.slots.clone().map(|slot| diagonal[set.places[slot] as usize]).fold(0.0, f64::max)
        };
        let lengths: Vec<f64> = set.blocks.iter().map(|block| steepest(block).recip()).collect();
        let mut now = Position { values: start.values.clone(), u: vec![0.0; set.width] };
        set.places.iter().zip(&start.u).for_each(|(&place, &u)| now.u[place as usize] = u);
        let (mut before, mut run, mut products) = (now.clone(), 0.0, 0);
        let (mut mark, mut idle) = (f64::INFINITY, 0);
        loop {
            for _ in 0..STEPS_PER_CHECK {
                let momentum = run / (run + 3.0);
                let ahead = Position {
                    values: towards(&now.values, &before.values, -momentum),
                    u: towards(&now.u, &before.u, -momentum),
                };
                let (values, change) = self.sweep(set, &ahead, &diagonal, &lengths);
                let image = hessian.times(&change)?;
                products += 1;
                let squares: f64 = change.iter().zip(&diagonal).map(|(c, d)| c * c * d).sum();
                let found = dot(&change, &image) / squares;
                if found > MAX_OVERSHOOT * self.curvature {
                    self.curvature = found;
                    continue;
                }
                self.curvature = (EASING * self.curvature).max(found);
                let next = Position { values, u: difference(&ahead.u, &image) };
                // Momentum ends when a step turns against it.
                let turns = dot(&change, &difference(&next.u, &now.u)) > 0.0;
                run = if turns { 0.0 } else { run + 1.0 };
                before = std::mem::replace(&mut now, next);
            }
            let du = difference(&set.spread(&now.u), &start.u);
            let mut point = start.moved(&difference(&now.values, &start.values), &du, 1.0);
            // Rounding in the move must not undo exact zeros.
            point.values.clone_from(&now.values);
            let gap = point.gap(set);
            (mark, idle) = if gap < 0.5 * mark { (gap, 0) } else { (mark, idle + 1) };
            if gap <= goal || idle >= MAX_IDLE_CHECKS {
                return Ok((point, products));
            }
        }
    }

    /// Minimises over each block in turn, as if the Hessian were diagonal. Returns
    /// the new values, and the change by place.
    fn sweep(
        &self,
        set: &WorkingSet,
        from: &Position,
        diagonal: &[f64],
        lengths: &[f64],
    ) -> (Vec<f64>, Vec<f64>) {
        let (mut values, mut u) = (from.values.clone(), from.u.clone());
        let (mut change, mut aims) = (vec![0.0; set.width], vec![0.0; values.len()]);
        let (curvature, softness) = (self.curvature, self.curvature.recip());
        for (block, length) in set.blocks.iter().zip(lengths) {
            let (slots, length) = (block.slots.clone(), length * softness);
            let (places, values) = (&set.places[slots.clone()], &mut values[slots.clone()]);
            let (aims, mut squares) = (&mut aims[slots.clone()], 0.0);
            for (((slot, aim), value), &place) in slots.zip(&mut *aims).zip(&*values).zip(places) {
                let pulled = set.allowed(slot, value + length * u[place as usize]);
                *aim = soft_threshold(pulled, length * block.weights.l1);
                squares += *aim * *aim;
            }
            let kept = (1.0 - length * block.weights.l2 / squares.sqrt()).max(0.0);
            for ((aim, value), &place) in aims.iter().zip(values).zip(places) {
                let (step, place) = (kept * aim - *value, place as usize);
                *value = kept * aim;
                change[place] += step;
                u[place] -= curvature * diagonal[place] * step;
            }
        }
        (values, change)
    }
}
