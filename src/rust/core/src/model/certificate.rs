//! The duality gap, which bounds how far an objective value lies above the minimum.

use crate::model::latent::Latent;
use crate::model::penalty::Penalty;
use crate::smooth::{Fit, Smooth};

/// How far a point is from optimal.
pub struct Certificate {
    /// The gap between its objective and the dual objective at the residual, scaled until that is
    /// feasible. It is summed from parts that are each non-negative, so no large terms cancel.
    pub gap: f64,
    /// The share of lambda by which the optimality conditions fail: at worst in any group's
    /// inequality, or on average in the alignment of the latent vectors.
    pub violation: f64,
}

impl Certificate {
    /// `fit` belongs to `latent`, and `gradient` is `X'r` for its residual.
    pub fn new(
        smooth: &Smooth,
        penalty: &Penalty,
        lambda: f64,
        latent: &Latent,
        fit: &Fit,
        gradient: &[f64],
    ) -> Self {
        let dual_norm = penalty.dual_norm(&smooth.design.usable(gradient), lambda);
        let shrink = if dual_norm > lambda { 1.0 - lambda / dual_norm } else { 0.0 };
        let alignment: f64 =
            latent.entries().iter().map(|e| e.value * gradient[e.column as usize]).sum();
        let price = lambda * penalty.value(latent);
        let penalty_slack = price - (1.0 - shrink) * alignment;
        let gap = smooth.loss.dual_slack(&fit.link, shrink) + penalty_slack + fit.decrement;
        if gap.is_nan() {
            return Self { gap: f64::INFINITY, violation: f64::INFINITY };
        }
        Self { gap: gap.max(0.0), violation: shrink.max(penalty_slack / price) }
    }
}
