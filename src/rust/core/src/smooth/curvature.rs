//! The Hessian of the loss once the unpenalised coefficients have been minimised out.

use std::cell::OnceCell;

use faer::Mat;

use super::gram::{are_intercepts, gram};
use crate::design::Design;
use crate::linalg::elementwise::update;
use crate::linalg::{add_scaled, conjugate_gradients, dense, dot, sum};
use crate::loss::Root;
use crate::run::monitor::Monitor;
use crate::Result;

/// Beyond this many unpenalised columns, their normal equations are solved by iteration.
const MAX_FACTORISED: usize = 3000;
const MAX_ITERATIONS: usize = 1000;
/// The share of its usual curvature below which a column has none but rounding.
const INVISIBLE: f64 = 1e-26;
/// Collinear columns need a ridge. It only slows Newton's method, and does not move its limit.
const RIDGES: [f64; 4] = [1e-13, 1e-11, 1e-8, 1e-4];

/// The map `W = (I - P) R`, where `R'R` is the loss's Hessian and `P` projects onto the
/// unpenalised columns of `R X`. The Hessian in the penalised coefficients is `(W X)'(W X)`.
pub struct Curvature<'a> {
    design: &'a Design<'a>,
    free: Vec<usize>,
    /// So many responses have the same curvature, and take turns in `free`. One factor serves all.
    copies: usize,
    monitor: &'a Monitor,
    root: Root,
    mean: f64,
    normal_equations: NormalEquations,
    /// The unit vector onto which `P` projects, if one column is unpenalised. Found on first use.
    axis: OnceCell<Vec<f64>>,
    /// `R'` times that vector, likewise.
    pull: OnceCell<Vec<f64>>,
}

enum NormalEquations {
    Factor(Mat<f64>),
    Diagonal(Vec<f64>),
}

impl<'a> Curvature<'a> {
    pub(super) fn new(
        design: &'a Design<'a>,
        free: Vec<usize>,
        copies: usize,
        root: Root,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let mean = root.size() / design.nrows() as f64;
        let factorised: Vec<usize> = free.iter().copied().step_by(copies).collect();
        let factor = match factorised.len() {
            0..=MAX_FACTORISED => {
                let mut gram = gram(design, &factorised, &root, monitor)?;
                for (k, &j) in factorised.iter().enumerate() {
                    // A column that the loss cannot see, like a Cox model's strata, gets no step.
                    if is_invisible(design, j, gram[(k, k)], mean) {
                        gram[(k, k)] = f64::MAX.sqrt();
                    }
                }
                dense::ridged_cholesky(gram.as_ref(), &RIDGES)?
            }
            _ => None,
        };
        let squared_norm = |&j: &usize| {
            monitor.check()?;
            let column = design.times([(j, 1.0)]);
            let mut weighted = column.clone();
            root.apply_hessian(&mut weighted);
            Ok(dot(&column, &weighted).max(f64::MIN_POSITIVE))
        };
        let normal_equations = match factor {
            Some(factor) => NormalEquations::Factor(factor),
            None => {
                NormalEquations::Diagonal(free.iter().map(squared_norm).collect::<Result<_>>()?)
            }
        };

        Ok(Self {
            design,
            free,
            copies,
            monitor,
            root,
            mean,
            normal_equations,
            axis: OnceCell::new(),
            pull: OnceCell::new(),
        })
    }

    /// The order of magnitude of the diagonal of the loss's Hessian in the link.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The number of leading rows of `W` that are not 0, if it can be applied alone.
    pub fn height(&self) -> Option<usize> {
        self.root.is_square().then(|| self.design.nrows() - self.root.empty_rows())
    }

