//! The smooth part of the objective, as a function of the penalised coefficients alone.
//!
//! The intercept and the other unpenalised ("free") coefficients are minimised out at every
//! evaluation. The solvers never see them, and the residual is always orthogonal to their columns,
//! as a dual point must be, unless it pushes a coefficient against its sign constraint.

mod curvature;
mod gram;
mod signs;

use std::rc::Rc;

pub(crate) use curvature::is_invisible;
pub use curvature::Curvature;
pub(crate) use gram::gram;

use crate::design::Design;
use crate::linalg::{add_scaled, dot, max_abs, towards};
use crate::loss::Loss;
use crate::run::monitor::Monitor;
use crate::Result;

const MAX_NEWTON_STEPS: usize = 100;
const MAX_HALVINGS: usize = 60;
/// How much of a dense design is read between checks for an interrupt.
const ENTRIES_PER_CHECK: usize = 1 << 24;
/// How much of it stays in the cache while several responses read it.
const ENTRIES_IN_CACHE: usize = 1 << 16;
/// After a Newton step this short in the link, the next would be lost in rounding.
const SETTLED_STEP: f64 = 1e-7;
/// After one this short, the curvature has hardly changed, and serves the next step too.
const SHORT_STEP: f64 = 1e-3;
/// The error in the link that such a step may leave.
const LINK_ERROR: f64 = SETTLED_STEP * SHORT_STEP;
/// Links this far apart give odds or rates in a ratio of 1e13, which the loss cannot tell from more.
const RUNAWAY_SPREAD: f64 = 30.0;
/// Shares of the loss: a gain that cannot be seen in it, and one that only rounding could promise.
const FLAT: f64 = 1e-15;
const NOISE: f64 = 1e-19;

/// A loss on a design, with some columns left unpenalised.
pub struct Smooth<'a> {
    /// The predictors.
    pub design: &'a Design<'a>,
    /// The loss.
    pub loss: &'a dyn Loss,
    /// The unpenalised columns, the intercept among them if there is one. Those of one predictor
    /// stand together.
    pub free: &'a [usize],
    /// Stops long computations.
    pub monitor: &'a Monitor,
    offset: &'a [f64],
    /// The sign that each free coefficient must have. Empty if none is constrained.
    signs: Vec<f64>,
    /// A sum of squares has the same curvature everywhere.
    constant_curvature: Option<Rc<Curvature<'a>>>,
    link_error: f64,
}

/// The best fit for given penalised coefficients.
#[derive(Debug, Clone)]
pub struct Fit {
    /// The coefficients of [`Smooth::free`].
    pub free: Vec<f64>,
    /// The linear predictor.
    pub link: Vec<f64>,
    /// The loss's negative gradient in the link.
    pub residual: Vec<f64>,
    /// The loss.
    pub loss: f64,
    /// What one more Newton step in the free coefficients would gain, at most.
    pub decrement: f64,
    /// Whether the free coefficients have reached their optimum.
    pub settled: bool,
    /// Whether they have not because they have no finite optimum, as with separable classes.
    pub runs_away: bool,
}

impl Fit {
    /// Takes a step so short that the residual follows it in a line, which saves an evaluation.
    fn follow(&mut self, curvature: &Curvature, step: &[f64], mut link_step: Vec<f64>) {
        add_scaled(&mut self.free, 1.0, step);
        add_scaled(&mut self.link, 1.0, &link_step);
        curvature.root().apply_hessian(&mut link_step);
        add_scaled(&mut self.residual, -1.0, &link_step);
    }
}

impl<'a> Smooth<'a> {
    /// `offset` has one entry per row.
    pub fn new(
        design: &'a Design<'a>,
        loss: &'a dyn Loss,
        offset: &'a [f64],
        free: &'a [usize],
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let mut signs: Vec<f64> = free.iter().map(|&j| design.sign(j)).collect();
        // The coefficients of classes can all be shifted to either sign afterwards, at no cost.
        if loss.compares_classes() || signs.iter().all(|&sign| sign == 0.0) {
            signs.clear();
        }
        let mut constant_curvature = None;
        if loss.as_gaussian().is_some() && signs.is_empty() {
            let (root, copies) = (loss.hessian_root(offset), design.responses());
            let curvature = Curvature::new(design, free.to_vec(), copies, root, monitor)?;
            constant_curvature = Some(Rc::new(curvature));
        }
        Ok(Self {
            design,
            loss,
            free,
            monitor,
            offset,
            signs,
            constant_curvature,
            link_error: LINK_ERROR,
        })
    }

