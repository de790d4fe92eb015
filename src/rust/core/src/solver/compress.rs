//! Shrinks a tall least-squares problem to one with as many rows as columns.
//!
//! If `R'R` is the weighted Gram matrix of `[X Y]`, the rows of `R` give the same loss and the same
//! gradient as the data for every beta. One pass over `x` then replaces one per point of the path.

use std::sync::Arc;

use faer::Mat;

use crate::design::{Design, Matrix};
use crate::linalg::dense;
use crate::loss::Gaussian;
use crate::model::problem::Problem;
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// The cap on the side of the Gram matrix.
const MAX_COLUMNS: usize = 2000;
/// The Gram matrix costs about one pass over `x` for each this many columns.
const COLUMNS_PER_PASS: usize = 100;
const PANEL_ROWS: usize = 256;
/// No larger than the rounding in the Gram matrix itself, so that the gap still certifies the data.
const RIDGES: [f64; 3] = [0.0, 1e-15, 1e-14];
/// The Gram matrix's rounding enters the loss times the squared coefficients. No penalty keeps those
/// of unpenalised columns small, so such columns must not be more nearly dependent than this.
const COLLINEAR: f64 = 1e-4;

/// A problem with p + K rows for each of K responses, and no intercept,
/// that is equivalent to a taller one.
pub struct Compressed {
    /// The first p columns of `R`.
    pub design: Design<'static>,
    /// The sum of squares about the last K columns of `R`.
    pub loss: Gaussian,
    /// Zeros.
    pub offset: Vec<f64>,
    /// The unpenalised columns. Centring has already dealt with the intercept.
    pub free: Vec<usize>,
}

/// The compressed problem, where it pays over this many `points`.
pub fn compress(
    problem: &Problem,
    points: usize,
    monitor: &Monitor,
) -> Result<Arc<Option<Compressed>>> {
    let design = &problem.design;
    let (n, p, responses) = (design.matrix().nrows(), design.matrix().ncols(), design.responses());
    let side = p + responses;
    let pays =
        n >= 2 * (side - 1) && points > 1 && side - 1 <= MAX_COLUMNS.min(COLUMNS_PER_PASS * points);
    let Some(loss) = problem.loss.as_gaussian().filter(|_| pays && !design.matrix().is_sparse())
    else {
        return Ok(Arc::default());
    };
    let make = || factorise(problem, loss, monitor);
    problem.memo.recall("compressed", make, |_| side * side * size_of::<f64>())
}

/// `None` if rounding would show.
fn factorise(problem: &Problem, loss: &Gaussian, monitor: &Monitor) -> Result<Option<Compressed>> {
    let design = &problem.design;
    let (n, p, responses) = (design.matrix().nrows(), design.matrix().ncols(), design.responses());
    let side = p + responses;
    let mut gram = dense::zeros(side, side)?;
    let mut panel = dense::zeros(PANEL_ROWS.min(n), side)?;
    for first in (0..n).step_by(PANEL_ROWS) {
        monitor.check()?;
        let rows = PANEL_ROWS.min(n - first);
        let roots: Vec<f64> = loss.weights[first..][..rows].iter().map(|w| w.sqrt()).collect();
        for j in 0..side {
            let column = &mut panel.col_as_slice_mut(j)[..rows];
            if j < p {
                design.write_column(j, first, column);
            } else {
                column.copy_from_slice(&loss.y[(j - p) * n + first..][..rows]);
            }
            column.iter_mut().zip(&roots).for_each(|(entry, root)| *entry *= root);
        }
        dense::add_gram(gram.as_mut(), 1.0, panel.subrows(0, rows));
    }
    let free: Vec<usize> =
        problem.free.iter().copied().filter(|&j| j < design.intercept()).collect();
    if are_collinear(&gram, free.iter().copied().filter(|&j| j < p).collect())? {
        return Ok(None);
    }
    let Some(factor) = dense::ridged_cholesky(gram.as_ref(), &RIDGES)? else {
        return Ok(None);
    };
    let mut values = memory::with_capacity(side * side)?;
    for j in 0..side {
        values.extend((0..side).map(|i| if i <= j { factor[(j, i)] } else { 0.0 }));
    }
    let y = values.split_off(p * side);
    let signs = (0..p).map(|j| design.sign(j)).collect();
    Ok(Some(Compressed {
        design: Design::raw(Matrix::dense(side, p, values)?).stacked(responses).signed(signs),
        offset: vec![0.0; y.len()],
        loss: Gaussian { weights: vec![1.0; y.len()], y },
        free,
    }))
}

/// Whether these columns have correlations with an eigenvalue under [`COLLINEAR`], given the lower
/// triangle of a Gram matrix.
fn are_collinear(gram: &Mat<f64>, mut columns: Vec<usize>) -> Result<bool> {
    columns.sort_unstable();
    let mut part = dense::zeros(columns.len(), columns.len())?;
    for (k, &j) in columns.iter().enumerate() {
        (k..columns.len()).for_each(|i| part[(i, k)] = gram[(columns[i], j)]);
    }
    Ok(dense::ridged_cholesky(part.as_ref(), &[-COLLINEAR])?.is_none())
}
