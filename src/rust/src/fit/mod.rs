//! The entry point that fits: lists of jobs in, lists of results out.

mod store;
mod write;

use extendr_api::prelude::*;
use sglig_core::loss::{Noise, Survival, Ties};
use sglig_core::model::family::Family;
use sglig_core::model::groups::Groups;
use sglig_core::model::latent::Entry;
use sglig_core::model::penalty::PenaltyKind;
use sglig_core::model::problem::Model;
use sglig_core::model::solving::{Algorithm, Bookmark, Settings};
use sglig_core::model::tau::TauRule;
use sglig_core::path::job::{run_jobs, Job};
use sglig_core::path::{Lambdas, PathPlan};
use sglig_core::run::memory;
use sglig_core::Result;

use self::store::read_store;
use self::write::write_outcome;
use crate::call::{respond, supervise};
use crate::convert::{
    choice, count, doubles, elements, flag, indices, integers, number, optional, Fields, Predictors,
};

/// The keys of a job, which R's `new_job()` makes.
#[rustfmt::skip]
pub const JOB: &[&str] = &[
    "x", "y", "theta", "status", "start", "strata", "ties", "weights", "offset",
    "members", "sizes", "centred", "tau", "penalty_factor", "standardize",
    "algorithm", "tol", "slack", "maxit", "relax", "store",
    "family", "intercept", "penalty", "signs", "rows", "test", "keep_latent", "paths",
];

#[extendr]
fn fit_jobs(jobs: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let fields = elements(&jobs)?.into_iter().map(|job| Fields::new(&job, JOB));
        let fields = fields.collect::<Result<Vec<_>>>()?;
        // Jobs in a row usually share their predictors and groups, which are then read once.
        let (mut predictors, mut groups) = (Vec::<Predictors>::new(), Vec::new());
        let mut group_of_job = Vec::new();
        for (k, job) in fields.iter().enumerate() {
            let shared = |name: &str| job.get(name) == fields[k - 1].get(name);
            predictors.push(match predictors.last() {
                Some(file @ Predictors::File(_)) if shared("x") => file.clone(),
                _ => Predictors::new(job.get("x"))?,
            });
            if k == 0 || !(shared("members") && shared("sizes")) {
                groups.push(read_groups(job, predictors[k].matrix()?.ncols())?);
            }
            group_of_job.push(groups.len() - 1);
        }
        let jobs = (0..fields.len())
            .map(|k| read_job(&fields[k], &predictors[k], &groups[group_of_job[k]]))
            .collect::<Result<Vec<_>>>()?;
        let outcomes = supervise(&threads, &poll, |monitor| run_jobs(&jobs, monitor))?;
        let results = outcomes
            .into_iter()
            .zip(&jobs)
            .map(|(outcome, job)| write_outcome(outcome, job))
            .collect::<Result<Vec<_>>>()?;
        Ok(List::from_values(results).into())
    })
}

pub fn read_groups(job: &Fields, columns: usize) -> Result<Groups> {
    let given = integers(job.get("members"))?;
    let mut members = memory::with_capacity(given.len())?;
    members.extend(given.iter().map(|&j| (j as u32).wrapping_sub(1)));
    let sizes: Vec<usize> =
        integers(job.get("sizes"))?.iter().map(|&size| size.max(0) as usize).collect();
    Groups::new(members, &sizes, columns)
}

pub fn read_job<'a>(job: &'a Fields, x: &'a Predictors, groups: &'a Groups) -> Result<Job<'a>> {
    let model = Model {
        x: x.matrix()?,
        y: doubles(job.get("y"))?,
        family: read_family(job)?,
        weights: optional(job.get("weights"), doubles)?,
        offset: optional(job.get("offset"), doubles)?,
        groups,
        centred: flag(job.get("centred"))?,
        tau: read_tau(job.get("tau"))?,
        penalty_factor: optional(job.get("penalty_factor"), doubles)?,
        signs: optional(job.get("signs"), integers)?,
        standardize: flag(job.get("standardize"))?,
        intercept: flag(job.get("intercept"))?,
        store: optional(job.get("store"), read_store)?,
    };
    Ok(Job {
        model,
        rows: optional(job.get("rows"), indices)?,
        test: optional(job.get("test"), indices)?.unwrap_or_default(),
        settings: read_settings(job)?,
        plans: elements(job.get("paths"))?.iter().map(read_plan).collect::<Result<_>>()?,
        relax: flag(job.get("relax"))?,
    })
}

