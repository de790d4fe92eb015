//! The certified solver.

mod compress;
mod direct;
mod envelope;
mod hessian;
mod iterative;
mod newton;
mod nonnegative;
mod working_set;

pub use compress::{compress, Compressed};

use hessian::Hessian;
use newton::{Goal, Iterate, Newton};
use working_set::WorkingSet;

use crate::certificate::duality_gap;
use crate::latent::Latent;
use crate::linalg::add_scaled;
use crate::path::{PathSolver, Settings, Solution, Start};
use crate::penalty::Penalty;
use crate::smooth::{Fit, Smooth};
use crate::Result;

thread_local! { static COUNTS: std::cell::RefCell<[usize; 5]> = const { std::cell::RefCell::new([0; 5]) }; }
fn count(k: usize) {
    COUNTS.with_borrow_mut(|c| c[k] += 1);
}
fn tune(name: &'static str, default: f64) -> f64 {
    thread_local! { static SET: Vec<(String, f64)> = std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_owned(), v.parse().ok()?))).collect(); }
    SET.with(|s| s.iter().find(|(k, _)| k == name).map_or(default, |x| x.1))
}
impl Drop for ExactSolver<'_> {
    fn drop(&mut self) {
        let c = COUNTS.take();
        if tune("COUNT", 0.0) > 0.0 && c[0] > 0 {
            eprint!("[newton {} rounds {} cg {} qp {} x {}] ", c[0], c[1], c[2], c[3], c[4]);
        }
    }
}

/// A fall in lambda by more than this factor is taken in stages.
const STAGE_RATIO: f64 = 0.6;
/// The gap that is enough for such a stage, as a share of the loss.
const STAGE_TOL: f64 = 1e-3;
/// Relative differences below this are rounding.
const ROUNDING: f64 = 1e-12;
const MAX_HALVINGS: usize = 40;
/// Rounds without progress after which rounding is taken to have won.
const MAX_IDLE_ROUNDS: usize = 5;

/// Latent vectors with their fit and their gradient `X'r`.
#[derive(Clone)]
struct State {
    lambda: f64,
    latent: Latent,
    fit: Fit,
    gradient: Vec<f64>,
}

/// Minimises the objective to a given duality gap, along a path.
pub struct ExactSolver<'a> {
    smooth: &'a Smooth<'a>,
    start: &'a Start,
    settings: Settings,
    hessian: Hessian<'a>,
    newton: Newton<'a>,
    /// The last two solutions, from which the next is extrapolated.
    last: Option<State>,
    before_last: Option<State>,
}

impl PathSolver for ExactSolver<'_> {
    fn solve(&mut self, penalty: &Penalty, lambda: f64) -> Result<Solution> {
        let lambda_max = penalty.dual_norm(&self.start.gradient, lambda);
        let is_null = lambda_max <= lambda * (1.0 + ROUNDING);
        if self.last.is_none() || is_null {
            let Start { fit, gradient } = self.start;
            self.before_last = None;
            self.last = Some(State {
                lambda: if is_null { lambda } else { lambda_max },
                latent: Latent::default(),
                fit: fit.clone(),
                gradient: gradient.clone(),
            });
        }
        let mut iterations = 0;
        loop {
            let last = self.last.take().expect("set above, and after each stage");
            let stage = lambda.max(last.lambda * STAGE_RATIO);
            let tolerance = self.settings.tol * self.start.fit.loss;
            // Once the loss is under the tolerance, more stages would only cost time.
            let stage = if last.fit.loss < tolerance * 1e-3 { lambda } else { stage };
            let goal = Goal {
                gap: if stage > lambda { STAGE_TOL * last.fit.loss } else { tolerance },
                max_iterations: if is_null { 0 } else { self.settings.max_iterations - iterations },
            };
            let guess = self.extrapolate(&last, stage)?;
            let (state, gap, used) = self.refine(penalty, guess, &goal)?;
            iterations += used;
            self.before_last = Some(last);
            let state = self.last.insert(state);
            if stage == lambda {
                let (latent, fit) = (state.latent.clone(), state.fit.clone());
                let gap = gap / self.start.fit.loss;
                return Ok(Solution {
                    latent,
                    fit,
                    gap: Some(gap),
                    converged: gap <= self.settings.tol,
                    iterations,
                });
            }
        }
    }
}

impl<'a> ExactSolver<'a> {
    /// Starts at the null model.
    pub fn new(smooth: &'a Smooth<'a>, start: &'a Start, settings: Settings) -> Result<Self> {
        let hessian = Hessian::new(smooth, &start.fit.link)?;
        Ok(Self {
            smooth,
            start,
            settings,
            hessian,
            newton: Newton::new(smooth.monitor),
            last: None,
            before_last: None,
        })
    }

