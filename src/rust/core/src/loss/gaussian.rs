//! Least squares.

use super::{Loss, Root};
use crate::linalg::elementwise::update_and_sum;

/// `sum_k w_k (y_k - link_k)^2 / 2`.
#[derive(Debug)]
pub struct Gaussian {
    /// The response.
    pub y: Vec<f64>,
    /// The weight of each row.
    pub weights: Vec<f64>,
}

impl Loss for Gaussian {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        0.5 * update_and_sum(residual, [link, &self.y, &self.weights], |_, [link, y, weight]| {
            let weighted = weight * (y - link);
            (weighted, weighted * (y - link))
        })
    }

    fn hessian_root(&self, _link: &[f64]) -> Root {
        Root::Diagonal(self.weights.iter().map(|weight| weight.sqrt()).collect())
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        shrink * shrink * self.evaluate(link, &mut vec![0.0; link.len()])
    }

    fn resolution(&self) -> f64 {
        1e-26 * self.y.iter().zip(&self.weights).map(|(y, w)| w * y * y).sum::<f64>()
    }

    fn as_gaussian(&self) -> Option<&Gaussian> {
        Some(self)
    }
}
