//! Negative binomial regression with the log link and a known shape.

use super::logistic::Logistic;
use super::{log_rate, Loss, Root};
use crate::linalg::dot;

/// The logistic loss of `y` events in `y + theta` trials, at log odds of `link - ln(theta)`.
#[derive(Debug)]
pub struct NegativeBinomial {
    y: Vec<f64>,
    weights: Vec<f64>,
    logistic: Logistic,
    resolution: f64,
}

impl NegativeBinomial {
    /// Takes counts, row weights that sum to one, and the positive shape.
    pub fn new(y: Vec<f64>, weights: Vec<f64>, theta: f64) -> Self {
        let trials = y.iter().zip(&weights).map(|(y, weight)| weight * (y + theta)).collect();
        let (events, absences) = y.iter().map(|y| (y / (y + theta), theta / (y + theta))).unzip();
        let logistic = Logistic::new(trials, events, absences, theta.ln());
        let resolution = 1e-13_f64.max(1e-14 * dot(&logistic.saturated, &logistic.trials));
        Self { y, weights, logistic, resolution }
    }
}

impl Loss for NegativeBinomial {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        self.logistic.evaluate(link, residual)
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        self.logistic.hessian_root(link)
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        self.logistic.dual_slack(link, shrink)
    }

    fn resolution(&self) -> f64 {
        self.resolution
    }

    fn first_intercept(&self, link: &[f64]) -> f64 {
        log_rate(&self.y, &self.weights, link)
    }
}
