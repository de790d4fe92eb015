//! Takes a solution back to the original scale of the data.

use super::Point;
use crate::model::latent::{Entry, Latent};
use crate::model::problem::Problem;
use crate::model::solving::Solution;

impl Point {
    /// The point for a `solution` in which the columns `free` were unpenalised. `released` gives
    /// the group of those among them that belong to one, in order of column.
    pub(super) fn new(
        problem: &Problem,
        (mix, lambda): (f64, f64),
        free: &[usize],
        released: &[(u32, u32)],
        solution: Solution,
    ) -> Self {
        let design = &problem.design;
        let mut entries = solution.latent.entries().to_vec();
        let (mut intercepts, mut ungrouped) = (problem.response_shifts.clone(), Vec::new());
        for (j, value) in unpenalised(problem, free, &solution.fit.free) {
            if j >= design.intercept() {
                intercepts[design.locate(j).1] += value;
            } else if let Ok(at) = released.binary_search_by_key(&(j as u32), |pair| pair.0) {
                entries.push(Entry { group: released[at].1, column: j as u32, value });
            } else if value != 0.0 {
                ungrouped.push((j, value * design.multiplier(j)));
            }
        }
        let unscale =
            |e: Entry| Entry { value: e.value * design.multiplier(e.column as usize), ..e };
        let latent: Latent = entries.into_iter().map(unscale).collect();
        let mut beta = latent.coefficients();
        beta.extend(ungrouped);
        beta.sort_by_key(|&(j, _)| j);
        if problem.free.contains(&design.intercept()) {
            for part in beta.chunk_by(|a, b| design.locate(a.0).1 == design.locate(b.0).1) {
                intercepts[design.locate(part[0].0).1] -=
                    part.iter().map(|&(j, value)| design.centre(j) * value).sum::<f64>();
            }
            if problem.loss.compares_classes() {
                level(&mut intercepts, 0.0);
            }
        }
        Self {
            lambda,
            mix,
            intercepts,
            beta,
            latent,
            deviance: 2.0 * problem.total_weight * solution.fit.loss,
            gap: solution.gap,
            status: solution.status,
            iterations: solution.iterations,
        }
    }

    /// The predictors, of which there are `p`, that have a non-zero coefficient, in order.
    pub fn predictors(&self, p: usize) -> Vec<usize> {
        let mut predictors: Vec<usize> = self.beta.iter().map(|&(j, _)| j % p).collect();
        predictors.sort_unstable();
        predictors.dedup();
        predictors
    }
}

/// Pairs the free columns with their values. Classes were fitted against the last, which now gets
/// its own coefficients.
fn unpenalised(problem: &Problem, free: &[usize], values: &[f64]) -> Vec<(usize, f64)> {
    if !problem.loss.compares_classes() {
        return free.iter().copied().zip(values.iter().copied()).collect();
    }
    let (design, mut pairs) = (&problem.design, Vec::new());
    let fitted = design.responses() - 1;
    for (columns, values) in free.chunks(fitted).zip(values.chunks(fitted)) {
        let (predictor, mut values) = (design.locate(columns[0]).0, [values, &[0.0]].concat());
        level(&mut values, design.sign(columns[0]));
        pairs.extend((0..).map(|class| design.column_of(predictor, class)).zip(values));
    }
    pairs
}

/// Shifts one coefficient per class, which changes no probability: to a sum of 0, or just far
/// enough for all to have the `sign`.
fn level(values: &mut [f64], sign: f64) {
    let shift = match sign {
        0.0 => values.iter().sum::<f64>() / values.len() as f64,
        _ => sign * values.iter().map(|value| sign * value).fold(f64::INFINITY, f64::min),
    };
    values.iter_mut().for_each(|value| *value -= shift);
}
