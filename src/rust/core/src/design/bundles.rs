//! Some columns of a sparse design, laid out for products that are repeated many times.

use std::array::from_fn;

use super::Design;
use crate::linalg::{dot, sum};
use crate::run::memory;
use crate::Result;

/// Columns of like length are interleaved this many at a time. One by one, each sum would wait for
/// its last term, and the end of each short loop would be mispredicted.
const LANES: usize = 8;

/// The row and the value of one entry in each column of a bundle.
type Layer = ([u32; LANES], [f64; LANES]);

/// The scaled entries of the chosen columns.
pub struct Bundles {
    nrows: usize,
    /// For each bundle of columns, their positions among the chosen, and where its entries end.
    bundles: Vec<([usize; LANES], usize)>,
    /// Zeros in row 0 fill up the shorter columns.
    entries: Vec<Layer>,
    /// What centring subtracts from each chosen column.
    shifts: Vec<f64>,
}

impl Bundles {
    /// The given columns of `design`, which has one response.
    pub fn new(design: &Design, columns: &[usize]) -> Result<Self> {
        let nrows = design.nrows();
        let mut order: Vec<_> = columns.iter().map(|&j| design.stored(j)).zip(0..).collect();
        order.sort_unstable();
        let longest = |bundle: &[(usize, usize)]| bundle[bundle.len() - 1].0;
        let total = order.chunks(LANES).map(longest).sum();
        let mut entries = memory::filled(total, ([0; LANES], [0.0; LANES]))?;
        let (mut bundles, mut shifts, mut end) = (Vec::new(), vec![0.0; columns.len()], 0);
        for bundle in order.chunks(LANES) {
            for (lane, &(_, k)) in bundle.iter().enumerate() {
                let own = &mut entries[end..];
                shifts[k] = design.scaled.visit_entries(columns[k], |at, i, x| {
                    (own[at].0[lane], own[at].1[lane]) = (i as u32, x);
                });
            }
            end += longest(bundle);
            // A lane without a column holds zeros, so it may go by any position.
            bundles.push((from_fn(|lane| bundle.get(lane).unwrap_or(&bundle[0]).1), end));
        }
        Ok(Self { nrows, bundles, entries, shifts })
    }

    /// The number of entries.
    pub fn stored(&self) -> usize {
        LANES * self.entries.len()
    }

    /// `X v`.
    pub fn times(&self, v: &[f64]) -> Vec<f64> {
        let (mut out, mut start) = (vec![-dot(&self.shifts, v); self.nrows], 0);
        for &(positions, end) in &self.bundles {
            let factors = positions.map(|k| v[k]);
            for (rows, values) in &self.entries[start..end] {
                (0..LANES)
                    .for_each(|lane| out[rows[lane] as usize] += values[lane] * factors[lane]);
            }
            start = end;
        }
        out
    }

    /// `X'r`.
    pub fn transpose_times(&self, r: &[f64]) -> Vec<f64> {
        let (total, mut start) = (sum(r), 0);
        let mut out: Vec<f64> = self.shifts.iter().map(|shift| -shift * total).collect();
        for &(positions, end) in &self.bundles {
            let mut sums = [0.0; LANES];
            for (rows, values) in &self.entries[start..end] {
                (0..LANES).for_each(|lane| sums[lane] += values[lane] * r[rows[lane] as usize]);
            }
            positions.iter().zip(sums).for_each(|(&k, sum)| out[k] += sum);
            start = end;
        }
        out
    }
}
