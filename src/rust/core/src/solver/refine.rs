//! Solves at one lambda: alternates between a working set and a check of every group.

use super::gradient::{self, working_gradient};
use super::hessian::Hessian;
use super::iterate::Iterate;
use super::newton::{Goal, Newton, Patience};
use super::state::{State, ROUNDING};
use super::working_set::WorkingSet;
use crate::linalg::{difference, max_abs, norm};
use crate::model::certificate::Certificate;
use crate::model::penalty::Penalty;
use crate::run::memo::Memo;
use crate::smooth::{Fit, Smooth};
use crate::Result;

/// Rounds without progress after which rounding is taken to have won.
const MAX_IDLE_ROUNDS: usize = 5;
/// A quadratic model of another loss is solved only until its gap has fallen to this share.
const MODEL_ACCURACY: f64 = 0.02;
/// Steps on one working set go on while each cuts its gap to this share.
const MIN_GAIN: f64 = 0.3;
/// The Hessian of such a loss is taken again once any row's link has moved this far. A fit with
/// slack takes fewer steps, so it lets a few rows go further, and limits their root mean square.
const MAX_DRIFT: f64 = 0.4;
const MAX_DRIFT_WITH_SLACK: f64 = 1.0;
const MAX_MEAN_DRIFT: f64 = 0.15;

/// How a point ended: its duality gap, whether it met the goal, and the Newton steps taken.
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
    memo: Option<&'a Memo<'a>>,
}

impl<'a> Refiner<'a> {
    pub fn new(smooth: &'a Smooth<'a>, fit: &Fit, memo: Option<&'a Memo>) -> Result<Self> {
        let (hessian, newton) = (Hessian::new(smooth, fit)?, Newton::new(smooth.monitor));
        Ok(Self { smooth, hessian, anchor: fit.clone(), newton, memo })
    }

    /// Improves `state`, whose gradient need only be a guess, until it meets the goal or cannot.
    pub fn refine(&mut self, penalty: &Penalty, state: &mut State, goal: Goal) -> Result<Refined> {
        let (mut patience, mut least_objective) = (Patience::new(), f64::INFINITY);
        // Each round after the first must cut the gap of its own model to this share at least.
        let mut demand = f64::INFINITY;
        let (mut iterations, mut is_slow) = (0, false);
        loop {
            if iterations < goal.max_iterations {
                self.follow_curvature(&state.fit, goal.slack, is_slow)?;
                self.newton.is_wary = is_slow;
                let remaining = Goal { max_iterations: goal.max_iterations - iterations, ..goal };
                iterations += self.improve(penalty, state, remaining, demand)?;
            }
            // The null model comes with its exact gradient.
            let is_known = goal.max_iterations == 0 && state.latent.entries().is_empty();
            let has_bounds = !is_known
                && self.update_gradient(state, is_slow || iterations >= goal.max_iterations)?;
            let certify = |State { lambda, latent, fit, gradient, .. }: &State| {
                let Certificate { gap, violation } =
                    Certificate::new(self.smooth, penalty, *lambda, latent, fit, gradient);
                (gap, gap <= goal.gap || violation < goal.slack)
            };
            let (mut gap, mut is_solved) = certify(state);
            if !is_solved && has_bounds && gradient::sharpen(&self.hessian, penalty, state) {
                (gap, is_solved) = certify(state);
            }
            let objective = state.objective(penalty);
            is_slow = patience.record(gap, objective < least_objective * (1.0 - ROUNDING)) > 0.5;
            if is_solved || iterations >= goal.max_iterations || patience.idle >= MAX_IDLE_ROUNDS {
                return Ok(Refined { gap, is_solved, iterations });
            }
            least_objective = least_objective.min(objective);
            demand = if is_slow { 0.1 * demand.min(0.1) } else { 0.1 };
        }
    }

    /// Finds `X'r`, and says whether bounds stand in for some of it, as they may unless `exact`.
    pub fn update_gradient(&self, state: &mut State, exact: bool) -> Result<bool> {
        gradient::update(self.smooth, &self.hessian, self.memo.filter(|_| !exact), state)
    }

    fn follow_curvature(&mut self, fit: &Fit, slack: f64, insist: bool) -> Result<()> {
        let is_near = || {
            let drift = difference(&fit.link, &self.anchor.link);
            let is_loose =
                slack > 0.0 && norm(&drift) <= MAX_MEAN_DRIFT * (drift.len() as f64).sqrt();
            max_abs(&drift) <= if is_loose { MAX_DRIFT_WITH_SLACK } else { MAX_DRIFT }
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
        let (set, values) =
            WorkingSet::select(penalty, state.lambda, &state.latent, &state.gradient, hessian)?;
        self.newton.change_set();
        let u = set.spread(&working_gradient(hessian, state));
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
            let u = set.spread(&working_gradient(hessian, state));
            let values = end.values.iter().enumerate().map(|(slot, &v)| set.allowed(slot, v));
            point = Iterate::new(values.collect(), u, state.fit.loss);
            let gap = point.gap(&set);
            if !(goal.gap..MIN_GAIN * first_gap).contains(&gap) {
                return Ok(iterations);
            }
            first_gap = gap;
        }
    }
}
