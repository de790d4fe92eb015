//! Batches of fits: the folds, splits or subsamples of a study, spread over threads.

use rayon::prelude::*;

use super::relax::relax;
use super::{Path, PathFitter, PathPlan};
use crate::design::{range, Design, Matrix};
use crate::model::problem::{Model, Problem};
use crate::model::solving::Settings;
use crate::run::error::require;
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// Paths to fit on some rows of a model, and rows to predict from them.
#[derive(Debug, Clone)]
pub struct Job<'a> {
    /// The data and the model.
    pub model: Model<'a>,
    /// The training rows; all if `None`.
    pub rows: Option<Vec<usize>>,
    /// The rows to predict.
    pub test: Vec<usize>,
    /// How each point is solved.
    pub settings: Settings,
    /// The paths.
    pub plans: Vec<PathPlan>,
    /// Whether each point is also refitted without a penalty, on the predictors that it selects.
    pub relax: bool,
}

/// What one job found.
#[derive(Debug, Clone)]
pub struct Outcome {
    /// The weight of each group on the training rows.
    pub tau: Vec<f64>,
    /// The weighted standard deviation of each column.
    pub deviations: Vec<f64>,
    /// If the latent vectors are kept, the ends of each column that a path uses; NaN for the others.
    pub ranges: Vec<[f64; 2]>,
    /// The columns that left the groups.
    pub removed: Vec<usize>,
    /// The deviance of the intercept and offset alone.
    pub null_deviance: f64,
    /// Each path, with the linear predictor of the test rows at one point after another.
    pub paths: Vec<(Path, Vec<f64>)>,
    /// The same for each path's refit, if the job is relaxed.
    pub relaxed: Vec<(Path, Vec<f64>)>,
}

/// Runs the jobs in the current rayon pool, and reports each finished path to the monitor.
///
/// A path is the unit of work and runs on one thread, so the pool's size cannot change a result.
pub fn run_jobs(jobs: &[Job], monitor: &Monitor) -> Result<Vec<Outcome>> {
    jobs.par_iter().with_max_len(1).map(|job| job.run(monitor)).collect()
}

impl Job<'_> {
    fn run(&self, monitor: &Monitor) -> Result<Outcome> {
        monitor.check()?;
        let problem = Problem::new(&self.model, self.rows.as_deref(), monitor)?;
        require(
            self.test.iter().all(|&k| k < self.model.x.nrows()),
            "A test row is out of range.",
        )?;
        let fitter = PathFitter::new(&problem, self.settings, &self.plans, monitor)?;
        let predicted = |path: Path| self.predict(&path).map(|link| (path, link));
        let fit_and_predict = |plan: &PathPlan| {
            let path = fitter.fit(plan)?;
            let relaxed = self.relax.then(|| predicted(relax(&problem, &path, monitor)?));
            let fitted = (predicted(path)?, relaxed.transpose()?);
            monitor.advance(1);
            Ok(fitted)
        };
        let (paths, relaxed): (Vec<_>, Vec<_>) =
            self.plans.par_iter().with_max_len(1).map(fit_and_predict).collect::<Result<_>>()?;
        let ranges =
            self.settings.keep_latent.then(|| used_ranges(problem.design.matrix(), &paths));
        Ok(Outcome {
            ranges: ranges.unwrap_or_default(),
            removed: (0..problem.removed.len()).filter(|&j| problem.removed[j]).collect(),
            null_deviance: 2.0 * problem.total_weight * problem.intercept_only_loss,
            tau: problem.tau.clone(),
            deviations: problem.deviations.clone(),
            paths,
            relaxed: relaxed.into_iter().flatten().collect(),
        })
    }

    fn predict(&self, path: &Path) -> Result<Vec<f64>> {
        if self.test.is_empty() {
            return Ok(Vec::new());
        }
        let p = self.model.x.ncols();
        let used = used_predictors([path], p);
        let mut places = vec![0; p];
        used.iter().enumerate().for_each(|(place, &j)| places[j] = place);
        let held_out =
            Design::raw(self.model.x.select(&self.test, &used)?).stacked(self.model.responses());
        let relocate =
            |&(j, value): &(usize, f64)| (held_out.column_of(places[j % p], j / p), value);
        let mut links = memory::with_capacity(held_out.nrows() * path.points.len())?;
        let offset = self.model.select(self.model.offset, &self.test);
        for point in &path.points {
            let start = links.len();
            for (intercept, offset) in point.intercepts.iter().zip(offset.chunks(self.test.len())) {
                links.extend(offset.iter().map(|offset| intercept + offset));
            }
            held_out.add_to(&mut links[start..], point.beta.iter().map(relocate));
        }
        Ok(links)
    }
}

/// The predictors, of which there are `p`, that have a coefficient at some point of the `paths`.
fn used_predictors<'p>(paths: impl IntoIterator<Item = &'p Path>, p: usize) -> Vec<usize> {
    let mut is_used = vec![false; p];
    let points = paths.into_iter().flat_map(|path| &path.points);
    points.flat_map(|point| &point.beta).for_each(|&(stacked, _)| is_used[stacked % p] = true);
    (0..p).filter(|&j| is_used[j]).collect()
}

fn used_ranges(matrix: &Matrix, paths: &[(Path, Vec<f64>)]) -> Vec<[f64; 2]> {
    let mut ranges = vec![[f64::NAN; 2]; matrix.ncols()];
    for j in used_predictors(paths.iter().map(|(path, _)| path), matrix.ncols()) {
        ranges[j] = range(matrix.column(j));
    }
    ranges
}
