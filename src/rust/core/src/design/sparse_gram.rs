//! The Gram matrix of many sparse columns, from the pairs of entries that share a row.

use faer::Mat;

use super::Design;
use crate::linalg::{dense, dot};
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// The lower triangle of `X'X` for some `columns` of a `design` with one response, once each row
/// has been multiplied by its entry of `roots`.
pub fn gram_by_rows(
    design: &Design,
    columns: &[usize],
    roots: &[f64],
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let size = columns.len();
    let mut gram = dense::zeros(size, size)?;
    let stored: usize = columns.iter().map(|&j| design.stored(j)).sum();
    memory::ensure_available(4 * (stored + roots.len()) * size_of::<(usize, f64)>())?;
    // Each row's entries in the columns so far, which are the later ones.
    let mut by_row: Vec<Vec<(usize, f64)>> = vec![Vec::new(); roots.len()];
    let (mut shifts, mut sums, total) = (vec![0.0; size], vec![0.0; size], dot(roots, roots));
    for (k, &j) in columns.iter().enumerate().rev() {
        monitor.check()?;
        let products = gram.col_as_slice_mut(k);
        shifts[k] = design.scaled.visit_entries(j, |_, i, x| {
            let entry = roots[i] * x;
            sums[k] += roots[i] * entry;
            by_row[i].push((k, entry));
            by_row[i].iter().for_each(|&(other, value)| products[other] += entry * value);
        });
        for other in k..size {
            products[other] +=
                shifts[k] * (shifts[other] * total - sums[other]) - sums[k] * shifts[other];
        }
    }
    Ok(gram)
}
