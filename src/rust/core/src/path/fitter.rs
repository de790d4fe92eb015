//! Turns a plan into fitted points: finds lambda_max, runs a solver, and undoes the scaling.

use std::sync::Arc;

use super::{Lambdas, Path, PathPlan, Point};
use crate::dppa::{DoublyProjected, Duplication, Dykstra, Pocs};
use crate::linalg::norm;
use crate::model::latent::{Entry, Latent};
use crate::model::penalty::Penalty;
use crate::model::problem::Problem;
use crate::model::solving::{Algorithm, Bookmark, PathSolver, Settings, Solution, Start, Status};
use crate::run::error::require;
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::smooth::Smooth;
use crate::solver::{compress, Compressed, ExactSolver};
use crate::Result;

/// The default path ends once this share of the deviance is explained.
const SATURATED: f64 = 0.999;
/// A path that leaves a bookmark is expected to have at least this many points in all.
const POINTS_OF_SEARCH: usize = 20;

/// Fits the paths of one problem.
pub struct PathFitter<'a> {
    problem: &'a Problem<'a>,
    settings: Settings,
    monitor: &'a Monitor,
    compressed: Arc<Option<Compressed>>,
}

impl<'a> PathFitter<'a> {
    /// Does the work that the `plans` share.
    pub fn new(
        problem: &'a Problem,
        settings: Settings,
        plans: &[PathPlan],
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let points = |plan: &PathPlan| match &plan.lambdas {
            Lambdas::Given(lambdas) if plan.resume.is_some() => lambdas.len().max(POINTS_OF_SEARCH),
            Lambdas::Given(lambdas) => lambdas.len().max(plan.mixes.len()),
            Lambdas::Default { count, .. } => *count,
        };
        let is_plain = problem.design.responses() == 1 && !problem.design.has_signs();
        require(
            is_plain || settings.algorithm == Algorithm::Exact,
            "Several responses and sign constraints need `algorithm = \"exact\"`.",
        )?;
        let compressed = match settings.algorithm {
            Algorithm::Exact => compress(problem, plans.iter().map(points).sum(), monitor)?,
            _ => Arc::default(),
        };
        Ok(Self { problem, settings, monitor, compressed })
    }

    /// Fits one path.
    pub fn fit(&self, plan: &PathPlan) -> Result<Path> {
        require(!plan.mixes.is_empty(), "A path needs a mixing parameter.")?;
        let lambda_max = match (&plan.resume, &plan.lambdas) {
            (Some(_), Lambdas::Given(_)) => f64::NAN,
            _ => self.lambda_max(plan.mixes[0])?,
        };
        let lambdas = match plan.lambdas {
            Lambdas::Given(ref lambdas) => lambdas.clone(),
            Lambdas::Default { .. } if lambda_max == 0.0 => vec![0.0],
            Lambdas::Default { count, min_ratio, .. } => {
                let last = (count.max(2) - 1) as f64;
                (0..count).map(|k| lambda_max * min_ratio.powf(k as f64 / last)).collect()
            }
        };
        require(!lambdas.is_empty(), "A path needs a lambda.")?;
        let count = lambdas.len().max(plan.mixes.len());
        let planned: Vec<(f64, f64)> = (0..count)
            .map(|k| (plan.mixes[k % plan.mixes.len()], lambdas[k % lambdas.len()]))
            .collect();
        let mut path = Path { lambda_max, points: Vec::new(), bookmark: plan.resume.clone() };
        // Groups cost nothing only at lambda 0 or at an end of the mix, and then their columns join
        // the null model. One solver serves each run of points that share a null model.
        let class = |&(mix, lambda): &(f64, f64)| {
            (lambda == 0.0, self.problem.tau.contains(&0.0).then_some((mix == 0.0, mix == 1.0)))
        };
        for run in planned.chunk_by(|a, b| class(a) == class(b)) {
            if !self.fit_run(run, plan, &mut path)? {
                break;
            }
        }
        Ok(path)
    }

    fn lambda_max(&self, mix: f64) -> Result<f64> {
        let (penalty, released) = self.penalty(mix, 1.0);
        self.with_null_model(&released, |smooth, start| {
            Ok(self.solver(smooth, start)?.lambda_max(&penalty, start))
        })
    }

    fn penalty(&self, mix: f64, lambda: f64) -> (Penalty<'a>, Vec<(u32, u32)>) {
        let mut penalty =
            Penalty::new(self.settings.penalty, mix, &self.problem.groups, &self.problem.tau);
        let released = penalty.release_costless(lambda);
        (penalty, released)
    }

