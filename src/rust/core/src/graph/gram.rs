//! The whole correlation matrix, for data with few enough columns.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, Par};

use super::combination::Combination;
use super::compressed::SparseColumns;
use super::dense::DenseColumns;
use super::products::{sum_rows, symmetric_matrix, Products, Scratch, ScreenError, Screening};
use crate::design::Design;
use crate::linalg::vectorised;
use crate::run::monitor::Monitor;
use crate::Result;

const STRIP: usize = 96;

/// Multiply-adds between two checks for an interrupt.
const WORK_BETWEEN_CHECKS: usize = 1 << 28;

pub(super) struct Gram {
    values: Vec<f64>,
    size: usize,
}

impl Gram {
    /// Takes a design whose columns have mean 0 and length 1 or 0.
    pub fn new(design: &Design, range: Range<usize>, monitor: &Monitor) -> Result<Self> {
        if design.matrix().is_sparse() {
            Self::of_sparse(&SparseColumns::new(design, range, monitor)?, monitor)
        } else {
            Self::of_dense(&DenseColumns::new(design, range, monitor)?, monitor)
        }
    }

    fn of_dense(columns: &DenseColumns, monitor: &Monitor) -> Result<Self> {
        let z = columns.matrix();
        let size = z.ncols();
        let depth = (WORK_BETWEEN_CHECKS / (STRIP * size)).max(256);
        let values = symmetric_matrix(size, STRIP, monitor, |first, rows| {
            let height = rows.len() / size;
            let strip = MatMut::from_column_major_slice_mut(rows, size, height);
            let mut strip = strip.subrows_mut(0, first + height);
            for start in (0..z.nrows()).step_by(depth) {
                monitor.check()?;
                let z = z.subrows(start, depth.min(z.nrows() - start));
                let (left, right) = (z.subcols(0, first + height), z.subcols(first, height));
                matmul(strip.as_mut(), Accum::Add, left.transpose(), right, 1.0, Par::Seq);
            }
            Ok(())
        })?;
        Ok(Self { values, size })
    }

    fn of_sparse(columns: &SparseColumns, monitor: &Monitor) -> Result<Self> {
        let (size, by_row) = (columns.count(), columns.rows(|value| value, monitor)?);
        let values = symmetric_matrix(size, 8, monitor, |first, rows| {
            for (column, row) in (first..).zip(rows.chunks_exact_mut(size)) {
                monitor.check()?;
                columns.correlations(&by_row, column, row);
            }
            Ok(())
        })?;
        Ok(Self { values, size })
    }

    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    fn row(&self, column: usize) -> &[f64] {
        &self.values[column * self.size..][..self.size]
    }
}

impl Products for Gram {
    fn screening(&self) -> Screening {
        Screening { batch: 1, shortlist: 16, reach: 0.1, intake: 9 }
    }

    fn screen(
        &self,
        combinations: &[Combination],
        out: &mut [f32],
        Scratch { vector: sums, .. }: &mut Scratch,
        _: &Monitor,
    ) -> Result<ScreenError> {
        sums.resize(self.size, 0.0);
        vectorised(
            #[inline(always)]
            || {
                for (combination, out) in combinations.iter().zip(out.chunks_mut(self.size)) {
                    sum_rows(combination.terms().map(|(k, c)| (self.row(k), c)), sums, |v| v);
                    for (out, &sum) in out.iter_mut().zip(sums.iter()) {
                        *out = sum as f32;
                    }
                }
            },
        );
        Ok(ScreenError { fixed: 0.0, per_size: f32::EPSILON.into() })
    }

    fn exact(&self, combination: Combination, targets: &[u32], out: &mut [f64], _: &mut Scratch) {
        out.fill(0.0);
        for (column, coefficient) in combination.terms() {
            let row = self.row(column);
            for (out, &target) in out.iter_mut().zip(targets) {
                *out += coefficient * row[target as usize];
            }
        }
    }
}
