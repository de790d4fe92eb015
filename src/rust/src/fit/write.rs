//! Results as R's lists.

use extendr_api::prelude::*;
use sglig_core::model::problem::Model;
use sglig_core::model::solving::{Bookmark, Status};
use sglig_core::path::job::{Job, Outcome};
use sglig_core::path::{Path, Point};
use sglig_core::run::memory;
use sglig_core::Result;

fn write_bookmark(bookmark: &Bookmark) -> Robj {
    let entries = bookmark.latent.entries().iter();
    let numbers = entries.flat_map(|e| [e.group.into(), e.column.into(), e.value]);
    std::iter::once(bookmark.lambda).chain(numbers).collect::<Vec<f64>>().into()
}

/// The groups as they were fitted, end to end: one vector for each would be slow to protect.
fn write_groups(model: &Model, removed: &[usize]) -> Result<Robj> {
    let mut is_removed = vec![false; model.x.ncols()];
    removed.iter().for_each(|&j| is_removed[j] = true);
    let reduced = (!removed.is_empty())
        .then(|| model.groups.without(&is_removed, model.centred))
        .transpose()?;
    let groups = reduced.as_ref().unwrap_or(model.groups);
    let members: Vec<&[u32]> = groups.iter().collect();
    let sizes: Vec<i32> = members.iter().map(|members| members.len() as i32).collect();
    Ok(list!(members = flatten(&members, |&j| j as i32 + 1)?, sizes = sizes).into())
}

pub fn write_outcome(outcome: Outcome, job: &Job) -> Result<Robj> {
    let groups = if job.settings.keep_latent {
        write_groups(&job.model, &outcome.removed)?
    } else {
        ().into()
    };
    let mut refits = outcome.relaxed.into_iter().map(|refit| write_path(refit, ().into()));
    let paths = outcome.paths.into_iter();
    let paths = paths.map(|path| write_path(path, refits.next().transpose()?.unwrap_or_default()));
    let removed: Vec<i32> = outcome.removed.iter().map(|&j| j as i32 + 1).collect();
    Ok(list!(
        tau = outcome.tau,
        removed = removed,
        groups = groups,
        sd = outcome.deviations,
        low = outcome.ranges.iter().map(|ends| ends[0]).collect::<Vec<f64>>(),
        high = outcome.ranges.iter().map(|ends| ends[1]).collect::<Vec<f64>>(),
        null_deviance = outcome.null_deviance,
        paths = List::from_values(paths.collect::<Result<Vec<_>>>()?)
    )
    .into())
}

fn write_path((path, link): (Path, Vec<f64>), relaxed: Robj) -> Result<Robj> {
    let points = &path.points;
    let each = |read: fn(&Point) -> f64| points.iter().map(read).collect::<Vec<f64>>();
    let beta: Vec<&[_]> = points.iter().map(|point| &point.beta[..]).collect();
    let latent: Vec<&[_]> = points.iter().map(|point| point.latent.entries()).collect();
    let shape = [(link.len() / points.len()) as i32, points.len() as i32];
    let mut link = Robj::from(link);
    link.set_attrib("dim", shape).map_err(internal)?;
    Ok(list!(
        lambda_max = path.lambda_max,
        bookmark = path.bookmark.as_ref().map_or_else(|| ().into(), write_bookmark),
        lambda = each(|point| point.lambda),
        mix = each(|point| point.mix),
        a0 = points.iter().flat_map(|point| point.intercepts.clone()).collect::<Vec<f64>>(),
        deviance = each(|point| point.deviance),
        gap = each(|point| point.gap.unwrap_or(f64::na())),
        status = Strings::from_values(points.iter().map(|point| status_name(point.status))),
        iterations = points.iter().map(|point| point.iterations as i32).collect::<Vec<i32>>(),
        beta = list!(
            i = flatten(&beta, |&(j, _)| j as i32)?,
            p = offsets(&beta)?,
            x = flatten(&beta, |&(_, value)| value)?
        ),
        latent = list!(
            column = flatten(&latent, |entry| entry.column as i32 + 1)?,
            group = flatten(&latent, |entry| entry.group as i32 + 1)?,
            value = flatten(&latent, |entry| entry.value)?,
            p = offsets(&latent)?
        ),
        link = link,
        relaxed = relaxed
    )
    .into())
}

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Solved => "solved",
        Status::OutOfIterations => "out of iterations",
        Status::Stalled => "stalled",
        Status::NoFiniteMinimum => "no finite minimum",
    }
}

fn internal(cause: extendr_api::Error) -> sglig_core::Error {
    sglig_core::Error::Internal(cause.to_string())
}

/// One field of every entry, part after part.
fn flatten<T, V>(parts: &[&[T]], field: impl Fn(&T) -> V) -> Result<Vec<V>> {
    let mut values = memory::with_capacity(parts.iter().map(|entries| entries.len()).sum())?;
    parts.iter().for_each(|entries| values.extend(entries.iter().map(&field)));
    Ok(values)
}

/// Where each point's entries start, and where the last end.
fn offsets<T>(points: &[&[T]]) -> Result<Vec<i32>> {
    let mut offsets = vec![0];
    let mut total = 0;
    for entries in points {
        total += entries.len();
        let reason = "The path has over 2^31 coefficients. Use a smaller `nlambda`.";
        offsets.push(i32::try_from(total).map_err(|_| sglig_core::Error::Invalid(reason.into()))?);
    }
    Ok(offsets)
}
