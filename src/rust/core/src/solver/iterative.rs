//! The Newton step by conjugate gradients, for working sets too large to factorise cheaply.

use super::envelope::{Linearisation, Step};
use super::hessian::Hessian;
use super::working_set::WorkingSet;
use crate::linalg::{add_scaled, conjugate_gradients, difference};
use crate::Result;

const MAX_PRODUCTS: usize = 1000;
/// How often the choice of active blocks is revised within one step.
const MAX_REVISIONS: usize = 3;

/// The model with a fixed choice of active blocks. Such a block answers `du` with `J du`, where `J`
/// is its stiffness along its direction and its bend across it.
struct Face<'a> {
    set: &'a WorkingSet,
    model: &'a Linearisation,
    is_active: Vec<bool>,
}

impl Face<'_> {
    /// `f(J) x` on the active blocks, and 0 elsewhere. `f` also gets the block's scale.
    fn apply(&self, x: &[f64], f: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        let mut out = vec![0.0; x.len()];
        for (i, block) in self.set.blocks.iter().enumerate().filter(|&(i, _)| self.is_active[i]) {
            let hinge = self.model.hinges[i];
            let (w, x) = (&self.model.directions[block.slots.clone()], &x[block.slots.clone()]);
            let across = if hinge.bend > 0.0 { f(hinge.bend, block.scale) } else { 0.0 };
            let along = (f(hinge.stiffness, block.scale) - across)
                * w.iter().zip(x).map(|(w, x)| w * x).sum::<f64>();
            for ((out, &w), x) in out[block.slots.clone()].iter_mut().zip(w).zip(x) {
                *out = if w == 0.0 { 0.0 } else { across * x + along * w };
            }
        }
        out
    }
}

/// The step, and the number of products with the Hessian that it took.
///
/// The new values `x` solve `J^-1 (x - V(u)) = du = -G (x - values)` on the active blocks.
pub fn step(
    hessian: &Hessian,
    set: &WorkingSet,
    model: &Linearisation,
    values: &[f64],
    mut accuracy: f64,
) -> Result<(Step, usize)> {
    let mut products = 0;
    let mut hessian_times = |x: &[f64]| {
        products += 1;
        hessian.times(&set.sum_by_place(x)).map(|image| set.spread(&image))
    };
    let mut asked = model.directions.clone();
    for (block, hinge) in set.blocks.iter().zip(&model.hinges) {
        asked[block.slots.clone()].iter_mut().for_each(|entry| *entry *= hinge.force);
    }
    let is_active =
        model.hinges.iter().map(|hinge| hinge.force > 0.0 || hinge.length > 0.0).collect();
    let mut face = Face { set, model, is_active };
    let mut target = values.to_vec();
    let mut revisions = 0;
    loop {
        target = face.apply(&target, |_, _| 1.0);
        let mut residual = face.apply(&difference(&asked, &target), |j, _| 1.0 / j);
        add_scaled(&mut residual, 1.0, &hessian_times(&difference(values, &target))?);
        let product = |x: &[f64]| {
            let mut image = hessian_times(x)?;
            add_scaled(&mut image, 1.0, &face.apply(x, |j, _| 1.0 / j));
            Ok(image)
        };
        let precondition = |r: &[f64]| face.apply(r, |j, scale| j / (1.0 + j * scale));
        let correction =
            conjugate_gradients(product, precondition, &residual, accuracy, MAX_PRODUCTS)?;
        add_scaled(&mut target, 1.0, &correction);
        let du = hessian_times(&difference(values, &target))?;

        let (lengths, pushes) = (
            set.dot_by_block(&model.directions, &target),
            set.dot_by_block(&model.directions, &du),
        );
        let belongs = |(i, &is_active): (usize, &bool)| match is_active {
            true => lengths[i] > 0.0,
            false => model.hinges[i].force + model.hinges[i].stiffness * pushes[i] > 0.0,
        };
        let revised: Vec<bool> = face.is_active.iter().enumerate().map(belongs).collect();
        if revised == face.is_active || revisions == MAX_REVISIONS {
            return Ok((Step { target, du, is_active: face.is_active }, products));
        }
        face.is_active = revised;
        revisions += 1;
        // A revision starts from a better point, so a smaller reduction leaves as little.
        accuracy = (3.0 * accuracy).min(0.2);
    }
}