    /// Calls `work` with the null model in which the `released` columns are free as well.
    fn with_null_model<T>(
        &self,
        released: &[(u32, u32)],
        work: impl for<'s> FnOnce(&'s Smooth<'s>, &'s Start) -> Result<T>,
    ) -> Result<T> {
        let problem = self.problem;
        // The first response's columns stand for their predictors.
        let columns = released.iter().map(|&(column, _)| column as usize);
        let free = problem.free_with(columns.filter(|&j| j < problem.removed.len()));
        // Compression squares the condition number, which only a penalty makes harmless.
        let small = Option::as_ref(&self.compressed).filter(|_| released.is_empty());
        let smooth = match small {
            Some(small) => {
                Smooth::new(&small.design, &small.loss, &small.offset, &small.free, self.monitor)?
            }
            None => {
                Smooth::new(&problem.design, &*problem.loss, &problem.offset, &free, self.monitor)?
            }
        };
        if !released.is_empty() {
            return work(&smooth, &self.null_model(&smooth)?);
        }
        let name = if small.is_some() { "compressed null model" } else { "null model" };
        let bytes =
            |start: &Start| size_of_val(&start.gradient[..]) + 2 * size_of_val(&start.fit.link[..]);
        let start = problem.memo.recall(name, || self.null_model(&smooth), bytes)?;
        work(&smooth.loosened(self.settings.slack), &start)
    }

    fn null_model(&self, smooth: &Smooth) -> Result<Start> {
        let fit = self.problem.null_fit(smooth)?;
        let mut gradient = smooth.design.usable(&smooth.gradient(&fit)?).into_owned();
        let rounding = 1e-14 * norm(&fit.residual);
        let is_noise =
            |(j, u): (usize, &f64)| u.abs() <= rounding * smooth.design.squared_norm(j).sqrt();
        if gradient.iter().enumerate().all(is_noise) {
            gradient.fill(0.0);
        }
        Ok(Start { gradient, fit })
    }

    /// Adds the points of `run`, and says whether the path goes on.
    fn fit_run(&self, run: &[(f64, f64)], plan: &PathPlan, path: &mut Path) -> Result<bool> {
        let (mut mix, first_lambda) = run[0];
        let (mut penalty, released) = self.penalty(mix, first_lambda);
        self.with_null_model(&released, |smooth, start| {
            let mut solver = self.solver(smooth, start)?;
            if let Some(bookmark) = path.bookmark.as_ref().filter(|mark| mark.lambda > 0.0) {
                solver.resume(bookmark)?;
            }
            for &(next_mix, lambda) in run {
                self.monitor.check()?;
                if next_mix != mix {
                    (mix, penalty) = (next_mix, self.penalty(next_mix, lambda).0);
                }
                let mut solution = if lambda == 0.0 || start.fit.loss <= smooth.loss.resolution() {
                    self.null_solution(start)
                } else {
                    solver.solve(&penalty, lambda)?
                };
                solution.status = overall_status(&solution, start);
                let saturated = solution.fit.loss <= (1.0 - SATURATED) * start.fit.loss;
                memory::ensure_available(solution.latent.entries().len() * 4 * size_of::<Entry>())?;
                if let Some(bookmark) = &mut path.bookmark {
                    *bookmark = Bookmark { lambda, latent: solution.latent.clone() };
                }
                let mut point =
                    Point::new(self.problem, (mix, lambda), smooth.free, &released, solution);
                if !self.settings.keep_latent {
                    point.latent = Latent::default();
                }
                let p = self.problem.removed.len();
                let is_last = saturated && matches!(plan.lambdas, Lambdas::Default { .. })
                    || point.beta.len() > plan.max_nonzero
                        && point.predictors(p).len() > plan.max_nonzero;
                path.points.push(point);
                if is_last {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    fn solver<'s>(
        &'s self,
        smooth: &'s Smooth<'s>,
        start: &'s Start,
    ) -> Result<Box<dyn PathSolver + 's>> {
        match self.settings.algorithm {
            Algorithm::Exact => {
                let memo = self.compressed.is_none().then_some(&self.problem.memo);
                Ok(Box::new(ExactSolver::new(smooth, start, self.settings, memo)?))
            }
            Algorithm::Pocs => {
                Ok(Box::new(DoublyProjected::new(smooth, start, self.settings, Pocs)?))
            }
            Algorithm::Dykstra => Ok(Box::new(DoublyProjected::new(
                smooth,
                start,
                self.settings,
                Dykstra::default(),
            )?)),
            Algorithm::Duplication => {
                Ok(Box::new(Duplication::new(smooth, start, self.settings, &self.problem.groups)?))
            }
        }
    }

    /// The solution when no penalised coefficient can help. Its gap is the Newton decrement.
    fn null_solution(&self, start: &Start) -> Solution {
        let scale = self.problem.intercept_only_loss;
        let gap =
            if scale > self.problem.loss.resolution() { start.fit.decrement / scale } else { 0.0 };
        Solution {
            latent: Latent::default(),
            fit: start.fit.clone(),
            gap: Some(gap),
            status: if gap <= self.settings.tol { Status::Solved } else { Status::Stalled },
            iterations: 0,
        }
    }
}

/// The solver's status, unless the free coefficients fell short.
///
/// Only the null model can show that there is no finite minimum: whether the free columns separate
/// the outcomes does not depend on what the penalised ones add to the link.
fn overall_status(solution: &Solution, start: &Start) -> Status {
    match (Status::of_free_coefficients(&start.fit), solution.status) {
        (Status::Solved, Status::Solved) if !solution.fit.settled => Status::Stalled,
        (Status::Solved, of_solver) => of_solver,
        (of_null_model, _) => of_null_model,
    }
}