    /// The same, for fits whose optimality conditions need hold only to this `slack`.
    pub fn loosened(self, slack: f64) -> Self {
        Self { link_error: LINK_ERROR.max(SHORT_STEP * slack), ..self }
    }

    /// Whether the loss is a sum of squares in the penalised coefficients.
    pub fn is_quadratic(&self) -> bool {
        self.constant_curvature.is_some()
    }

    /// The curvature at `fit`.
    pub fn curvature(&self, fit: &Fit) -> Result<Rc<Curvature<'a>>> {
        match &self.constant_curvature {
            Some(curvature) => Ok(Rc::clone(curvature)),
            None => self.curvature_in(&self.movable(fit), &fit.link).map(Rc::new),
        }
    }

    /// The curvature at `link`, if only the free coefficients at these positions can move.
    fn curvature_in(&self, moving: &[usize], link: &[f64]) -> Result<Curvature<'a>> {
        let free = moving.iter().map(|&k| self.free[k]).collect();
        Curvature::new(self.design, free, 1, self.loss.hessian_root(link), self.monitor)
    }

    /// `u = X' r`, the negative gradient in every coefficient.
    pub fn gradient(&self, fit: &Fit) -> Result<Vec<f64>> {
        let matrix = self.design.matrix();
        let (n, p) = (matrix.nrows(), matrix.ncols());
        let width = match self.design.responses() {
            _ if matrix.is_sparse() => p,
            1 => ENTRIES_PER_CHECK / n,
            _ => ENTRIES_IN_CACHE / n,
        }
        .max(16);
        let mut gradient = vec![0.0; self.design.ncols()];
        for first in (0..p).step_by(width) {
            let predictors = first..p.min(first + width);
            for (part, residual) in gradient.chunks_mut(p).zip(fit.residual.chunks(n)) {
                self.monitor.check()?;
                let products = self.design.predictor_dots(predictors.clone(), residual);
                part[predictors.clone()].copy_from_slice(&products);
            }
        }
        Ok(gradient)
    }

    /// The fit with every penalised coefficient at 0.
    pub fn null_fit(&self) -> Result<Fit> {
        let start = |&j: &usize| {
            if j == self.design.intercept() {
                self.loss.first_intercept(self.offset)
            } else {
                0.0
            }
        };
        self.fit(&[], &self.free.iter().map(start).collect::<Vec<_>>())
    }

    /// Minimises over the free coefficients from `start`, with the others at `beta`.
    pub fn fit(&self, beta: &[(usize, f64)], start: &[f64]) -> Result<Fit> {
        let mut link = self.offset.to_vec();
        self.design.add_to(&mut link, beta.iter().copied().chain(self.free_pairs(start)));
        self.refit(start.to_vec(), link)
    }

    /// As [`Smooth::fit`], where the only fit at hand is `null`, however far from it `beta` lies.
    ///
    /// A wild value in a centred column shifts all the other rows' links, which the intercept must
    /// undo. Until it has, they are saturated, and Newton's method has no curvature to go by.
    pub fn fit_from_null(&self, beta: &[(usize, f64)], null: &Fit) -> Result<Fit> {
        let direct = self.fit(beta, &null.free)?;
        if self.is_quadratic() || !null.settled || direct.settled && direct.loss <= null.loss {
            return Ok(direct);
        }
        // Start with a share of `beta` that moves no link by more than 1, and double it. The free
        // coefficients follow almost in a line, so each fit starts close to its optimum.
        let reach = max_abs(&self.design.times(beta.iter().copied()));
        let doublings = (reach.log2().ceil() as usize).min(MAX_HALVINGS);
        let share = 0.5_f64.powi(doublings as i32);
        let shrunk: Vec<_> = beta.iter().map(|&(j, value)| (j, share * value)).collect();
        let mut staged = self.fit(&shrunk, &null.free)?;
        for _ in 0..doublings {
            staged = self.interpolate(null, &staged, 2.0)?;
        }
        // Each doubling has doubled the rounding in the link too.
        self.fit(beta, &staged.free)
    }

    /// The fit for `from + step * (to - from)` in the penalised coefficients, at O(n).
    pub fn interpolate(&self, from: &Fit, to: &Fit, step: f64) -> Result<Fit> {
        self.refit(towards(&from.free, &to.free, step), towards(&from.link, &to.link, step))
    }

    /// Newton's method in the free coefficients, from values that `link` already holds.
    fn refit(&self, mut free: Vec<f64>, mut link: Vec<f64>) -> Result<Fit> {
        self.restore_signs(&mut free, &mut link);
        let mut fit = self.evaluate(free, link);
        if self.free.is_empty() {
            return Ok(Fit { settled: true, ..fit });
        }
        let is_gaussian = self.loss.as_gaussian().is_some();
        let intercepts_only = gram::are_intercepts(self.design, self.free);
        let may_follow = intercepts_only && !is_gaussian;
        // A curvature that still serves, and how far the link has moved since it was taken.
        let (mut nearby, mut drift) = (None, 0.0);
        // A step may end at the first bound that it meets.
        for _ in 0..MAX_NEWTON_STEPS + 3 * self.signs.len() {
            self.monitor.check()?;
            if !fit.loss.is_finite() {
                break;
            }
            let slope = self.design.dots(self.free.iter().copied(), &fit.residual);
            let step = match self.signs.is_empty() {
                true => {
                    let curvature = nearby.take().map_or_else(|| self.curvature(&fit), Ok)?;
                    nearby.insert(curvature).free_step(&slope)?
                }
                false => self.bounded_step(&fit, &slope)?,
            };
            let link_step = self.design.times(self.free_pairs(&step));
            let decrement = 0.5 * dot(&slope, &step);
            let stride = max_abs(if intercepts_only { &step } else { &link_step });
            let is_flat = decrement <= FLAT * fit.loss;
            // The step changes the residual and the loss as its curvature says, but for this share.
            let error = stride + drift;
            let is_last = stride * error <= self.link_error
                && decrement * error <= self.link_error.powf(1.5) * fit.loss;
            if let Some(curvature) = nearby.as_ref().filter(|_| may_follow && is_last) {
                fit.follow(curvature, &step, link_step);
                let (loss, decrement) = ((fit.loss - decrement).max(0.0), decrement * error);
                return Ok(Fit { loss, decrement, settled: true, ..fit });
            }
            let settled = if is_gaussian {
                is_flat || decrement <= self.loss.resolution()
            } else {
                stride <= SETTLED_STEP || decrement <= NOISE * fit.loss
            };
            let is_long = stride > self.loss.runaway_step() && !is_gaussian;
            if is_flat && is_long {
                return Ok(Fit { decrement, settled, runs_away: !settled, ..fit });
            }
            (nearby, drift) = if stride <= SHORT_STEP { (nearby, error) } else { (None, 0.0) };
            let next = self.descend(&fit, &step, &link_step);
            let stuck = next.is_none();
            fit = Fit { decrement, settled, ..next.unwrap_or(fit) };
            if settled || stuck || fit.loss <= self.loss.resolution() && !is_gaussian {
                fit.runs_away = !settled && is_long && fit.loss <= self.loss.resolution();
                break;
            }
        }
        fit.runs_away |= !fit.settled && !is_gaussian && self.is_far_out(&fit);
        Ok(fit)
    }

    /// Whether the coefficients have pulled the rows' links as far apart as separation does. Out
    /// there the curvature is lost in rounding, so the length of a step no longer shows it.
    fn is_far_out(&self, fit: &Fit) -> bool {
        let fitted = || fit.link.iter().zip(self.offset).map(|(link, offset)| link - offset);
        let least = fitted().fold(f64::INFINITY, f64::min);
        fit.loss.is_finite() && fitted().any(|link| link - least > RUNAWAY_SPREAD)
    }

    fn free_pairs<'b>(&'b self, values: &'b [f64]) -> impl Iterator<Item = (usize, f64)> + 'b {
        self.free.iter().copied().zip(values.iter().copied())
    }

    fn evaluate(&self, free: Vec<f64>, link: Vec<f64>) -> Fit {
        let mut residual = vec![0.0; link.len()];
        let loss = self.loss.evaluate(&link, &mut residual);
        Fit { free, link, residual, loss, decrement: 0.0, settled: false, runs_away: false }
    }

    /// The longest of the halved steps that does not raise the loss beyond rounding.
    fn descend(&self, fit: &Fit, step: &[f64], link_step: &[f64]) -> Option<Fit> {
        let ceiling = fit.loss * (1.0 + 1e-12) + self.loss.resolution();
        if !self.signs.is_empty() {
            return self.bounded_trials(fit, step).find(|trial| trial.loss <= ceiling);
        }
        halvings(1.0)
            .map(|length| {
                let (mut free, mut link) = (fit.free.clone(), fit.link.clone());
                add_scaled(&mut free, length, step);
                add_scaled(&mut link, length, link_step);
                self.evaluate(free, link)
            })
            .find(|trial| trial.loss <= ceiling)
    }
}

fn halvings(first: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(first), |length| Some(0.5 * length)).take(MAX_HALVINGS)
}
