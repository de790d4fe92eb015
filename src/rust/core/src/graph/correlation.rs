//! Thresholded correlation: an edge wherever two columns' product passes their threshold.

use super::adjacency::Choice;
use super::combination::Combination;
use super::products::{Products, Scratch};
use super::shortlist::Thresholds;
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// A product within this of its threshold is taken to equal it, and so is no edge.
const ROUNDING: f64 = 1e-13;

/// Finds the neighbours of `nodes` that come after them.
pub(super) fn select(
    products: &dyn Products,
    thresholds: &Thresholds,
    nodes: &[u32],
    monitor: &Monitor,
) -> Result<Vec<Choice>> {
    let size = thresholds.columns();
    let batch = products.screening().batch.min(nodes.len());
    let mut screened = memory::filled(batch * size, 0.0)?;
    let (mut scratch, mut doubtful, mut exact) = (Scratch::default(), Vec::new(), Vec::new());
    let mut choices = Vec::with_capacity(nodes.len());
    for batch in nodes.chunks(batch) {
        let columns: Vec<_> = batch.iter().map(Combination::single).collect();
        let screened = &mut screened[..batch.len() * size];
        let error = products.screen(&columns, screened, &mut scratch, monitor)?.of(columns[0]);
        let error = 1.01 * error as f32 + 2e-6;
        for (node, screened) in batch.iter().zip(screened.chunks_exact(size)) {
            monitor.check()?;
            let threshold = |column| thresholds.between(*node, column) + ROUNDING;
            let mut neighbours = Vec::new();
            doubtful.clear();
            thresholds.scan(*node, screened, *node as usize + 1, -error, |column, _| {
                let least = screened[column as usize].abs() - error;
                let is_sure = f64::from(least) > threshold(column);
                if is_sure { &mut neighbours } else { &mut doubtful }.push(column);
                -error
            });
            exact.resize(doubtful.len(), 0.0);
            products.exact(Combination::single(node), &doubtful, &mut exact, &mut scratch);
            let checked = doubtful.iter().zip(&exact);
            let passed = checked.filter(|(&column, product)| product.abs() > threshold(column));
            neighbours.extend(passed.map(|(column, _)| column));
            neighbours.sort_unstable();
            choices.push(Choice { neighbours, converged: true });
        }
    }
    Ok(choices)
}
