//! The losses, one per family: each is the weighted mean of half the deviance.

mod binomial;
mod cox;
mod gamma;
mod gaussian;
mod logistic;
mod multinomial;
mod negative_binomial;
mod poisson;
mod root;
mod threshold;

pub use binomial::Binomial;
pub use cox::{Survival, Ties};
pub use gamma::Gamma;
pub use gaussian::Gaussian;
pub use multinomial::Multinomial;
pub use negative_binomial::NegativeBinomial;
pub use poisson::Poisson;
pub use root::Root;
pub use threshold::{Noise, Threshold};

use crate::linalg::elementwise::{exp, ln_of_next_power, map};
use crate::linalg::{dot, sum};

/// A mean is held at this logarithm or above wherever it divides.
const LEAST_LOG: f64 = -500.0;

/// A smooth convex function of the linear predictor, with infimum 0.
pub trait Loss: Send + Sync {
    /// The loss at `link`. Writes the negative gradient, the weighted residual, into `residual`.
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64;

    /// A square root of the Hessian at `link`.
    fn hessian_root(&self, link: &[f64]) -> Root;

    /// What the loss adds to the duality gap when the dual point is the residual times
    /// `1 - shrink`: the slack in the Fenchel-Young inequality, or a bound on it from above.
    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64;

    /// The size below which the loss cannot be told from 0.
    fn resolution(&self) -> f64;

    /// An intercept from which Newton's method can start, given the rest of the link.
    fn first_intercept(&self, _link: &[f64]) -> f64 {
        0.0
    }

    /// A Newton step in the link that stays this long while the loss no longer falls is heading for
    /// infinity.
    fn runaway_step(&self) -> f64 {
        0.1
    }

    /// Whether the responses are classes, of whose links only the differences matter.
    fn compares_classes(&self) -> bool {
        false
    }

    /// The loss as a sum of squares, if it is one.
    fn as_gaussian(&self) -> Option<&Gaussian> {
        None
    }
}

/// `ln(exp(a) + exp(b))` without overflow.
fn log_add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY {
        high
    } else {
        high + (low - high).exp().ln_1p()
    }
}

/// `-q ln(q)`, an outcome's share of the saturated model's negative log-likelihood.
fn surprise(q: f64) -> f64 {
    if q > 0.0 && q != 1.0 {
        -q * q.ln()
    } else {
        0.0
    }
}

/// The logarithm of the mean count over the mean exposure `exp(link)`.
fn log_rate(y: &[f64], weights: &[f64], link: &[f64]) -> f64 {
    dot(y, weights).max(1e-15).ln() - log_mean_exp(link, weights)
}

/// The logarithm of the weighted mean of `exp(x)`, without overflow.
fn log_mean_exp(x: &[f64], weights: &[f64]) -> f64 {
    let peak = x.iter().copied().fold(f64::MIN, f64::max);
    let terms = map(
        [x, weights],
        #[inline(always)]
        move |[x, weight]| weight * exp(x - peak),
    );
    peak + sum(&terms).ln()
}

/// `exp(log_mean)`, as [`shifted_divergence`] needs it.
#[inline(always)]
fn held_mean(log_mean: f64) -> f64 {
    exp(log_mean.clamp(LEAST_LOG, f64::INFINITY))
}

/// A bound on `q ln(q / mean) - q + mean` at `q = mean + shrink * (y - mean)`: most families' slacks
/// are sums of these. It is exact as `q` nears `mean`, and never 1.6 times as large.
///
/// `log_mean` counts only below [`LEAST_LOG`], where `mean` must have been held.
#[inline(always)]
fn shifted_divergence(y: f64, mean: f64, log_mean: f64, shrink: f64) -> f64 {
    let shift = shrink * (y - mean);
    let (q, u) = (mean + shift, shift / mean);
    // From `ln(1 + u) <= u (6 + u) / (6 + 4 u)`.
    let near = shift * u * ((3.0 + u) / (6.0 + 4.0 * u));
    let far = q * ln_of_next_power(1.0 + u) - shift;
    near.min(far) + q * (LEAST_LOG - log_mean).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_on_a_divergence_is_true_and_close() {
        for log_mean in (-8000..100).map(|k| 0.1 * f64::from(k) + 0.05) {
            for (y, shrink) in [(1.0, 1e-3), (1.0, 0.3), (7.0, 1.0), (0.0, 0.9)] {
                let mean = log_mean.exp();
                let q = mean + shrink * (y - mean);
                let exact = if q > 0.0 { q * (q.ln() - log_mean) - q + mean } else { mean };
                let bound = shifted_divergence(y, held_mean(log_mean), log_mean, shrink);
                assert!(bound >= exact * (1.0 - 1e-6) && bound <= 1.6 * exact + 1e-200);
            }
        }
    }
}
