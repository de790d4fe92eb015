//! The products of all sparse columns with a node's residual, kept roughly up to date.
//!
//! Reading the rows of x is what takes time. A row is read only once the residual has moved there
//! by more than a negligible amount, and the error that this leaves is bounded.

use std::cell::Cell;

use super::compressed::{Compressed, SparseColumns};
use super::residual::Residual;
use crate::linalg::{for_each_marked, max_abs};
use crate::run::monitor::Monitor;
use crate::Result;

/// A longer sum is taken in double precision.
const MAX_TERMS: usize = 256;

/// Sparse data by rows, in single precision.
pub(super) struct RoughRows {
    rows: Compressed<f32>,
    offsets: Vec<f32>,
    /// Over all columns: the most entries, the largest sum of their sizes, and the largest offset.
    longest: usize,
    heaviest: f64,
    largest_offset: f64,
}

impl RoughRows {
    pub fn new(data: &SparseColumns, monitor: &Monitor) -> Result<Self> {
        let columns = (0..data.count()).map(|column| data.columns.get(column));
        let weight = |entries: &[(u32, f64)]| entries.iter().map(|(_, value)| value.abs()).sum();
        Ok(Self {
            rows: data.rows(|value| value as f32, monitor)?,
            offsets: data.offsets.iter().map(|&offset| offset as f32).collect(),
            longest: columns.clone().map(<[_]>::len).max().unwrap_or(0),
            heaviest: columns.map(weight).fold(1.0, f64::max),
            largest_offset: max_abs(&data.offsets),
        })
    }
}

/// The residual that some products stand for.
#[derive(Default)]
pub(super) struct LazyScreen {
    /// Its stored part and its offset.
    seen: Vec<f64>,
    offset: f64,
    /// The rows that were read since the start, each with the change that was added.
    reads: Vec<(u32, f32)>,
    /// Bounds on the rounding error in the products, and on the size of the residuals so far.
    rounding: f64,
    size: f64,
}

impl LazyScreen {
    /// Starts from a residual of `length` zeros.
    pub fn restart(&mut self, length: usize, products: &mut [f32]) {
        self.seen.resize(length, 0.0);
        self.reads.drain(..).for_each(|(row, _)| self.seen[row as usize] = 0.0);
        (self.offset, self.rounding, self.size) = (0.0, 0.0, 1.0);
        products.fill(0.0);
    }

    /// Brings `products` to within `slack` and rounding of those of `residual`, and returns a bound
    /// on their error. A product that was set to NaN stays so.
    pub fn update(
        &mut self,
        rough: &RoughRows,
        residual: &Residual,
        size: f64,
        slack: f64,
        products: &mut [f32],
        monitor: &Monitor,
    ) -> Result<f64> {
        let (known, negligible) = (self.reads.len(), slack / rough.heaviest);
        let Residual { stored, rows, .. } = residual;
        let seen = Cell::from_mut(&mut self.seen[..]).as_slice_of_cells();
        let change = |k: usize| stored[rows[k] as usize] - seen[rows[k] as usize].get();
        let has_moved = |k: usize| change(k).abs() > negligible;
        for_each_marked(rows.len(), has_moved, |k| {
            // A row that repeats may have been read since it was marked.
            if has_moved(k) {
                self.reads.push((rows[k], change(k) as f32));
                seen[rows[k] as usize].set(stored[rows[k] as usize]);
            }
        });
        let reads = &self.reads[known..];
        let mut terms = reads.len().min(rough.longest);
        if terms <= MAX_TERMS {
            add_rows(&rough.rows, reads, products, monitor)?;
        } else {
            let mut sums = vec![0.0f64; products.len()];
            add_rows(&rough.rows, reads, &mut sums, monitor)?;
            products.iter_mut().zip(sums).for_each(|(product, sum)| *product += sum as f32);
            terms = 1;
        }
        // No stored column is longer than √2, so no partial sum is much over 6 times the size.
        self.size = self.size.max(size);
        self.rounding += 3.0 * self.size * (terms + 8) as f64 * f64::from(f32::EPSILON);

        let change = residual.offset - self.offset;
        let lag = change.abs() * rough.largest_offset;
        if lag <= slack / 4.0 {
            return Ok(slack + self.rounding + lag);
        }
        self.offset = residual.offset;
        products.iter_mut().zip(&rough.offsets).for_each(|(sum, m)| *sum -= change as f32 * m);
        Ok(slack + self.rounding)
    }
}

fn add_rows<T: Copy + From<f32> + std::ops::Add<Output = T> + std::ops::Mul<Output = T>>(
    rows: &Compressed<f32>,
    reads: &[(u32, f32)],
    sums: &mut [T],
    monitor: &Monitor,
) -> Result<()> {
    for reads in reads.chunks(128) {
        monitor.check()?;
        rows.prefetch(reads.iter().map(|&(row, _)| row as usize));
        reads.iter().for_each(|&(row, change)| rows.add_to(sums, row as usize, change.into()));
    }
    Ok(())
}
