//! Gamma regression with the log link.

use super::{held_mean, log_mean_exp, shifted_divergence, Loss, Root};
use crate::linalg::elementwise::{exp, exp_m1, map, update_and_sum};
use crate::linalg::{difference, dot};

/// `sum_k w_k (t_k - 1 - ln t_k)`, where `t` is the response over its fitted mean.
#[derive(Debug)]
pub struct Gamma {
    log_y: Vec<f64>,
    weights: Vec<f64>,
}

impl Gamma {
    /// Takes a positive response, and row weights that sum to one.
    pub fn new(y: &[f64], weights: Vec<f64>) -> Self {
        Self { log_y: y.iter().map(|y| y.ln()).collect(), weights }
    }
}

impl Loss for Gamma {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        update_and_sum(
            residual,
            [link, &self.log_y, &self.weights],
            #[inline(always)]
            move |_, [link, log_y, weight]| {
                let excess = exp_m1(log_y - link);
                (weight * excess, weight * (excess - (log_y - link)))
            },
        )
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        Root::Diagonal(map(
            [link, &self.log_y, &self.weights],
            #[inline(always)]
            move |[link, log_y, weight]| (weight * exp(log_y - link)).sqrt(),
        ))
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        let slacks = map(
            [link, &self.log_y],
            #[inline(always)]
            move |[link, log_y]| {
                shifted_divergence(1.0, held_mean(log_y - link), log_y - link, shrink)
            },
        );
        dot(&slacks, &self.weights)
    }

    fn resolution(&self) -> f64 {
        1e-20
    }

    fn first_intercept(&self, link: &[f64]) -> f64 {
        log_mean_exp(&difference(&self.log_y, link), &self.weights)
    }
}
