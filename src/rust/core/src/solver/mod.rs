//! The certified solver. From the outside in:
//!
//! 1. This module follows the path, and guesses each solution from the last two.
//! 2. `refine` picks a working set, solves on it, and checks the duality gap on all groups.
//! 3. `newton` minimises the quadratic model on the working set.
//! 4. `direct` or `iterative` computes each Newton step. `descent` is tried before the second.
//!
//! Only the check in step 2 decides what a fit claims, so no heuristic below it can make a claim
//! false.

mod compress;
mod descent;
mod direct;
mod directions;
mod envelope;
mod factor;
mod gradient;
mod hessian;
mod iterate;
mod iterative;
mod newton;
mod nonnegative;
mod refine;
mod row_sum;
mod state;
mod working_set;

pub use compress::{compress, Compressed};
use newton::Goal;
use refine::{Refined, Refiner};
use state::{State, ROUNDING};

use crate::linalg::towards;
use crate::model::latent::Latent;
use crate::model::penalty::Penalty;
use crate::model::solving::{Bookmark, PathSolver, Settings, Solution, Start, Status};
use crate::run::memo::Memo;
use crate::smooth::Smooth;
use crate::Result;

/// A fall in lambda by more than this factor is taken in stages.
const STAGE_RATIO: f64 = 0.6;
/// The gap that is enough for such a stage, as a share of the loss.
const STAGE_TOL: f64 = 1e-3;
/// Below this share of lambda_max, the penalty is lost in the rounding of the gradient, and further
/// stages would only cost time.
const LAST_STAGE: f64 = 1e-13;
/// How far the line through two solutions is followed, in units of the distance between them.
const MAX_EXTRAPOLATION: f64 = 2.0;

/// Minimises the objective to a given duality gap, along a path.
pub struct ExactSolver<'a> {
    smooth: &'a Smooth<'a>,
    start: &'a Start,
    settings: Settings,
    refiner: Refiner<'a>,
    /// The lambda at which the path left the null model.
    lambda_max: f64,
    last: Option<State>,
    before_last: Option<State>,
}

impl<'a> ExactSolver<'a> {
    /// Starts at the null model. Given the `memo` of its design, it may use a sketch of that.
    pub fn new(
        smooth: &'a Smooth<'a>,
        start: &'a Start,
        settings: Settings,
        memo: Option<&'a Memo>,
    ) -> Result<Self> {
        let refiner = Refiner::new(smooth, &start.fit, memo)?;
        Ok(Self {
            smooth,
            start,
            settings,
            refiner,
            lambda_max: 0.0,
            last: None,
            before_last: None,
        })
    }

    fn null_state(&mut self, penalty: &Penalty) -> State {
        let Start { fit, gradient } = self.start;
        self.lambda_max = penalty.dual_norm(gradient, 0.0);
        self.before_last = None;
        State {
            lambda: self.lambda_max,
            latent: Latent::default(),
            fit: fit.clone(),
            gradient: gradient.clone(),
            exact_at: 0,
        }
    }

    /// Continues the line through the last two solutions.
    fn guess(&self, last: &State, lambda: f64) -> Result<State> {
        let unmoved = || Ok(State { lambda, ..last.clone() });
        let Some(earlier) = &self.before_last else { return unmoved() };
        let (smooth, design) = (self.smooth, self.smooth.design);
        let linear = (lambda - last.lambda) / (earlier.lambda - last.lambda);
        // A gradient falls with lambda. Where that takes an exponential, the link follows its log.
        let step = match smooth.loss.as_gaussian() {
            Some(_) => linear,
            None => (lambda / last.lambda).ln() / (earlier.lambda / last.lambda).ln(),
        };
        if !(-MAX_EXTRAPOLATION..0.0).contains(&step) {
            return unmoved();
        }
        let mut fit = smooth.interpolate(&last.fit, &earlier.fit, step)?;
        let mut latent = last.latent.towards(&earlier.latent, step);
        // Only a sum of squares has a gradient that follows the line exactly.
        let mut exact_at = if smooth.is_quadratic() { earlier.exact_at } else { 0 };
        if design.has_signs() && latent.discard(|e| e.value * design.sign(e.column as usize) < 0.0)
        {
            (fit, exact_at) = (smooth.fit(&latent.coefficients(), &fit.free)?, 0);
        }
        if fit.loss <= self.start.fit.loss {
            let gradient = towards(&last.gradient, &earlier.gradient, linear);
            return Ok(State { lambda, latent, fit, gradient, exact_at });
        }
        unmoved()
    }

    /// Moves from `last` to `lambda`.
    fn step(
        &mut self,
        penalty: &Penalty,
        last: State,
        lambda: f64,
        goal: Goal,
    ) -> Result<(State, Refined)> {
        let mut state = self.guess(&last, lambda)?;
        let refined = self.refiner.refine(penalty, &mut state, goal)?;
        self.before_last = Some(last);
        Ok((state, refined))
    }
}

impl PathSolver for ExactSolver<'_> {
    fn resume(&mut self, bookmark: &Bookmark) -> Result<()> {
        let Bookmark { lambda, latent } = bookmark.clone();
        let fit = self.smooth.fit_from_null(&latent.coefficients(), &self.start.fit)?;
        let state = State { lambda, latent, fit, gradient: Vec::new(), exact_at: 0 };
        self.refiner.update_gradient(self.last.insert(state), false).map(drop)
    }

    fn solve(&mut self, penalty: &Penalty, lambda: f64) -> Result<Solution> {
        let is_null = !penalty.is_violated(&self.start.gradient, lambda * (1.0 + ROUNDING));
        let mut last = match self.last.take() {
            Some(last) if !is_null && !last.latent.entries().is_empty() => last,
            _ => self.null_state(penalty),
        };
        let budget = if is_null { 0 } else { self.settings.max_iterations };
        let (slack, mut iterations) = (self.settings.slack, 0);
        // Half of the iterations are saved for the point that was asked for.
        while last.lambda * STAGE_RATIO > lambda.max(LAST_STAGE * self.lambda_max)
            && iterations < budget / 2
        {
            let stage = last.lambda * STAGE_RATIO;
            let max_iterations = budget / 2 - iterations;
            let goal = Goal { gap: STAGE_TOL * last.fit.loss, slack, max_iterations };
            let (state, refined) = self.step(penalty, last, stage, goal)?;
            (last, iterations) = (state, iterations + refined.iterations);
        }
        let null_loss = self.start.fit.loss;
        let goal =
            Goal { gap: self.settings.tol * null_loss, slack, max_iterations: budget - iterations };
        let (state, refined) = self.step(penalty, last, lambda, goal)?;
        let State { latent, fit, .. } = self.last.insert(state).clone();
        let (gap, iterations) = (refined.gap / null_loss, iterations + refined.iterations);
        let status = Status::of_iteration(refined.is_solved, !is_null && iterations >= budget);
        Ok(Solution { latent, fit, gap: Some(gap), status, iterations })
    }
}
