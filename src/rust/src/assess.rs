//! The entry points that assess fits: scores, intervals, baseline hazards and degrees of freedom.

use extendr_api::prelude::*;
use sglig_core::assess::cv_plus::HeldOut;
use sglig_core::assess::freedom::{self, Solution};
use sglig_core::assess::score;
use sglig_core::loss::Survival;
use sglig_core::model::latent::Entry;
use sglig_core::run::monitor::Monitor;
use sglig_core::Result;

use crate::call::{respond, supervise};
use crate::convert::{count, doubles, indices, integers, number, Fields, Predictors};
use crate::fit::{read_groups, read_job, read_survival, read_ties, JOB};

/// Harrell's C for each column of `link`.
#[extendr]
fn concordance(link: Robj, outcome: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| score_links(&link, &outcome, &threads, &poll, score::concordance))
}

/// The Cox deviance for each column of `link`.
#[extendr]
fn cox_deviance(link: Robj, outcome: Robj, ties: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let ties = read_ties(&ties)?;
        score_links(&link, &outcome, &threads, &poll, |survival, links, monitor| {
            score::deviance(survival, ties, links, monitor)
        })
    })
}

/// The logarithm of the cumulative baseline hazard at each row's time, given the rows' `link`.
#[extendr]
fn cox_log_hazards(link: Robj, outcome: Robj, ties: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let ties = read_ties(&ties)?;
        score_links(&link, &outcome, &threads, &poll, |survival, link, _| {
            survival.log_baseline_hazards(ties, link)
        })
    })
}

/// The upper end of a CV+ interval for each column of `predictions`, which has a row for each fit.
#[extendr]
fn cv_plus_ends(predictions: Robj, held_out: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let given = Fields::new(&held_out, &["errors", "weights", "unseen_by", "fits", "needed"])?;
        let (errors, weights) = (doubles(given.get("errors"))?, doubles(given.get("weights"))?);
        let (unseen_by, fits) = (indices(given.get("unseen_by"))?, count(given.get("fits"))?);
        let (predictions, needed) = (doubles(&predictions)?, number(given.get("needed"))?);
        let held_out = HeldOut::new(errors, weights, &unseen_by, fits)?;
        let ends: Vec<f64> = supervise(&threads, &poll, |monitor| {
            let end = |row| monitor.check().map(|()| held_out.upper_end(row, needed));
            predictions.chunks_exact(fits).map(end).collect()
        })?;
        Ok(ends.into())
    })
}

fn score_links(
    link: &Robj,
    outcome: &Robj,
    threads: &Robj,
    poll: &Robj,
    measure: impl FnOnce(&Survival, &[f64], &Monitor) -> Result<Vec<f64>> + Send,
) -> Result<Robj> {
    let keys = &["start", "time", "status", "strata", "weights"];
    let (links, outcome) = (doubles(link)?, Fields::new(outcome, keys)?);
    let survival = read_survival(&outcome, "time")?;
    Ok(supervise(threads, poll, |monitor| measure(&survival, links, monitor))?.into())
}

/// The degrees of freedom along `path`, which is laid out as `fit_jobs` returns it for `job`.
#[extendr]
fn degrees_of_freedom(job: Robj, path: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let fields = Fields::new(&job, JOB)?;
        let x = Predictors::new(fields.get("x"))?;
        let groups = read_groups(&fields, x.matrix()?.ncols())?;
        let job = read_job(&fields, &x, &groups)?;
        let solutions = read_solutions(&path)?;
        let freedom = supervise(&threads, &poll, |monitor| {
            freedom::degrees_of_freedom(&job.model, job.settings.penalty, &solutions, monitor)
        })?;
        let (fixed, tau): (Vec<f64>, Vec<f64>) =
            freedom.iter().map(|point| (point.fixed, point.through_tau)).unzip();
        Ok(list!(fixed = fixed, tau = tau).into())
    })
}

fn read_solutions(path: &Robj) -> Result<Vec<Solution>> {
    let path = Fields::new(path, &["lambda", "mix", "a0", "beta", "latent"])?;
    let (lambdas, mixes) = (doubles(path.get("lambda"))?, doubles(path.get("mix"))?);
    let intercepts = doubles(path.get("a0"))?;
    let responses = intercepts.len() / lambdas.len().max(1);
    let beta = Fields::new(path.get("beta"), &["i", "p", "x"])?;
    let latent = Fields::new(path.get("latent"), &["column", "group", "value", "p"])?;
    let (rows, coefficients) = (integers(beta.get("i"))?, doubles(beta.get("x"))?);
    let (columns, groups) = (indices(latent.get("column"))?, indices(latent.get("group"))?);
    let values = doubles(latent.get("value"))?;
    let (beta_starts, latent_starts) = (integers(beta.get("p"))?, integers(latent.get("p"))?);
    let run = |starts: &[i32], point: usize| starts[point] as usize..starts[point + 1] as usize;
    let entry =
        |k: usize| Entry { group: groups[k] as u32, column: columns[k] as u32, value: values[k] };
    let solution = |point: usize| Solution {
        lambda: lambdas[point],
        mix: mixes[point],
        intercepts: intercepts[point * responses..][..responses].to_vec(),
        beta: run(beta_starts, point).map(|k| (rows[k] as usize, coefficients[k])).collect(),
        latent: run(latent_starts, point).map(entry).collect(),
    };
    Ok((0..lambdas.len()).map(solution).collect())
}

extendr_module! {
    mod assess;
    fn concordance;
    fn cox_deviance;
    fn cox_log_hazards;
    fn cv_plus_ends;
    fn degrees_of_freedom;
}
