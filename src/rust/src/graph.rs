//! The entry points for graphs. A graph goes to R as the slots `i` and `p` of its adjacency matrix.

use extendr_api::prelude::*;
use sglig_core::graph::{self, Adjacency, Method, Rule, Settings};
use sglig_core::run::error::require;
use sglig_core::run::memory;
use sglig_core::Result;

use crate::call::{respond, supervise};
use crate::convert::{choice, count, doubles, flag, integers, number, Fields, Predictors};

/// The graph on `nodes` nodes with edges between the integers `from` and `to`, counted from 1.
#[extendr]
fn simple_graph(from: Robj, to: Robj, nodes: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| {
        let (i, p) = write_slots(&read_edges(&from, &to, &nodes)?)?;
        Ok(list!(i = i, p = p).into())
    })
}

/// The graph with an edge for each non-zero in the slots of a square sparse matrix, or `NULL` if the
/// slots are those of its adjacency matrix already.
#[extendr]
fn pattern_graph(i: Robj, p: Robj, x: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| {
        let (rows, starts, values) = (integers(&i)?, integers(&p)?, doubles(&x)?);
        let all_ones = values.iter().fold(true, |so_far, &value| so_far & (value == 1.0));
        if all_ones && graph::is_simple_graph(starts, rows) {
            return Ok(().into());
        }
        let edges = (0..).zip(starts.windows(2)).flat_map(|(column, ends)| {
            let cells = ends[0] as usize..ends[1] as usize;
            let cells = rows[cells.clone()].iter().zip(&values[cells]);
            cells.filter(|(_, &value)| value != 0.0).map(move |(&row, _)| (row as u32, column))
        });
        let (i, p) = write_slots(&Adjacency::from_edges(starts.len() - 1, edges)?)?;
        Ok(list!(i = i, p = p).into())
    })
}

/// The connected component of each node, counted from 1, of the graph with these edges.
#[extendr]
fn components(from: Robj, to: Robj, nodes: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| {
        let components = read_edges(&from, &to, &nodes)?.components();
        Ok(components.iter().map(|&component| component as i32 + 1).collect_robj())
    })
}

/// Each node with its neighbours, counted from 1, from the slots of an adjacency matrix.
#[extendr]
fn neighbourhoods(i: Robj, p: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| {
        let (neighbours, starts) = (integers(&i)?, integers(&p)?);
        let mut members = memory::with_capacity(neighbours.len() + starts.len())?;
        for (node, ends) in (0..).zip(starts.windows(2)) {
            let list = &neighbours[ends[0] as usize..ends[1] as usize];
            let (before, after) = list.split_at(list.partition_point(|&other| other < node));
            members.extend(before.iter().map(|other| other + 1));
            members.push(node + 1);
            members.extend(after.iter().map(|other| other + 1));
        }
        Ok(members.into())
    })
}

/// The estimate with each node's `converged`, or `NULL` if it has more than `max_edges` edges.
#[extendr]
fn estimate_edges(x: Robj, settings: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let keys = &["method", "lambda", "rule", "standardize", "window", "max_edges"];
        let settings = Fields::new(&settings, keys)?;
        let rule = choice(settings.get("rule"), &[("or", Rule::Or), ("and", Rule::And)])?;
        let methods =
            [("mb", Method::NeighbourhoodSelection(rule)), ("correlation", Method::Correlation)];
        let settings = Settings {
            method: choice(settings.get("method"), &methods)?,
            lambda: number(settings.get("lambda"))?,
            standardize: flag(settings.get("standardize"))?,
            window: count(settings.get("window"))?,
            max_edges: count(settings.get("max_edges"))?,
        };
        let predictors = Predictors::new(&x)?;
        let x = predictors.matrix()?;
        let estimate =
            supervise(&threads, &poll, |monitor| graph::estimate(&x, settings, monitor))?;
        let Some(estimate) = estimate else {
            return Ok(().into());
        };
        let (i, p) = write_slots(&estimate.adjacency)?;
        Ok(list!(i = i, p = p, converged = estimate.converged).into())
    })
}

/// The covariances or correlations of the columns of `x`, as one vector.
#[extendr]
fn covariance(x: Robj, standardize: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let (predictors, standardize) = (Predictors::new(&x)?, flag(&standardize)?);
        let x = predictors.matrix()?;
        let values =
            supervise(&threads, &poll, |monitor| graph::covariance(&x, standardize, monitor))?;
        memory::ensure_available(size_of_val(&values[..]))?;
        Ok(values.into())
    })
}

fn read_edges(from: &Robj, to: &Robj, nodes: &Robj) -> Result<Adjacency> {
    let (from, to, nodes) = (integers(from)?, integers(to)?, count(nodes)?);
    let index = |&end: &i32| (end as u32).wrapping_sub(1);
    let in_range =
        |ends: &[i32]| ends.iter().map(index).fold(true, |ok, end| ok & ((end as usize) < nodes));
    require(
        from.len() == to.len() && in_range(from) && in_range(to),
        "`graph` is not a valid graph.",
    )?;
    Adjacency::from_edges(nodes, from.iter().map(index).zip(to.iter().map(index)))
}

fn write_slots(adjacency: &Adjacency) -> Result<(Robj, Robj)> {
    // R would jump out of this call if it could not allocate.
    memory::ensure_available(size_of_val(adjacency.neighbours()))?;
    let write = |slot: &[u32]| slot.iter().map(|&index| index as i32).collect_robj();
    Ok((write(adjacency.neighbours()), write(adjacency.starts())))
}

extendr_module! {
    mod graph;
    fn simple_graph;
    fn pattern_graph;
    fn components;
    fn neighbourhoods;
    fn estimate_edges;
    fn covariance;
}
