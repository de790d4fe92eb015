//! A small Cholesky factor that gains and loses one variable at a time.

use std::array::from_fn;

use pulp::{as_arrays, as_arrays_mut, Arch, Simd, WithSimd};

use crate::linalg::delete_from_cholesky;
use crate::run::memory;
use crate::Result;

/// How many vectors [`Cholesky::solve_next`] takes side by side, for SIMD.
pub(super) const LANES: usize = 16;

/// One entry of each of those vectors.
pub(super) type Lanes = [f64; LANES];

/// The solves take this many columns at a time. One at a time, each would wait for the last.
const BLOCK: usize = 4;

/// The lower factor `L` of a Gram matrix.
#[derive(Default)]
pub(super) struct Cholesky {
    /// `L`, by columns of `stride` numbers. All else is 0.
    lower: Vec<f64>,
    stride: usize,
    /// Reciprocals of the diagonal, which keep divisions out of the solves.
    inverse_diagonal: Vec<f64>,
}

impl Cholesky {
    /// Makes room for a factor of this `size`.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        let stride = size.next_multiple_of(BLOCK);
        (self.lower, self.stride) = (enlarged(&self.lower, self.stride, stride)?, stride);
        Ok(())
    }

    pub fn clear(&mut self) {
        let size = self.inverse_diagonal.len();
        (0..size).for_each(|j| self.lower[j * self.stride..][j..size].fill(0.0));
        self.inverse_diagonal.clear();
    }

    /// The block of columns from `first`, in the rows from there to `end`, and the reciprocals of
    /// its diagonal.
    #[inline(always)]
    fn block(&self, first: usize, end: usize) -> ([&[[f64; BLOCK]]; BLOCK], [f64; BLOCK]) {
        let column = |j: usize| &self.lower[(first + j) * self.stride..][first..end];
        let inverse = |j: usize| self.inverse_diagonal.get(first + j).copied().unwrap_or(0.0);
        (from_fn(|j| as_arrays(column(j)).0), from_fn(inverse))
    }

    /// Overwrites `values` with `L⁻¹ values`.
    #[inline(always)]
    pub fn solve_lower(&self, values: &mut Vec<f64>) {
        let (size, end) = (values.len(), values.len().next_multiple_of(BLOCK));
        values.resize(end, 0.0);
        for first in (0..end).step_by(BLOCK) {
            let (columns, inverse) = self.block(first, end);
            let values = as_arrays_mut::<BLOCK, _>(&mut values[first..]).0;
            let mut x = values[0];
            for j in 0..BLOCK {
                x[j] *= inverse[j];
                (j + 1..BLOCK).for_each(|i| x[i] -= x[j] * columns[j][0][i]);
            }
            values[0] = x;
            let [a, b, c, d] = columns.map(|column| &column[1..values.len()]);
            for (k, values) in values[1..].iter_mut().enumerate() {
                let (a, b, c, d) = (a[k], b[k], c[k], d[k]);
                let sum = |i: usize| (x[0] * a[i] + x[1] * b[i]) + (x[2] * c[i] + x[3] * d[i]);
                *values = from_fn(|i| values[i] - sum(i));
            }
        }
        values.truncate(size);
    }

    /// Overwrites `values` with `L⁻ᵀ values`.
    #[inline(always)]
    pub fn solve_upper(&self, values: &mut Vec<f64>) {
        let (size, end) = (values.len(), values.len().next_multiple_of(BLOCK));
        values.resize(end, 0.0);
        for first in (0..end).step_by(BLOCK).rev() {
            let (columns, inverse) = self.block(first, end);
            let values = as_arrays_mut::<BLOCK, _>(&mut values[first..]).0;
            let mut sums = [[0.0; BLOCK]; BLOCK];
            for (k, solved) in values.iter().enumerate().skip(1).rev() {
                for (sums, column) in sums.iter_mut().zip(columns) {
                    let entries = column[k];
                    *sums = from_fn(|i| sums[i] + entries[i] * solved[i]);
                }
            }
            let mut x = values[0];
            for j in (0..BLOCK).rev() {
                x[j] -= (sums[j][0] + sums[j][2]) + (sums[j][1] + sums[j][3]);
                (j + 1..BLOCK).rev().for_each(|i| x[j] -= x[i] * columns[j][0][i]);
                x[j] *= inverse[j];
            }
            values[0] = x;
        }
        values.truncate(size);
    }

    /// One step of [`Self::solve_lower`] for several vectors: appends to the entries `solved` so
    /// far the next one, whose right-hand side is `values`.
    pub fn solve_next(&self, solved: &mut Vec<Lanes>, values: Lanes) -> Lanes {
        let values = Arch::new().dispatch(NextEntries { factor: self, solved, values });
        solved.push(values);
        values
    }

    /// Appends a variable, given its row of `L`.
    #[inline(always)]
    pub fn push(&mut self, row: impl Iterator<Item = f64>, diagonal: f64) {
        let i = self.inverse_diagonal.len();
        row.enumerate().for_each(|(j, entry)| self.lower[j * self.stride + i] = entry);
        self.lower[i * self.stride + i] = diagonal;
        self.inverse_diagonal.push(diagonal.recip());
    }

    #[inline(always)]
    pub fn remove(&mut self, variable: usize) {
        let (size, stride) = (self.inverse_diagonal.len(), self.stride);
        // The variables have length 1, so no square can overflow.
        let hypot = |a: f64, b: f64| (a * a + b * b).sqrt();
        delete_from_cholesky(self.lower.chunks_exact_mut(stride), size, variable, hypot);
        for j in variable..size - 1 {
            self.inverse_diagonal[j] = self.lower[j * stride + j].recip();
        }
        (0..size).for_each(|j| self.lower[j * stride + size - 1] = 0.0);
        self.inverse_diagonal.pop();
    }
}

/// See [`Cholesky::solve_next`]. Left to itself, the compiler keeps these sums in memory.
struct NextEntries<'a> {
    factor: &'a Cholesky,
    solved: &'a [Lanes],
    values: Lanes,
}

impl WithSimd for NextEntries<'_> {
    type Output = Lanes;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Lanes {
        let Self { factor, solved, mut values } = self;
        let row = factor.lower[solved.len()..].iter().step_by(factor.stride);
        for (entry, earlier) in row.zip(solved) {
            let sums = S::as_mut_simd_f64s(&mut values).0.iter_mut();
            for (sum, &earlier) in sums.zip(S::as_simd_f64s(earlier).0) {
                *sum = simd.mul_add_e_f64s(simd.splat_f64s(-entry), earlier, *sum);
            }
        }
        let inverse = simd.splat_f64s(factor.inverse_diagonal[solved.len()]);
        S::as_mut_simd_f64s(&mut values).0.iter_mut().for_each(|v| *v = simd.mul_f64s(*v, inverse));
        values
    }
}

/// A square matrix of side `old` in the corner of one of side `new`, with zeros elsewhere.
pub(super) fn enlarged(matrix: &[f64], old: usize, new: usize) -> Result<Vec<f64>> {
    let mut larger = memory::filled(new * new, 0.0)?;
    for i in 0..old {
        larger[i * new..][..old].copy_from_slice(&matrix[i * old..][..old]);
    }
    Ok(larger)
}

/// A dot product for vectors too short to repay a dispatch on the instruction set.
#[inline(always)]
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left, right) = (left.chunks_exact(4), right.chunks_exact(4));
    let tail = left.remainder().iter().zip(right.remainder());
    let tail: f64 = tail.map(|(a, b)| a * b).sum();
    let mut sums = [0.0; 4];
    for (a, b) in left.zip(right) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + tail
}
