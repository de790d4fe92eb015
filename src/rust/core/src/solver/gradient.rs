//! The gradient `X'r`: exact on the working columns, and elsewhere often only bounded in magnitude
//! by the sketch, which can overstate the gap but never understate it.

use super::hessian::Hessian;
use super::state::State;
use crate::design::Sketch;
use crate::linalg::norm;
use crate::model::penalty::Penalty;
use crate::run::memo::Memo;
use crate::smooth::Smooth;
use crate::Result;

/// The sketch is of use while some working column's gradient is this many times its error.
const MIN_CONTRAST: f64 = 3.0;

/// Finds the gradient of `state`, and says whether it holds bounds. Without a `memo` it is exact.
pub fn update(
    smooth: &Smooth,
    hessian: &Hessian,
    memo: Option<&Memo>,
    state: &mut State,
) -> Result<bool> {
    let make = || Sketch::new(smooth.design, smooth.monitor);
    let bytes = |sketch: &Option<Sketch>| sketch.as_ref().map_or(0, Sketch::bytes);
    let sketch =
        memo.map(|memo| memo.recall("sketch", make, bytes)).transpose()?.unwrap_or_default();
    let bounds = Option::as_ref(&sketch)
        .filter(|sketch| sketch.pays_beside(hessian.size()))
        .and_then(|sketch| bound(sketch, hessian, state));
    let has_bounds = bounds.is_some();
    state.gradient = bounds.map_or_else(|| smooth.gradient(&state.fit), Ok)?;
    state.exact_at = hessian.clock();
    Ok(has_bounds)
}

fn bound(sketch: &Sketch, hessian: &Hessian, state: &mut State) -> Option<Vec<f64>> {
    let (columns, known) = (hessian.columns(), working_gradient(hessian, state));
    let blur = MIN_CONTRAST * Sketch::PRECISION * norm(&state.fit.residual);
    let is_clear =
        |(&j, u): (&usize, &f64)| u.abs() > blur * hessian.design().usual_squared_norm(j).sqrt();
    (columns.is_empty() || columns.iter().zip(&known).any(is_clear)).then(|| {
        let mut bounds = sketch.bound_dots(&state.fit.residual, &columns);
        columns.iter().zip(known).for_each(|(&j, u)| bounds[j] = u);
        bounds
    })
}

/// Replaces the bounds that help to violate some group by exact values. Says whether there were any.
pub fn sharpen(hessian: &Hessian, penalty: &Penalty, state: &mut State) -> bool {
    let mut doubtful = Vec::new();
    for group in penalty.violators(&state.gradient, state.lambda) {
        let threshold = state.lambda * penalty.weights[group].l1;
        let members = penalty.groups.members(group).iter().map(|&j| j as usize);
        doubtful
            .extend(members.filter(|&j| state.gradient[j].abs() > threshold && !hessian.holds(j)));
    }
    doubtful.sort_unstable();
    doubtful.dedup();
    make_exact(hessian, &doubtful, state);
    !doubtful.is_empty()
}

/// The exact gradient at each place of the Hessian, which `state` then holds too.
pub fn working_gradient(hessian: &Hessian, state: &mut State) -> Vec<f64> {
    let columns = hessian.columns();
    let is_unknown = |at: &usize| !hessian.is_unchanged(at % hessian.size(), state.exact_at);
    let unknown: Vec<usize> = (0..columns.len()).filter(is_unknown).map(|at| columns[at]).collect();
    make_exact(hessian, &unknown, state);
    state.exact_at = hessian.clock();
    columns.iter().map(|&j| state.gradient[j]).collect()
}

fn make_exact(hessian: &Hessian, columns: &[usize], state: &mut State) {
    let products = hessian.design().dots(columns.iter().copied(), &state.fit.residual);
    columns.iter().zip(products).for_each(|(&j, product)| state.gradient[j] = product);
}
