//! Solves at one lambda: alternates between a working set and a check of every group.

use super::hessian::Hessian;
use super::iterate::Iterate;
use super::newton::{Goal, Newton, Patience};
use super::working_set::{WorkingSet, GROUP_MARGINS};
use crate::design::Sketch;
use crate::linalg::{difference, max_abs, norm};
use crate::model::certificate::Certificate;
use crate::model::latent::Latent;
use crate::model::penalty::Penalty;
use crate::run::memo::Memo;
use crate::smooth::{Fit, Smooth};
use crate::Result;

/// Relative differences below this are rounding.
pub const ROUNDING: f64 = 1e-12;
/// Rounds without progress after which rounding is taken to have won.
const MAX_IDLE_ROUNDS: usize = 5;
const MAX_HALVINGS: usize = 40;
/// A quadratic model of another loss is solved only until its gap has fallen to this share.
const MODEL_ACCURACY: f64 = 0.02;
/// Steps on one working set go on while each cuts its gap to this share.
const MIN_GAIN: f64 = 0.3;
/// The Hessian of such a loss is taken again once any row's link has moved this far, or all have
/// in the root mean square.
const MAX_DRIFT: f64 = 1.0;
const MAX_MEAN_DRIFT: f64 = 0.15;
/// The sketch is of use while some working column's gradient is this many times its error.
const MIN_CONTRAST: f64 = 3.0;

/// Latent vectors with their fit and their gradient `X'r`.
#[derive(Clone)]
pub struct State {
    pub lambda: f64,
    pub latent: Latent,
    pub fit: Fit,
    pub gradient: Vec<f64>,
    /// The gradient is exact for the working columns that have kept their places since the
    /// Hessian's clock read this. Elsewhere it may be a bound or a guess.
    pub exact_at: u64,
}

impl State {
    fn objective(&self, penalty: &Penalty) -> f64 {
        self.fit.loss + self.lambda * penalty.value(&self.latent)
    }

    /// Moves to `latent`, or as far towards it as lowers the objective. Says whether it got there.
    fn approach(
        &mut self,
        smooth: &Smooth,
        penalty: &Penalty,
        mut latent: Latent,
        goal: f64,
    ) -> Result<bool> {
        // Close to the optimum, a step can close the gap and yet raise the objective a trifle.
        let ceiling = self.objective(penalty) * (1.0 + ROUNDING) + 0.1 * goal;
        for halvings in 0..MAX_HALVINGS {
            let fit = smooth.fit(&latent.coefficients(), &self.fit.free)?;
            if smooth.is_quadratic() || fit.loss + self.lambda * penalty.value(&latent) <= ceiling {
                (self.latent, self.fit, self.exact_at) = (latent, fit, 0);
                return Ok(halvings == 0);
            }
            latent = self.latent.towards(&latent, 0.5);
        }
        Ok(false)
    }
}

pub struct Refined {
    pub gap: f64,
    pub is_solved: bool,
    pub iterations: usize,
}

/// The work that carries over from one lambda to the next.
pub struct Refiner<'a> {
    smooth: &'a Smooth<'a>,
    hessian: Hessian<'a>,
    /// The fit at which the Hessian was taken.
    anchor: Fit,
    newton: Newton<'a>,
    has_missed_groups: bool,
    memo: Option<&'a Memo<'a>>,
}

impl<'a> Refiner<'a> {
    pub fn new(smooth: &'a Smooth<'a>, fit: &Fit, memo: Option<&'a Memo>) -> Result<Self> {
        let (hessian, newton) = (Hessian::new(smooth, fit)?, Newton::new(smooth.monitor));
        Ok(Self { smooth, hessian, anchor: fit.clone(), newton, has_missed_groups: false, memo })
    }

    /// Improves `state`, whose gradient need only be a guess, until it meets the goal or cannot.
    /// Returns how that ended.
    pub fn refine(&mut self, penalty: &Penalty, state: &mut State, goal: Goal) -> Result<Refined> {
        let (mut patience, mut least_objective) = (Patience::new(), f64::INFINITY);
        // Each round after the first must cut the gap of its own model to this share at least.
        let mut demand = f64::INFINITY;
        let (mut iterations, mut is_slow) = (0, false);
        loop {
            if iterations < goal.max_iterations {
                self.follow_curvature(&state.fit, is_slow)?;
                self.newton.is_wary = is_slow;
                let remaining = Goal { max_iterations: goal.max_iterations - iterations, ..goal };
                iterations += self.improve(penalty, state, remaining, demand)?;
            }
            // The null model comes with its exact gradient.
            if goal.max_iterations > 0 || !state.latent.entries().is_empty() {
                self.update_gradient(state, is_slow || iterations >= goal.max_iterations)?;
            }
            let Certificate { gap, violation } = Certificate::new(
                self.smooth,
                penalty,
                state.lambda,
                &state.latent,
                &state.fit,
                &state.gradient,
            );
            let objective = state.objective(penalty);
            is_slow = patience.record(gap, objective < least_objective * (1.0 - ROUNDING)) > 0.5;
            let is_solved = gap <= goal.gap || violation < goal.slack;
            if is_solved || iterations >= goal.max_iterations || patience.idle >= MAX_IDLE_ROUNDS {
                return Ok(Refined { gap, is_solved, iterations });
            }
            // The model of a sum of squares is exact, so only its working set can have fallen short.
            self.has_missed_groups |= self.smooth.is_quadratic();
            least_objective = least_objective.min(objective);
            demand = if is_slow { 0.1 * demand.min(0.1) } else { 0.1 };
        }
    }

