//! Standardises the data, and shares its panels and their nodes among threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::adjacency::{Adjacency, Choice, Rule};
use super::gram::Gram;
use super::panel::{Panel, Storage};
use super::products::Products;
use super::shortlist::Thresholds;
use super::{correlation, selection};
use crate::design::{Design, Matrix, Moments};
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// Panels are worked on together while they hold at most this many numbers (64 MB).
const NUMBERS_AT_ONCE: usize = 1 << 23;

/// The fewest nodes in a task. Tasks do not depend on the number of threads, so neither do results.
const TASK_NODES: usize = 16;
/// Enough tasks to keep every thread busy.
const TASKS: usize = 256;

/// An estimator: finds the neighbours of some nodes.
type Select = fn(&dyn Products, &Thresholds, &[u32], &Monitor) -> Result<Vec<Choice>>;

/// How edges are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// A lasso of each column on the others, with the rule that makes their choices symmetric.
    NeighbourhoodSelection(Rule),
    /// An edge wherever the absolute correlation is above `lambda`.
    Correlation,
}

/// What to estimate.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How edges are found.
    pub method: Method,
    /// The penalty or the threshold.
    pub lambda: f64,
    /// Whether `lambda` applies to columns of variance 1, or to the columns as they are.
    pub standardize: bool,
    /// Each column considers only those at most this far from it.
    pub window: usize,
    /// The estimate is abandoned once it has more edges than this.
    pub max_edges: usize,
}

/// An estimated graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Estimate {
    /// The graph, in which a constant column is isolated.
    pub adjacency: Adjacency,
    /// Whether each node's optimality conditions were met.
    pub converged: Vec<bool>,
}

/// Estimates a graph over the columns of `x`, or gives `None` if it has too many edges.
pub fn estimate(x: &Matrix, settings: Settings, monitor: &Monitor) -> Result<Option<Estimate>> {
    estimate_with(x, settings, None, monitor)
}

/// [`estimate`] with a given storage, or else the fastest.
pub(super) fn estimate_with(
    x: &Matrix,
    settings: Settings,
    storage: Option<Storage>,
    monitor: &Monitor,
) -> Result<Option<Estimate>> {
    let (design, scales) = standardise(x, monitor)?;
    let (select, rule, max_choices) = match settings.method {
        Method::NeighbourhoodSelection(rule) => {
            (selection::select as Select, rule, settings.max_edges.saturating_mul(2))
        }
        Method::Correlation => (correlation::select as Select, Rule::Or, settings.max_edges),
    };
    let chosen_so_far = AtomicUsize::new(0);
    let too_many = || chosen_so_far.load(Relaxed) > max_choices;
    let run_panel = |panel: &Panel| -> Result<Vec<Vec<(u32, Choice)>>> {
        let Settings { lambda, standardize, window, .. } = settings;
        let thresholds =
            Thresholds::new(lambda, &scales[panel.columns.clone()], standardize, window);
        let storage = storage.unwrap_or(Storage::choose(x, panel.columns.len()));
        let products = panel.products(&design, storage, &thresholds, monitor)?;
        let (products, first) = (&*products, panel.columns.start as u32);
        let run_task = |nodes: &[u32]| {
            if too_many() {
                return Ok(Vec::new());
            }
            let mut choices = select(products, &thresholds, nodes, monitor)?;
            choices.iter_mut().flat_map(|choice| &mut choice.neighbours).for_each(|k| *k += first);
            let count: usize = choices.iter().map(|choice| choice.neighbours.len()).sum();
            chosen_so_far.fetch_add(count, Relaxed);
            // The next task is likely to need as much.
            memory::ensure_available(4 * count * size_of::<u32>())?;
            Ok(nodes.iter().map(|node| node + first).zip(choices).collect())
        };
        let nodes = panel.nodes.clone().filter(|&node| scales[node] > 0.0);
        let nodes: Vec<u32> = nodes.map(|node| node as u32 - first).collect();
        // A task sets up buffers as long as a row, which must be spread over enough nodes.
        let batch = products.screening().batch;
        let size = if batch > 1 { batch } else { (nodes.len() / TASKS).min(256) };
        nodes.par_chunks(size.max(TASK_NODES)).with_max_len(1).map(run_task).collect()
    };

    let panels = Panel::cover(x.ncols(), settings.window);
    let width = panels.iter().map(|panel| panel.columns.len()).max().unwrap_or(1);
    let mut chosen = vec![Vec::new(); x.ncols()];
    let mut converged = vec![true; x.ncols()];
    for panels in panels.chunks((NUMBERS_AT_ONCE / (width * (width + x.nrows()))).max(1)) {
        let choices: Vec<_> = panels.par_iter().map(run_panel).collect::<Result<_>>()?;
        if too_many() {
            return Ok(None);
        }
        for (node, choice) in choices.into_iter().flatten().flatten() {
            converged[node as usize] = choice.converged;
            chosen[node as usize] = choice.neighbours;
        }
    }
    let adjacency = Adjacency::from_choices(&chosen, rule)?;
    Ok((adjacency.edges() <= settings.max_edges).then_some(Estimate { adjacency, converged }))
}

/// The dense matrix of covariances with divisor n, or of correlations with `standardize`. A
/// constant column has zeros throughout.
pub fn covariance(x: &Matrix, standardize: bool, monitor: &Monitor) -> Result<Vec<f64>> {
    let (design, scales) = standardise(x, monitor)?;
    let mut values = Gram::new(&design, 0..x.ncols(), monitor)?.into_values();
    if !standardize {
        for (row, scale) in values.chunks_exact_mut(scales.len()).zip(&scales) {
            row.iter_mut().zip(&scales).for_each(|(value, other)| *value *= scale * other);
        }
    }
    Ok(values)
}

/// The columns with mean 0 and length 1 (0 if constant), and their standard deviations.
pub(super) fn standardise<'a>(x: &'a Matrix, monitor: &Monitor) -> Result<(Design<'a>, Vec<f64>)> {
    let n = x.nrows() as f64;
    let weights = vec![n.recip(); x.nrows()];
    let moments = (0..x.ncols()).into_par_iter().map_init(Vec::new, |scratch, j| {
        monitor.check().map(|()| Moments::of(x.column(j), &weights, scratch))
    });
    let moments: Vec<Moments> = moments.collect::<Result<_>>()?;
    let (centres, scales): (_, Vec<f64>) = moments.iter().map(|m| (m.mean, m.sd)).unzip();
    let multiplier = |&scale: &f64| if scale > 0.0 { n.sqrt().recip() / scale } else { 0.0 };
    let multipliers = scales.iter().map(multiplier).collect();
    Ok((Design::new(x.view(), centres, multipliers), scales))
}
