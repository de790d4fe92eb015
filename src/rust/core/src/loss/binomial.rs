//! Logistic regression.

use super::logistic::Logistic;
use super::{Loss, Root};
use crate::linalg::dot;

/// The binomial loss with the logit link, for a response between 0 and 1.
#[derive(Debug)]
pub struct Binomial(Logistic);

impl Binomial {
    /// Takes the response and row weights that sum to one.
    pub fn new(y: Vec<f64>, weights: Vec<f64>) -> Self {
        let absences = y.iter().map(|y| 1.0 - y).collect();
        Self(Logistic::new(weights, y, absences, 0.0))
    }
}

impl Loss for Binomial {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        self.0.evaluate(link, residual)
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        self.0.hessian_root(link)
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        self.0.dual_slack(link, shrink)
    }

    fn resolution(&self) -> f64 {
        1e-13
    }

    fn first_intercept(&self, link: &[f64]) -> f64 {
        let rate = dot(&self.0.events, &self.0.trials).clamp(1e-15, 1.0 - 1e-15);
        (rate / (1.0 - rate)).ln() - dot(link, &self.0.trials)
    }
}
