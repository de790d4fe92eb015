//! A standardised copy of dense data, and exact products between its columns.

use std::ops::Range;

use faer::MatRef;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::combination::Combination;
use super::products::{sum_rows, untouched_zeros};
use crate::design::Design;
use crate::linalg::vectorised;
use crate::run::monitor::Monitor;
use crate::Result;

/// Numbers in a cache line. Each column starts on one and is padded with zeros to fill its last.
const LINE: usize = 8;

/// Columns of mean 0 and length 1; a constant column is all zeros.
pub(super) struct DenseColumns {
    values: Vec<f64>,
    offset: usize,
    length: usize,
    count: usize,
}

impl DenseColumns {
    /// Copies from a design whose columns have mean 0 and length 1 or 0.
    pub fn new(design: &Design, range: Range<usize>, monitor: &Monitor) -> Result<Self> {
        let (rows, count) = (design.nrows(), range.len());
        let length = rows.next_multiple_of(LINE);
        let mut values: Vec<f64> = untouched_zeros(length * count + LINE)?;
        let offset = values.as_ptr().align_offset(LINE * size_of::<f64>()) % LINE;
        let columns = values[offset..][..length * count].par_chunks_mut(length);
        columns.zip(range).try_for_each(|(out, column)| {
            design.write_column(column, 0, &mut out[..rows]);
            monitor.check()
        })?;
        Ok(Self { values, offset, length, count })
    }

    /// The length of a column, with its padding.
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn count(&self) -> usize {
        self.count
    }

    fn all(&self) -> &[f64] {
        &self.values[self.offset..][..self.length * self.count]
    }

    fn column(&self, column: usize) -> &[f64] {
        &self.values[self.offset + column * self.length..][..self.length]
    }

    pub fn matrix(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(self.all(), self.length, self.count)
    }

    pub fn single_precision(&self) -> Result<Vec<f32>> {
        let mut single = untouched_zeros(self.all().len())?;
        single.par_iter_mut().zip(self.all()).for_each(|(single, &value)| *single = value as f32);
        Ok(single)
    }

    /// Sets `out` to the combination of columns.
    pub fn combine(&self, combination: Combination, out: &mut Vec<f64>) {
        out.resize(self.length, 0.0);
        let terms = combination.terms().map(|(k, c)| (self.column(k), c));
        vectorised(
            #[inline(always)]
            || sum_rows(terms, out, |value| value),
        );
    }

    /// Fills `out` with the products of `vector` with the `targets`.
    pub fn products(&self, vector: &[f64], targets: &[u32], out: &mut [f64]) {
        for (targets, out) in targets.chunks(6).zip(out.chunks_mut(6)) {
            let [products] = Arch::new().dispatch(Tile::<1, 6>([vector], self.some(targets)));
            out.copy_from_slice(&products[..out.len()]);
        }
    }

    /// See [`super::products::Products::gram_rows`].
    pub fn gram_rows(&self, columns: &[u32], first: usize, out: &mut [f64]) {
        let arch = Arch::new();
        let width = columns.len();
        for (band, rows) in out.chunks_mut(3 * width).enumerate() {
            let start = first + 3 * band;
            let end = width.min(start + 3);
            let left = self.some(&columns[start..end]);
            for (place, right) in (0..).step_by(4).zip(columns[..end].chunks(4)) {
                let tile = arch.dispatch(Tile::<3, 4>(left, self.some(right)));
                for (row, products) in rows.chunks_exact_mut(width).zip(&tile) {
                    row[place..][..right.len()].copy_from_slice(&products[..right.len()]);
                }
            }
        }
    }

    /// The given columns, with the last repeated to make `N`.
    fn some<const N: usize>(&self, columns: &[u32]) -> [&[f64]; N] {
        std::array::from_fn(|k| self.column(columns[k.min(columns.len() - 1)] as usize))
    }
}

/// All products between two small sets of padded columns, summed in registers. A matrix product
/// would first have to gather the columns, which takes as long.
struct Tile<'a, const M: usize, const N: usize>([&'a [f64]; M], [&'a [f64]; N]);

impl<const M: usize, const N: usize> WithSimd for Tile<'_, M, N> {
    type Output = [[f64; N]; M];

    #[inline(always)]
    #[allow(clippy::needless_range_loop)] // The indexed form keeps the sums in registers.
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let steps = S::as_simd_f64s(self.0[0]).0.len();
        let mut left = [S::as_simd_f64s(self.0[0]).0; M];
        let mut right = [left[0]; N];
        for i in 0..M {
            left[i] = &S::as_simd_f64s(self.0[i]).0[..steps];
        }
        for j in 0..N {
            right[j] = &S::as_simd_f64s(self.1[j]).0[..steps];
        }
        let mut sums = [[simd.splat_f64s(0.0); N]; M];
        for step in 0..steps {
            for j in 0..N {
                for i in 0..M {
                    sums[i][j] = simd.mul_add_e_f64s(left[i][step], right[j][step], sums[i][j]);
                }
            }
        }
        let mut products = [[0.0; N]; M];
        for i in 0..M {
            for j in 0..N {
                products[i][j] = simd.reduce_sum_f64s(sums[i][j]);
            }
        }
        products
    }
}
