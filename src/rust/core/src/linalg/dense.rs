//! The few faer routines that the crate needs, each on one thread.

use std::array::from_fn;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{
    cholesky_in_place, cholesky_in_place_scratch, LltParams,
};
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::{matmul::matmul, triangular_solve::solve_lower_triangular_in_place};
use faer::{Accum, Mat, MatMut, MatRef, Par, Spec};

use super::vector::some_dots;
use super::{add_combination, dots};
use crate::{Error, Result};

/// Substitution takes this many columns at a time. One at a time, each would wait for the last.
const BLOCK: usize = 4;
/// A factorisation is split down to this side, since faer's matrix products outrun its plain kernel
/// well below its own limit of 64.
const UNBLOCKED_SIDE: usize = 16;

/// A matrix of zeros, or an error where memory is short.
pub fn zeros(rows: usize, columns: usize) -> Result<Mat<f64>> {
    let mut matrix = Mat::new();
    make_room(&mut matrix, (rows, columns), (rows, columns))?;
    Ok(matrix)
}

/// `out += factor * left * right`.
pub fn add_product(out: MatMut<f64>, factor: f64, left: MatRef<f64>, right: MatRef<f64>) {
    matmul(out, Accum::Add, left, right, factor, Par::Seq);
}

/// Adds `factor * a'a` to the lower triangle of `out`.
pub fn add_gram(out: MatMut<f64>, factor: f64, a: MatRef<f64>) {
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    triangular::matmul(out, lower, Accum::Add, a.transpose(), full, a, full, factor, Par::Seq);
}

/// Replaces the lower triangle by its Cholesky factor. False if it is not positive definite.
#[must_use]
pub fn cholesky(a: MatMut<f64>) -> bool {
    let mut params = Spec::<LltParams, f64>::default();
    params.recursion_threshold = UNBLOCKED_SIDE;
    let mut buffer = MemBuffer::new(cholesky_in_place_scratch(a.nrows(), Par::Seq, params));
    let stack = MemStack::new(&mut buffer);
    cholesky_in_place(a, Default::default(), Par::Seq, stack, params).is_ok()
}

/// The Cholesky factor of `a`, with its diagonal raised by the first of the relative `ridges` that
/// makes it positive definite.
pub fn ridged_cholesky(a: MatRef<f64>, ridges: &[f64]) -> Result<Option<Mat<f64>>> {
    let mut factor = zeros(a.nrows(), a.ncols())?;
    for ridge in ridges {
        factor.copy_from_triangular_lower(a);
        for j in 0..a.ncols() {
            factor[(j, j)] = (a[(j, j)] * (1.0 + ridge)).max(f64::MIN_POSITIVE);
        }
        if cholesky(factor.as_mut()) {
            return Ok(Some(factor));
        }
    }
    Ok(None)
}

/// Replaces `columns` by `lower^-1 columns`.
pub fn solve_lower(lower: MatRef<f64>, columns: MatMut<f64>) {
    solve_lower_triangular_in_place(lower, columns, Par::Seq);
}

/// Replaces `x` by `L^-1 x`, where `L` is the leading block of `lower` that matches `x`.
pub fn forward_substitute(lower: &Mat<f64>, x: &mut [f64]) {
    let size = x.len();
    for first in (0..size).step_by(BLOCK) {
        let end = size.min(first + BLOCK);
        let (solved, rest) = x.split_at_mut(end);
        for j in first..end {
            let column = &lower.col_as_slice(j)[..end];
            solved[j] /= column[j];
            (j + 1..end).for_each(|i| solved[i] -= solved[j] * column[i]);
        }
        let below = |j: usize| (-solved[j], (&lower.col_as_slice(j)[end..size], 0.0));
        add_combination(rest, (first..end).map(below));
    }
}

/// Replaces `x` by `L'^-1 x`, where `L` is the leading block of `lower` that matches `x`.
pub fn back_substitute(lower: &Mat<f64>, x: &mut [f64]) {
    let size = x.len();
    for first in (0..size).step_by(BLOCK).rev() {
        let end = size.min(first + BLOCK);
        let below = |k: usize| (&lower.col_as_slice((first + k).min(end - 1))[end..size], 0.0);
        let known: [f64; BLOCK] = some_dots(from_fn(below), &x[end..]);
        for j in (first..end).rev() {
            let column = &lower.col_as_slice(j)[..end];
            let within: f64 = (j + 1..end).map(|i| column[i] * x[i]).sum();
            x[j] = (x[j] - known[j - first] - within) / column[j];
        }
    }
}

/// Replaces `x` by `(L L')^-1 x`.
pub fn cholesky_solve(lower: &Mat<f64>, x: &mut [f64]) {
    forward_substitute(lower, x);
    back_substitute(lower, x);
}

/// The leading `height` rows and `v.len()` columns of `matrix`, times `v`. Zeros cost nothing.
pub fn times(matrix: &Mat<f64>, height: usize, v: &[f64]) -> Vec<f64> {
    let mut out = vec![0.0; height];
    let terms =
        v.iter().enumerate().map(|(j, &factor)| (factor, (&matrix.col_as_slice(j)[..height], 0.0)));
    add_combination(&mut out, terms);
    out
}

/// The transpose of the leading `z.len()` rows and `width` columns of `matrix`, times `z`.
pub fn transpose_times(matrix: &Mat<f64>, width: usize, z: &[f64]) -> Vec<f64> {
    dots((0..width).map(|j| (&matrix.col_as_slice(j)[..z.len()], 0.0)), z)
}

/// Grows `matrix` to at least the `needed` shape, keeping its entries. It reserves spare room up to
/// the `largest` shape, so that a matrix which keeps growing is seldom moved. The system provides
/// that room's pages only as they are used.
pub fn make_room(
    matrix: &mut Mat<f64>,
    needed: (usize, usize),
    largest: (usize, usize),
) -> Result<()> {
    let shape = (matrix.nrows().max(needed.0), matrix.ncols().max(needed.1));
    // Columns that lie a power of two apart would compete for the same lines of the cache.
    let room = |side: usize, largest: usize| (side.next_power_of_two() + 8).min(largest).max(side);
    let (rows, columns) = (room(shape.0, largest.0), room(shape.1, largest.1));
    let bytes = rows.saturating_mul(columns).saturating_mul(size_of::<f64>());
    matrix.try_reserve(rows, columns).map_err(|_| Error::OutOfMemory(bytes))?;
    matrix.resize_with(shape.0, shape.1, |_, _| 0.0);
    Ok(())
}
