//! The Hessian of the loss in the coefficients of some columns, written out.

use faer::{Mat, MatRef};

use crate::design::{gram_by_rows, Design};
use crate::linalg::dense;
use crate::loss::Root;
use crate::run::monitor::Monitor;
use crate::Result;

/// Dense columns are multiplied this many rows at a time, with a check for an interrupt between.
const PANEL: usize = 512;
/// Fewer sparse columns are quick enough one by one, which is kinder to their centring's rounding.
const MANY_SPARSE: usize = 200;

/// Whether the columns are the intercepts of the first responses, in order.
pub(super) fn are_intercepts(design: &Design, columns: &[usize]) -> bool {
    !columns.is_empty() && columns.iter().zip(design.intercept()..).all(|(&j, ones)| j == ones)
}

/// The lower triangle of `(R X[, columns])'(R X[, columns])`.
pub(crate) fn gram(
    design: &Design,
    columns: &[usize],
    root: &Root,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let size = columns.len();
    let is_sparse = design.matrix().is_sparse() && design.responses() == 1;
    if let (Root::Diagonal(roots), true) = (root, is_sparse && size >= MANY_SPARSE) {
        return gram_by_rows(design, columns, roots, monitor);
    }
    let mut gram = dense::zeros(size, size)?;
    match root {
        _ if !are_intercepts(design, columns) => {}
        Root::Diagonal(_) if design.responses() == 1 => {
            gram[(0, 0)] = root.size();
            return Ok(gram);
        }
        Root::Classes { rows, chances, .. } => return class_gram(*rows, chances, size),
        _ => {}
    }
    if design.is_sparse() || size < 8 || !design.may_write_out(size) || !root.is_square() {
        for (k, &j) in columns.iter().enumerate() {
            monitor.check()?;
            let mut column = design.times([(j, 1.0)]);
            root.apply_hessian(&mut column);
            let products = design.dots(columns[k..].iter().copied(), &column);
            gram.col_as_slice_mut(k)[k..].copy_from_slice(&products);
        }
        return Ok(gram);
    }
    let mut whitened = dense::zeros(design.nrows(), size)?;
    for (k, &j) in columns.iter().enumerate() {
        monitor.check()?;
        design.write_column(j, 0, whitened.col_as_slice_mut(k));
        root.apply(whitened.col_as_slice_mut(k));
    }
    for first in (0..design.nrows()).step_by(PANEL) {
        monitor.check()?;
        let rows = PANEL.min(design.nrows() - first);
        dense::add_gram(gram.as_mut(), 1.0, whitened.subrows(first, rows));
    }
    Ok(gram)
}

/// The lower triangle of the Hessian in the intercepts of the first `size` classes.
fn class_gram(rows: usize, chances: &[f64], size: usize) -> Result<Mat<f64>> {
    let classes = chances.len() / rows;
    let mut gram = dense::zeros(classes, classes)?;
    dense::add_gram(gram.as_mut(), -1.0, MatRef::from_column_major_slice(chances, rows, classes));
    // Each row sums to 0, which gives the diagonal without cancellation.
    for k in 0..size {
        let others = (0..classes).filter(|&j| j != k);
        gram[(k, k)] = -others.map(|j| gram[(j.max(k), j.min(k))]).sum::<f64>();
    }
    gram.truncate(size, size);
    Ok(gram)
}
