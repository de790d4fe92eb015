//! A point of the quadratic model on a working set.

use super::working_set::WorkingSet;
use crate::linalg::{add_scaled, dot};

/// Values of the slots, with what the quadratic model of the loss says of them.
#[derive(Clone)]
pub struct Iterate {
    pub values: Vec<f64>,
    /// The negative gradient, by slot.
    pub u: Vec<f64>,
    /// The loss is kept as its first value and the change since, so that small gains stay visible.
    pub first_loss: f64,
    loss_change: f64,
}

impl Iterate {
    pub fn new(values: Vec<f64>, u: Vec<f64>, loss: f64) -> Self {
        Self { values, u, first_loss: loss, loss_change: 0.0 }
    }

    /// The objective, less the first loss.
    pub fn objective(&self, set: &WorkingSet) -> f64 {
        self.loss_change + set.penalty(&self.values)
    }

    /// The rounding error in [`Iterate::objective`].
    pub fn rounding(&self, set: &WorkingSet) -> f64 {
        1e-14 * (self.loss_change.abs() + set.penalty(&self.values))
    }

    /// The norm of each block.
    pub fn lengths(&self, set: &WorkingSet) -> Vec<f64> {
        set.dot_by_block(&self.values, &self.values).into_iter().map(f64::sqrt).collect()
    }

    /// The point a `share` of the way along a `change` that moves the gradient by `du`.
    pub fn moved(&self, change: &[f64], du: &[f64], share: f64) -> Self {
        let mut next = self.clone();
        next.loss_change -= share * (dot(&self.u, change) + 0.5 * share * dot(du, change));
        add_scaled(&mut next.values, share, change);
        add_scaled(&mut next.u, share, du);
        next
    }

    /// The duality gap on the working set, as it would be for a sum of squares.
    pub fn gap(&self, set: &WorkingSet) -> f64 {
        let dual_norm = set.blocks.iter().fold(1.0, |norm, block| {
            let u = block.slots.clone().map(|slot| set.allowed(slot, self.u[slot]));
            block.weights.dual_norm(u, norm)
        });
        let loss = (self.first_loss + self.loss_change).max(0.0);
        let penalty_slack = set.penalty(&self.values) - dot(&self.u, &self.values) / dual_norm;
        (1.0 - 1.0 / dual_norm).powi(2) * loss + penalty_slack
    }

    /// The values that ought to be exactly 0: those in blocks that are not active, and those whose
    /// sign the gradient contradicts or a constraint forbids. All other slots hold 0.
    pub fn leftovers(&self, set: &WorkingSet, is_active: &[bool]) -> Vec<f64> {
        let mut leftovers = self.values.clone();
        for (block, _) in set.blocks.iter().zip(is_active).filter(|(_, &is_active)| is_active) {
            for slot in block.slots.clone() {
                let has_kink = block.weights.l1 > 0.0 || set.sign(slot) != 0.0;
                if !has_kink || set.allowed(slot, self.values[slot]) * self.u[slot] > 0.0 {
                    leftovers[slot] = 0.0;
                }
            }
        }
        leftovers
    }
}