    fn follow_curvature(&mut self, fit: &Fit, insist: bool) -> Result<()> {
        let is_near = || {
            let drift = difference(&fit.link, &self.anchor.link);
            max_abs(&drift) <= MAX_DRIFT
                && norm(&drift) <= MAX_MEAN_DRIFT * (drift.len() as f64).sqrt()
                && self.smooth.movable(fit) == self.smooth.movable(&self.anchor)
        };
        if self.smooth.is_quadratic() || !insist && is_near() {
            return Ok(());
        }
        self.anchor.clone_from(fit);
        self.hessian.move_to(self.smooth, fit)
    }

    /// Solves on a fresh working set. A loss that is not quadratic takes proximal Newton steps, for as
    /// long as the same Hessian makes them gain much.
    fn improve(
        &mut self,
        penalty: &Penalty,
        state: &mut State,
        mut goal: Goal,
        demand: f64,
    ) -> Result<usize> {
        let (smooth, hessian) = (self.smooth, &mut self.hessian);
        let margin = GROUP_MARGINS[usize::from(self.has_missed_groups)];
        let (set, values) = WorkingSet::select(
            penalty,
            state.lambda,
            &state.latent,
            &state.gradient,
            margin,
            hessian,
        )?;
        self.newton.change_set();
        let u = set.spread(&working_gradient(smooth, hessian, state));
        let mut point = Iterate::new(values, u, state.fit.loss);
        let mut first_gap = point.gap(&set).abs();
        goal.gap = goal.gap.max(goal.slack * set.penalty(&point.values));
        // A little is kept in hand, for the rounding between the model and the check.
        let asked = goal.gap;
        goal.gap = (0.99 * goal.gap).min(demand * first_gap).max(f64::EPSILON * state.fit.loss);
        let accuracy = if smooth.is_quadratic() { 0.0 } else { MODEL_ACCURACY.min(demand) };
        let mut iterations = 0;
        loop {
            let part = Goal {
                gap: goal.gap.max(accuracy * first_gap),
                max_iterations: goal.max_iterations - iterations,
                ..goal
            };
            let (end, steps) = self.newton.minimise(hessian, &set, point, part)?;
            iterations += steps;
            let is_whole = state.approach(smooth, penalty, set.latent(&end.values), asked)?;
            if smooth.is_quadratic() || !is_whole || iterations >= goal.max_iterations {
                return Ok(iterations);
            }
            let u = set.spread(&working_gradient(smooth, hessian, state));
            let values = end.values.iter().enumerate().map(|(slot, &v)| set.allowed(slot, v));
            point = Iterate::new(values.collect(), u, state.fit.loss);
            let gap = point.gap(&set);
            if !(goal.gap..MIN_GAIN * first_gap).contains(&gap) {
                return Ok(iterations);
            }
            first_gap = gap;
        }
    }

    /// Finds `X'r`. Unless it must be `exact`, a bound on its magnitude may stand in away from the
    /// working columns, which can only overstate the gap.
    pub fn update_gradient(&self, state: &mut State, exact: bool) -> Result<()> {
        let (smooth, design) = (self.smooth, self.smooth.design);
        let sketch = match self.memo.filter(|_| !exact) {
            Some(memo) => memo.recall(
                "sketch",
                || Sketch::new(design, smooth.monitor),
                |sketch| sketch.as_ref().map_or(0, Sketch::bytes),
            )?,
            None => Default::default(),
        };
        let bounds = Option::as_ref(&sketch).and_then(|sketch| {
            let (columns, known) =
                (self.hessian.columns(), working_gradient(smooth, &self.hessian, state));
            let blur = MIN_CONTRAST * Sketch::PRECISION * norm(&state.fit.residual);
            let is_clear =
                |(&j, u): (&usize, &f64)| u.abs() > blur * design.usual_squared_norm(j).sqrt();
            (columns.is_empty() || columns.iter().zip(&known).any(is_clear)).then(|| {
                let mut bounds = sketch.bound_dots(&state.fit.residual, &columns);
                columns.iter().zip(known).for_each(|(&j, u)| bounds[j] = u);
                bounds
            })
        });
        state.gradient = bounds.map_or_else(|| smooth.gradient(&state.fit), Ok)?;
        state.exact_at = self.hessian.clock();
        Ok(())
    }
}

/// The exact gradient at each place of the Hessian, which `state` then holds too.
fn working_gradient(smooth: &Smooth, hessian: &Hessian, state: &mut State) -> Vec<f64> {
    let columns = hessian.columns();
    let is_unknown = |at: &usize| !hessian.is_unchanged(at % hessian.size(), state.exact_at);
    let unknown: Vec<usize> = (0..columns.len()).filter(is_unknown).map(|at| columns[at]).collect();
    let products = smooth.design.dots(unknown.iter().copied(), &state.fit.residual);
    unknown.into_iter().zip(products).for_each(|(j, product)| state.gradient[j] = product);
    state.exact_at = hessian.clock();
    columns.iter().map(|&j| state.gradient[j]).collect()
}
