//! Products for dense data with too many columns for a correlation matrix in double precision.
//!
//! Screening is done in low precision. Its error is bounded, and every column that the bound cannot
//! rule out is checked exactly, so the precision has no bearing on the graph.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::combination::Combination;
use super::dense::DenseColumns;
use super::products::{sum_rows, symmetric_matrix, Products, Scratch, ScreenError, Screening};
use crate::linalg::vectorised;
use crate::run::monitor::Monitor;
use crate::Result;

/// The correlation that one step of a byte stands for.
const STEP: f32 = 1.0 / 127.0;

/// The shape of one matrix product: both factors and the result stay in cache.
const STRIP: usize = 192;
const PANEL: usize = 768;

/// The most screened products that a thread holds at once (32 MB).
const BATCH_PRODUCTS: usize = 1 << 23;

enum Screen {
    /// Every correlation, rounded to a byte. A screen reads one row for each term.
    Table(Vec<i8>),
    /// The columns in single precision. A screen multiplies them by a batch of residuals.
    Columns(Vec<f32>),
}

pub(super) struct Wide {
    columns: DenseColumns,
    screen: Screen,
}

impl Wide {
    /// With `tabulate`, spends a byte on each pair of columns to make screening far cheaper.
    pub fn new(columns: DenseColumns, tabulate: bool, monitor: &Monitor) -> Result<Self> {
        let single = columns.single_precision()?;
        let screen = if tabulate {
            let z = MatRef::from_column_major_slice(&single, columns.length(), columns.count());
            Screen::Table(byte_correlations(z, monitor)?)
        } else {
            Screen::Columns(single)
        };
        Ok(Self { columns, screen })
    }
}

fn byte_correlations(z: MatRef<f32>, monitor: &Monitor) -> Result<Vec<i8>> {
    let size = z.ncols();
    symmetric_matrix(size, STRIP, monitor, |first, rows| {
        let height = rows.len() / size;
        let mut tile = Mat::<f32>::zeros(PANEL, height);
        for start in (0..first + height).step_by(PANEL) {
            monitor.check()?;
            let width = PANEL.min(first + height - start);
            let (left, right) = (z.subcols(start, width), z.subcols(first, height));
            let target = tile.subrows_mut(0, width);
            matmul(target, Accum::Replace, left.transpose(), right, 1.0, Par::Seq);
            for (k, row) in rows.chunks_exact_mut(size).enumerate() {
                round_to_bytes(tile.col_as_slice(k), &mut row[start..start + width]);
            }
        }
        Ok(())
    })
}

fn round_to_bytes(correlations: &[f32], bytes: &mut [i8]) {
    // Adding 1.5 * 2^23 leaves the nearest integer in the low bits. Unlike a cast, it vectorises.
    const SHIFT: f32 = 12_582_912.0;
    vectorised(
        #[inline(always)]
        || {
            for (byte, correlation) in bytes.iter_mut().zip(correlations) {
                *byte = (correlation.clamp(-1.0, 1.0) * STEP.recip() + SHIFT).to_bits() as i8;
            }
        },
    );
}

impl Products for Wide {
    fn screening(&self) -> Screening {
        match self.screen {
            Screen::Table(_) => Screening { batch: 1, shortlist: 18, reach: 0.1, intake: 9 },
            Screen::Columns(_) => Screening {
                batch: (BATCH_PRODUCTS / self.columns.count()).clamp(8, 96),
                shortlist: 96,
                reach: 0.5,
                intake: 9,
            },
        }
    }

    fn screen(
        &self,
        combinations: &[Combination],
        out: &mut [f32],
        Scratch { vector: residual, .. }: &mut Scratch,
        monitor: &Monitor,
    ) -> Result<ScreenError> {
        let (length, size) = (self.columns.length(), self.columns.count());
        match &self.screen {
            Screen::Table(table) => vectorised(
                #[inline(always)]
                || {
                    let term = |(k, c): (usize, f64)| (&table[k * size..], c as f32 * STEP);
                    for (combination, out) in combinations.iter().zip(out.chunks_mut(size)) {
                        sum_rows(combination.terms().map(term), out, f32::from);
                    }
                },
            ),
            Screen::Columns(single) => {
                let mut residuals = Vec::with_capacity(length * combinations.len());
                for &combination in combinations {
                    self.columns.combine(combination, residual);
                    residuals.extend(residual.iter().map(|&value| value as f32));
                }
                let right = MatRef::from_column_major_slice(&residuals, length, combinations.len());
                let z = MatRef::from_column_major_slice(single, length, size);
                let mut out = MatMut::from_column_major_slice_mut(out, size, combinations.len());
                for start in (0..size).step_by(PANEL) {
                    monitor.check()?;
                    let left = z.subcols(start, PANEL.min(size - start)).transpose();
                    let target = out.as_mut().subrows_mut(start, left.nrows());
                    matmul(target, Accum::Replace, left, right, 1.0, Par::Seq);
                }
            }
        }
        let step = if matches!(self.screen, Screen::Table(_)) { STEP } else { 0.0 };
        let per_size = (length + 8) as f64 * f64::from(f32::EPSILON) + f64::from(step) / 2.0;
        Ok(ScreenError { fixed: 0.0, per_size })
    }

    fn exact(
        &self,
        combination: Combination,
        targets: &[u32],
        out: &mut [f64],
        Scratch { vector: residual, .. }: &mut Scratch,
    ) {
        self.columns.combine(combination, residual);
        self.columns.products(residual, targets, out);
    }

    fn gram_rows(&self, columns: &[u32], first: usize, out: &mut [f64], _: &mut Scratch) {
        self.columns.gram_rows(columns, first, out);
    }
}