fn read_family(job: &Fields) -> Result<Family<'_>> {
    let families = [
        ("gaussian", Family::Gaussian),
        ("mgaussian", Family::Gaussian),
        ("binomial", Family::Binomial),
        ("probit", Family::Threshold(Noise::Normal)),
        ("cloglog", Family::Threshold(Noise::Gumbel)),
        ("multinomial", Family::Multinomial),
        ("poisson", Family::Poisson),
        ("gamma", Family::Gamma),
    ];
    match job.get("family").as_str() {
        Some("cox") => Ok(Family::Cox(read_survival(job, "y")?, read_ties(job.get("ties"))?)),
        Some("negative_binomial") => number(job.get("theta")).map(Family::NegativeBinomial),
        _ => choice(job.get("family"), &families),
    }
}

/// Reads survival times, which end at the field called `time`.
pub fn read_survival<'a>(fields: &'a Fields, time: &str) -> Result<Survival<'a>> {
    Ok(Survival {
        start: optional(fields.get("start"), doubles)?,
        time: doubles(fields.get(time))?,
        status: doubles(fields.get("status"))?,
        strata: optional(fields.get("strata"), integers)?,
        weights: optional(fields.get("weights"), doubles)?,
    })
}

pub fn read_ties(ties: &Robj) -> Result<Ties> {
    choice(ties, &[("efron", Ties::Efron), ("breslow", Ties::Breslow)])
}

fn read_tau(tau: &Robj) -> Result<TauRule<'_>> {
    if tau.is_real() {
        return doubles(tau).map(TauRule::Given);
    }
    let rules = [
        ("correlation", TauRule::Correlation),
        ("covariance", TauRule::Covariance),
        ("degree", TauRule::Degree),
        ("size", TauRule::Size),
        ("chance", TauRule::Chance),
        ("none", TauRule::Singles),
    ];
    choice(tau, &rules)
}

fn read_settings(job: &Fields) -> Result<Settings> {
    let penalties =
        [("sglig", PenaltyKind::Sglig), ("srig", PenaltyKind::Srig), ("dsrig", PenaltyKind::Dsrig)];
    let algorithms = [
        ("exact", Algorithm::Exact),
        ("pocs", Algorithm::Pocs),
        ("dykstra", Algorithm::Dykstra),
        ("duplication", Algorithm::Duplication),
    ];
    Ok(Settings {
        penalty: choice(job.get("penalty"), &penalties)?,
        algorithm: choice(job.get("algorithm"), &algorithms)?,
        tol: number(job.get("tol"))?,
        slack: number(job.get("slack"))?,
        max_iterations: count(job.get("maxit"))?,
        keep_latent: flag(job.get("keep_latent"))?,
    })
}

fn read_plan(path: &Robj) -> Result<PathPlan> {
    let keys = &["mix", "lambda", "nlambda", "lambda_min_ratio", "max_nonzero", "resume"];
    let path = Fields::new(path, keys)?;
    let lambdas = match optional(path.get("lambda"), doubles)? {
        Some(lambdas) => Lambdas::Given(lambdas.to_vec()),
        None => Lambdas::Default {
            count: count(path.get("nlambda"))?,
            min_ratio: number(path.get("lambda_min_ratio"))?,
        },
    };
    let max_nonzero = optional(path.get("max_nonzero"), count)?.unwrap_or(usize::MAX);
    let resume = optional(path.get("resume"), read_bookmark)?;
    Ok(PathPlan { mixes: doubles(path.get("mix"))?.to_vec(), lambdas, max_nonzero, resume })
}

/// R only carries a bookmark, so it is one vector: lambda, then each entry's three numbers.
fn read_bookmark(numbers: &Robj) -> Result<Bookmark> {
    let Some((&lambda, entries)) = doubles(numbers)?.split_first() else {
        return Ok(Bookmark::default());
    };
    let entry = |e: &[f64]| Entry { group: e[0] as u32, column: e[1] as u32, value: e[2] };
    Ok(Bookmark { lambda, latent: entries.chunks_exact(3).map(entry).collect() })
}

extendr_module! {
    mod fit;
    use store;
    fn fit_jobs;
}
