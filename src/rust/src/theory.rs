//! The entry point behind `error_bound()`.

use extendr_api::prelude::*;
use sglig_core::assess::theory;

use crate::call::{respond, supervise};
use crate::convert::{flag, Fields, Predictors};
use crate::fit::{read_groups, JOB};

/// The greatest eigenvalue of each group's cross-product matrix.
#[extendr]
fn group_eigenvalues(job: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let job = Fields::new(&job, JOB)?;
        let predictors = Predictors::new(job.get("x"))?;
        let x = predictors.matrix()?;
        let groups = read_groups(&job, x.ncols())?;
        let (centre, standardize) = (flag(job.get("intercept"))?, flag(job.get("standardize"))?);
        let work =
            |monitor: &_| theory::group_eigenvalues(x, &groups, centre, standardize, monitor);
        Ok(supervise(&threads, &poll, work)?.into())
    })
}

extendr_module! {
    mod theory;
    fn group_eigenvalues;
}
