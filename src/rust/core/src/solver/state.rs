//! A point of the whole problem.

use crate::model::latent::Latent;
use crate::model::penalty::Penalty;
use crate::smooth::{Fit, Smooth};
use crate::Result;

/// Relative differences below this are rounding.
pub const ROUNDING: f64 = 1e-12;
const MAX_HALVINGS: usize = 40;

/// Latent vectors with their fit and their gradient `X'r`.
#[derive(Clone)]
pub struct State {
    pub lambda: f64,
    pub latent: Latent,
    pub fit: Fit,
    pub gradient: Vec<f64>,
    /// The gradient is exact for the working columns that have kept their places since the
    /// Hessian's clock read this. Elsewhere it may be a bound or a guess.
    pub exact_at: u64,
}

impl State {
    pub fn objective(&self, penalty: &Penalty) -> f64 {
        self.fit.loss + self.lambda * penalty.value(&self.latent)
    }

    /// Moves to `latent`, or as far towards it as lowers the objective. Says whether it got there.
    pub fn approach(
        &mut self,
        smooth: &Smooth,
        penalty: &Penalty,
        mut latent: Latent,
        goal: f64,
    ) -> Result<bool> {
        // Close to the optimum, a step can close the gap and yet raise the objective a trifle.
        let ceiling = self.objective(penalty) * (1.0 + ROUNDING) + 0.1 * goal;
        for halvings in 0..MAX_HALVINGS {
            let fit = smooth.fit(&latent.coefficients(), &self.fit.free)?;
            if smooth.is_quadratic() || fit.loss + self.lambda * penalty.value(&latent) <= ceiling {
                (self.latent, self.fit, self.exact_at) = (latent, fit, 0);
                return Ok(halvings == 0);
            }
            latent = self.latent.towards(&latent, 0.5);
        }
        Ok(false)
    }
}
