//! The losses, one per family: each is the weighted mean of half the deviance.

mod binomial;
mod cox;
mod gaussian;
mod poisson;
mod root;

pub use binomial::Binomial;
pub use cox::{Cox, Ties};
pub use gaussian::Gaussian;
pub use poisson::Poisson;
pub use root::Root;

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

/// `q ln(q / mean) - q + mean` at `q = mean + shrink * (y - mean)`: the binomial and Poisson
/// slacks are sums of these.
fn shifted_divergence(y: f64, log_mean: f64, shrink: f64) -> f64 {
    let mean = log_mean.exp();
    let shift = shrink * (y - mean);
    let q = mean + shift;
    if q <= 0.0 {
        mean
    } else if shift.abs() < mean {
        q * (shift / mean).ln_1p() - shift
    } else {
        q * (q.ln() - log_mean) - shift
    }
}