    /// The Newton step in the unpenalised coefficients for the negative gradient `slope`.
    pub(super) fn free_step(&self, slope: &[f64]) -> Result<Vec<f64>> {
        match &self.normal_equations {
            NormalEquations::Factor(factor) => {
                let mut step = slope.to_vec();
                for first in 0..self.copies.min(step.len()) {
                    let mut part: Vec<f64> =
                        slope[first..].iter().copied().step_by(self.copies).collect();
                    dense::cholesky_solve(factor, &mut part);
                    step[first..]
                        .iter_mut()
                        .step_by(self.copies)
                        .zip(part)
                        .for_each(|(to, from)| *to = from);
                }
                Ok(step)
            }
            NormalEquations::Diagonal(diagonal) => {
                let product = |v: &[f64]| {
                    self.monitor.check()?;
                    let mut z = self.design.times(self.free.iter().copied().zip(v.iter().copied()));
                    self.root.apply_hessian(&mut z);
                    Ok(self.design.dots(self.free.iter().copied(), &z))
                };
                let precondition = |r: &[f64]| r.iter().zip(diagonal).map(|(r, d)| r / d).collect();
                conjugate_gradients(product, precondition, slope, 1e-8, MAX_ITERATIONS)
            }
        }
    }

    /// Takes from a change `z` in the link what the unpenalised coefficients would undo.
    fn absorb(&self, z: &mut [f64]) -> Result<()> {
        if self.free.is_empty() {
            return Ok(());
        }
        let mut weighted = z.to_vec();
        self.root.apply_hessian(&mut weighted);
        if are_intercepts(self.design, &self.free) {
            // Sorting so few columns by response would cost more than reading them.
            let n = self.design.matrix().nrows();
            let slope: Vec<f64> = weighted.chunks(n).take(self.free.len()).map(sum).collect();
            for (part, step) in z.chunks_mut(n).zip(self.free_step(&slope)?) {
                update(part, [], move |z, []| z - step);
            }
        } else {
            let slope = self.design.dots(self.free.iter().copied(), &weighted);
            let steps = self.free.iter().zip(self.free_step(&slope)?);
            self.design.add_to(z, steps.map(|(&j, step)| (j, -step)));
        }
        Ok(())
    }

    /// The loss's Hessian in the link, with nothing minimised out.
    pub(super) fn root(&self) -> &Root {
        &self.root
    }

    /// If just one column is unpenalised, `finish` of it at unit curvature, kept in `cell`. With
    /// the intercept alone, a solve for each product would cost more than all else.
    fn lone_column<'c>(
        &self,
        cell: &'c OnceCell<Vec<f64>>,
        finish: fn(&Root, &mut [f64]),
    ) -> Option<&'c [f64]> {
        let (&[only], NormalEquations::Factor(factor)) = (&self.free[..], &self.normal_equations)
        else {
            return None;
        };
        Some(cell.get_or_init(|| {
            let mut column = self.design.times([(only, factor[(0, 0)].recip())]);
            finish(&self.root, &mut column);
            column
        }))
    }

    /// Replaces a change `z` in the link by `W z`. `W` must have a [`Curvature::height`].
    pub fn whiten(&self, z: &mut [f64]) -> Result<()> {
        let Some(axis) = self.lone_column(&self.axis, Root::apply) else {
            return self.absorb(z).map(|()| self.root.apply(z));
        };
        self.root.apply(z);
        add_scaled(z, -dot(axis, z), axis);
        Ok(())
    }

    /// Replaces a change `z` in the link by `W'W z`, the fall in the residual that it causes.
    pub fn apply(&self, z: &mut [f64]) -> Result<()> {
        let Some(pull) = self.lone_column(&self.pull, Root::apply_hessian) else {
            return self.absorb(z).map(|()| self.root.apply_hessian(z));
        };
        let absorbed = dot(pull, z);
        self.root.apply_hessian(z);
        add_scaled(z, -absorbed, pull);
        Ok(())
    }
}

/// Whether the `curvature` along column `j` is only rounding, beside the `mean` in the link.
pub(crate) fn is_invisible(design: &Design, j: usize, curvature: f64, mean: f64) -> bool {
    curvature <= INVISIBLE * mean * design.squared_norm(j)
}