    fn fit(&self, latent: &Latent, near: &Fit) -> Result<Fit> {
        self.smooth.fit(&latent.coefficients(self.smooth.design.ncols()), &near.free)
    }

    /// Continues the line through the last two solutions. The gradient is only a guess, unless the
    /// loss is quadratic.
    fn extrapolate(&self, last: &State, lambda: f64) -> Result<State> {
        if let Some(earlier) = &self.before_last {
            let step = (lambda - last.lambda) / (earlier.lambda - last.lambda);
            if (-2.0..0.0).contains(&step) {
                let latent = last.latent.towards(&earlier.latent, step);
                let fit = self.fit(&latent, &last.fit)?;
                let mut gradient = last.gradient.clone();
                add_scaled(&mut gradient, -step, &last.gradient);
                add_scaled(&mut gradient, step, &earlier.gradient);
                if fit.loss <= self.start.fit.loss {
                    return Ok(State { lambda, latent, fit, gradient });
                }
            }
        }
        Ok(State { lambda, ..last.clone() })
    }

    /// Alternates between solving on a working set and checking on all groups. Returns the state,
    /// its gap and the Newton steps taken.
    fn refine(
        &mut self,
        penalty: &Penalty,
        mut state: State,
        goal: &Goal,
    ) -> Result<(State, f64, usize)> {
        let (mut iterations, mut idle, mut reduction) = (0, 0, f64::INFINITY);
        let (mut least_gap, mut least_objective) = (f64::INFINITY, f64::INFINITY);
        self.newton.stiffness =
            (self.newton.stiffness * tune("CARRY", 1e-4)).max(tune("S0", 100.0));
        if tune("TRACE", 0.0) > 0.0 {
            eprintln!("lambda {}", state.lambda);
        }
        loop {
            if iterations < goal.max_iterations {
                let remaining =
                    Goal { gap: goal.gap, max_iterations: goal.max_iterations - iterations };
                iterations += self.improve(penalty, &mut state, remaining, reduction)?;
            }
            count(1);
            state.gradient = self.smooth.gradient(&state.fit);
            let gap = duality_gap(
                self.smooth,
                penalty,
                state.lambda,
                &state.latent,
                &state.fit,
                &state.gradient,
            );
            if tune("TRACE", 0.0) > 0.0 {
                eprintln!("  full gap {:.1e}", gap / goal.gap);
            }
            let objective = state.fit.loss + state.lambda * penalty.value(&state.latent);
            let progressed =
                gap < 0.9 * least_gap || objective < least_objective * (1.0 - ROUNDING);
            idle = if progressed { 0 } else { idle + 1 };
            reduction = if gap < 0.5 * least_gap { 0.1 } else { 0.1 * reduction.min(0.1) };
            (least_gap, least_objective) = (least_gap.min(gap), least_objective.min(objective));
            if gap <= goal.gap || iterations >= goal.max_iterations || idle >= MAX_IDLE_ROUNDS {
                return Ok((state, gap, iterations));
            }
        }
    }

    /// One proximal Newton step on a fresh working set, which for a quadratic loss solves on it.
    fn improve(
        &mut self,
        penalty: &Penalty,
        state: &mut State,
        mut goal: Goal,
        reduction: f64,
    ) -> Result<usize> {
        let quadratic = self.smooth.is_quadratic();
        if !quadratic {
            self.hessian.move_to(self.smooth, &state.fit.link)?;
        }
        let (set, values) = WorkingSet::select(
            penalty,
            state.lambda,
            &state.latent,
            &state.gradient,
            &mut self.hessian,
        )?;
        let u = set.spread(
            &self.smooth.design.dots(self.hessian.columns().iter().copied(), &state.fit.residual),
        );
        let point = Iterate { values, u, first_loss: state.fit.loss, loss_change: 0.0 };
        goal.gap *= tune("INNER", 0.8);
        if !quadratic {
            goal.gap = goal.gap.max(tune("FORCE", 0.02) * point.gap(&set));
        }
        goal.gap = goal.gap.min(reduction * point.gap(&set).abs()).max(1e-16 * self.start.fit.loss);
        let (end, iterations) = self.newton.minimise(&mut self.hessian, &set, point, &goal)?;

        let objective =
            |latent: &Latent, fit: &Fit| fit.loss + state.lambda * penalty.value(latent);
        let ceiling = objective(&state.latent, &state.fit) * (1.0 + ROUNDING);
        let mut latent = set.latent(&end.values);
        for _ in 0..MAX_HALVINGS {
            let fit = self.fit(&latent, &state.fit)?;
            if quadratic || objective(&latent, &fit) <= ceiling {
                (state.latent, state.fit) = (latent, fit);
                break;
            }
            latent = state.latent.towards(&latent, 0.5);
        }
        Ok(iterations)
    }
}
