//! Poisson regression.

use super::{held_mean, log_rate, shifted_divergence, Loss, Root};
use crate::linalg::dot;
use crate::linalg::elementwise::{exp, exp_m1, map, update_and_sum};

/// The Poisson loss with the log link.
#[derive(Debug)]
pub struct Poisson {
    y: Vec<f64>,
    /// With 0 for a count of 0.
    log_y: Vec<f64>,
    weights: Vec<f64>,
}

impl Poisson {
    /// Takes counts, which need not be whole, and row weights that sum to one.
    pub fn new(y: Vec<f64>, weights: Vec<f64>) -> Self {
        Self { log_y: y.iter().map(|&y| if y > 0.0 { y.ln() } else { 0.0 }).collect(), y, weights }
    }
}

impl Loss for Poisson {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        update_and_sum(
            residual,
            [link, &self.y, &self.log_y, &self.weights],
            #[inline(always)]
            move |_, [link, y, log_y, weight]| {
                // Working from the log ratio of mean to count keeps huge counts from cancelling.
                let log_ratio = link - log_y;
                let (ratio, ratio_m1) = (exp(log_ratio), exp_m1(log_ratio));
                let excess = if y > 0.0 { y * ratio_m1 } else { ratio };
                let half_deviance = if y > 0.0 { excess - y * log_ratio } else { excess };
                (-weight * excess, weight * half_deviance)
            },
        )
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        Root::Diagonal(map(
            [link, &self.weights],
            #[inline(always)]
            move |[link, weight]| (weight * exp(link)).sqrt(),
        ))
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        let slacks = map(
            [link, &self.y],
            #[inline(always)]
            move |[link, y]| shifted_divergence(y, held_mean(link), link, shrink),
        );
        dot(&slacks, &self.weights)
    }

    fn resolution(&self) -> f64 {
        1e-13_f64.max(1e-24 * dot(&self.y, &self.weights))
    }

    fn first_intercept(&self, link: &[f64]) -> f64 {
        log_rate(&self.y, &self.weights, link)
    }
}
