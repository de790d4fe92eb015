//! The Newton step by conjugate gradients, for working sets too large to factorise.

use super::envelope::Linearisation;
use super::hessian::Hessian;
use super::newton::Step;
use super::working_set::WorkingSet;
use crate::linalg::conjugate_gradients;
use crate::Result;

/// The step in which exactly the blocks with a positive force are active, and the number of
/// products with the Hessian that it took.
///
/// An active block answers `du` with `J du`, where `J` is its stiffness along its direction and its
/// bend across it. The change `x` in the values solves `(J^-1 + G) x = J^-1 (V(u) - V)`.
pub fn step(
    hessian: &Hessian,
    set: &WorkingSet,
    model: &Linearisation,
    values: &[f64],
    accuracy: f64,
    max_products: usize,
) -> Result<(Step, usize)> {
    let is_active: Vec<bool> = model.hinges.iter().map(|hinge| hinge.force > 0.0).collect();
    // Applies the matrix with eigenvalues `f(stiffness)` and `f(bend)` on each active support.
    let blockwise = |x: &[f64], f: &dyn Fn(f64, f64) -> f64| {
        let mut out = vec![0.0; x.len()];
        for (block, hinge) in
            set.blocks.iter().zip(&model.hinges).filter(|(_, hinge)| hinge.force > 0.0)
        {
            let (w, x) = (&model.directions[block.slots.clone()], &x[block.slots.clone()]);
            let across = if hinge.bend > 0.0 { f(hinge.bend, block.scale) } else { 0.0 };
            let along = (f(hinge.stiffness, block.scale) - across)
                * w.iter().zip(x).map(|(w, x)| w * x).sum::<f64>();
            for ((out, &w), x) in out[block.slots.clone()].iter_mut().zip(w).zip(x) {
                *out = if w == 0.0 { 0.0 } else { across * x + along * w };
            }
        }
        out
    };
    let hessian_times = |x: &[f64]| Ok(set.spread(&hessian.times(&set.sum_by_place(x))?));

    // Start from the values, less what the model does not allow.
    let start = blockwise(values, &|_, _| 1.0);
    let removed: Vec<f64> = values.iter().zip(&start).map(|(value, kept)| value - kept).collect();
    let mut wanted = model.directions.clone();
    for (block, hinge) in set.blocks.iter().zip(&model.hinges) {
        block
            .slots
            .clone()
            .for_each(|slot| wanted[slot] = wanted[slot] * hinge.force - start[slot]);
    }
    let mut right_side = blockwise(&wanted, &|j, _| 1.0 / j);
    right_side.iter_mut().zip(hessian_times(&removed)?).for_each(|(entry, du)| *entry += du);

    let mut products = 1;
    let product = |x: &[f64]| {
        products += 1;
        let mut image: Vec<f64> = hessian_times(x)?;
        image.iter_mut().zip(blockwise(x, &|j, _| 1.0 / j)).for_each(|(entry, own)| *entry += own);
        Ok(image)
    };
    let precondition = |r: &[f64]| blockwise(r, &|j, scale| j / (1.0 + j * scale));
    let mut target =
        conjugate_gradients(product, precondition, &right_side, accuracy, max_products)?;
    target.iter_mut().zip(&start).for_each(|(target, start)| *target += start);
    Ok((Step { target, is_active }, products))
}
