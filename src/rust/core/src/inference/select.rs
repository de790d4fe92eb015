//! What the first half does: a lasso screens the columns, and stepwise least squares prunes them.
//!
//! The lasso alone keeps many columns that explain nothing. Each would cost every test a degree of
//! freedom and a share of the level.

use super::half::{append_new, Half};
use super::sweep::Sweep;
use crate::linalg::{dot, sum};
use crate::path::PathFitter;
use crate::smooth::Fit;
use crate::Result;

/// The squared t statistics that a column needs to be kept, and to be tested, as multiples of the
/// logarithm of the number of columns.
const TO_KEEP: f64 = 1.0;
const TO_TEST: f64 = 1.5;
/// The last step of a path can let in any number of columns, such as all the copies of one.
const MAX_SCREENED: usize = 300;
/// The most neighbours that join the screened columns as candidates.
const NEIGHBOURS: usize = 60;
/// The degrees of freedom that a selection needs for each of its columns.
const ROWS_PER_COLUMN: f64 = 3.0;
/// The most columns from which the design effect is estimated.
const PROBES: usize = 50;

/// The columns that a half chose, among them the unpenalised ones but not the intercept.
pub struct Selection {
    /// The columns to test.
    pub tested: Vec<usize>,
    /// The columns that every test adjusts for: those, and others with weaker evidence.
    pub kept: Vec<usize>,
}

/// Selects on a half, from what its lasso finds, their neighbours, and the `proposed` columns.
pub fn select(half: &Half, proposed: &[usize]) -> Result<Selection> {
    let (free, intercept) = (&half.problem.free, half.intercept());
    if free.len() >= half.room() {
        let covariates: Vec<usize> =
            free.iter().copied().filter(|&j| Some(j) != intercept).collect();
        return Ok(Selection { tested: covariates.clone(), kept: covariates });
    }
    let null = half.smooth(free)?.null_fit()?;
    let (screened, fit) = screen(half, &null)?;
    let mut pool = [&free[..], &screened].concat();
    append_new(&mut pool, proposed.iter().copied(), usize::MAX);
    let size = pool.len() + NEIGHBOURS;
    append_new(&mut pool, screened.iter().flat_map(|&j| half.neighbourhood(j)), size);

    let effect = design_effect(half, &null);
    let spare = (half.freedom - free.len() as f64) / (ROWS_PER_COLUMN * effect);
    let limit = half.room().min(free.len() + spare.ceil() as usize);
    let (mut sweep, _) = half.linearise(&pool, &fit)?;
    sweep.enter_all(0..limit.min(free.len() + screened.len()), half.monitor)?;
    let mut search = |multiple: f64| {
        step(half, &mut sweep, multiple * effect * half.log_columns(), limit)?;
        let is_chosen =
            |&k: &usize| Some(pool[k]) != intercept && (k < free.len() || sweep.is_in(k));
        Ok((0..pool.len()).filter(is_chosen).map(|k| pool[k]).collect::<Vec<_>>())
    };
    let (mut kept, tested) = (search(TO_KEEP)?, search(TO_TEST)?);
    append_new(&mut kept, tested.iter().copied(), usize::MAX);
    Ok(Selection { tested, kept })
}

/// How much the dependence within subjects widens the variance of a typical column's score.
fn design_effect(half: &Half, null: &Fit) -> f64 {
    if !half.units.are_subjects() {
        return 1.0;
    }
    let design = &half.problem.design;
    let ratio = |j: usize| {
        let column = design.times([(j, 1.0)]);
        let by_subject = half.units.products(&column, &null.residual);
        let by_row: f64 = column.iter().zip(&null.residual).map(|(x, r)| (x * r).powi(2)).sum();
        dot(&by_subject, &by_subject) / by_row
    };
    let probes = (0..design.ncols()).step_by(design.ncols().div_ceil(PROBES));
    let ratios: Vec<f64> = probes.map(ratio).filter(|ratio| ratio.is_finite()).collect();
    (sum(&ratios) / ratios.len() as f64).max(1.0)
}

/// The penalised columns at the end of the lasso's path, largest coefficient first, and that fit.
fn screen(half: &Half, null: &Fit) -> Result<(Vec<usize>, Fit)> {
    let (job, problem) = (&half.inference.screen, &half.problem);
    let path =
        PathFitter::new(problem, job.settings, &job.plans, half.monitor)?.fit(&job.plans[0])?;
    let mut beta: Vec<(usize, f64)> = (path.points.last().iter())
        .flat_map(|point| &point.beta)
        .filter(|(j, _)| !problem.removed[*j])
        .map(|&(j, value)| (j, value / problem.design.multiplier(j)))
        .collect();
    beta.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    beta.truncate(MAX_SCREENED);
    let fit = half.smooth(&problem.free)?.fit_from_null(&beta, null)?;
    Ok((beta.into_iter().map(|(j, _)| j).collect(), fit))
}

/// Drops and adds penalised columns until those that are in have a squared t statistic over
/// `threshold`, and no other would.
fn step(half: &Half, sweep: &mut Sweep, threshold: f64, limit: usize) -> Result<()> {
    let penalised = half.problem.free.len()..sweep.response();
    // The variance moves with each step, so the search could go round in a circle.
    for _ in 0..4 * limit {
        half.monitor.check()?;
        let bar = threshold * half.variance(sweep);
        let by_gain = |a: &usize, b: &usize| sweep.gain(*a).total_cmp(&sweep.gain(*b));
        let weakest = penalised.clone().filter(|&k| sweep.is_in(k)).min_by(by_gain);
        let strongest = || penalised.clone().filter(|&k| sweep.can_enter(k)).max_by(by_gain);
        let next = weakest
            .filter(|&k| sweep.gain(k) < bar)
            .or_else(|| strongest().filter(|&k| sweep.gain(k) > bar && sweep.rank() < limit));
        match next {
            Some(k) => sweep.toggle(k),
            None => break,
        }
    }
    Ok(())
}
