//! Conjugate gradients, for systems too large to factorise.

use super::{add_scaled, dot};
use crate::Result;

/// Solves `A x = target` for a positive semi-definite `A` given as `product`, where `precondition`
/// is close to its inverse. Stops when the residual has shrunk by `accuracy`, or after `max_steps`.
pub fn conjugate_gradients(
    mut product: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    precondition: impl Fn(&[f64]) -> Vec<f64>,
    target: &[f64],
    accuracy: f64,
    max_steps: usize,
) -> Result<Vec<f64>> {
    let mut solution = vec![0.0; target.len()];
    let mut residual = target.to_vec();
    let mut direction = precondition(&residual);
    let mut size = dot(&residual, &direction);
    let goal = accuracy * accuracy * size;
    for _ in 0..max_steps {
        if size <= goal {
            break;
        }
        let image = product(&direction)?;
        let curvature = dot(&direction, &image);
        if curvature <= 0.0 {
            break;
        }
        add_scaled(&mut solution, size / curvature, &direction);
        add_scaled(&mut residual, -size / curvature, &image);
        let mut next = precondition(&residual);
        let next_size = dot(&residual, &next);
        add_scaled(&mut next, next_size / size, &direction);
        (direction, size) = (next, next_size);
    }
    Ok(solution)
}
