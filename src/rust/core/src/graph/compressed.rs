//! A copy of sparse data, which is scaled but never centred or made dense.
//!
//! A standardised column is `v - m`, with `v` stored and `m` a constant. The product of two is
//! `v'w - n m m'`, so each column carries the offset `√n m`.

use std::ops::Range;

use crate::design::{Column, Design};
use crate::linalg::sum;
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// Sparse vectors, end to end.
pub(super) struct Compressed<T> {
    starts: Vec<usize>,
    entries: Vec<(u32, T)>,
}

impl<T> Compressed<T> {
    #[inline(always)]
    pub fn get(&self, vector: usize) -> &[(u32, T)] {
        &self.entries[self.starts[vector]..self.starts[vector + 1]]
    }

    /// Asks for the first cache lines of some vectors. With no store between the requests they wait
    /// for memory together, where a loop over each vector would wait for each in turn.
    pub fn prefetch(&self, vectors: impl Iterator<Item = usize>) {
        for start in vectors.map(|vector| self.starts[vector]) {
            for entry in (0..4).map(|line| start + line * (64 / size_of::<(u32, T)>())) {
                #[cfg(target_arch = "x86_64")]
                if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
                    let address = self.entries.as_ptr().wrapping_add(entry).cast();
                    sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
                }
                #[cfg(not(target_arch = "x86_64"))]
                std::hint::black_box(self.entries.get(entry).map(|entry| entry.0));
            }
        }
    }

    /// Adds a multiple of one vector to `sums`.
    #[inline(always)]
    pub fn add_to<S>(&self, sums: &mut [S], vector: usize, factor: S)
    where
        T: Copy,
        S: Copy + From<T> + std::ops::Add<Output = S> + std::ops::Mul<Output = S>,
    {
        // Many hosts let no load pass an earlier store to an unknown address. Four loads and then
        // four stores wait once.
        let (fours, rest) = pulp::as_arrays::<4, _>(self.get(vector));
        for four in fours {
            let four = four.map(|(k, value)| (k, sums[k as usize] + factor * S::from(value)));
            four.into_iter().for_each(|(k, sum)| sums[k as usize] = sum);
        }
        for &(k, value) in rest {
            sums[k as usize] = sums[k as usize] + factor * S::from(value);
        }
    }
}

/// A scaled copy of some columns.
pub(super) struct SparseColumns {
    pub columns: Compressed<f64>,
    pub offsets: Vec<f64>,
    pub length: usize,
}

impl SparseColumns {
    /// Copies from a design whose columns have mean 0 and length 1 or 0.
    pub fn new(design: &Design, range: Range<usize>, monitor: &Monitor) -> Result<Self> {
        let length = design.nrows();
        // A column that is mostly filled is centred outright, so that no offset exceeds 1 and
        // subtracting one loses no digits.
        let is_filled = |j: usize| 2 * design.stored(j) > length;
        let stored = |j: usize| if is_filled(j) { length } else { design.stored(j) };
        let mut entries = memory::with_capacity(range.clone().map(stored).sum())?;
        let (mut starts, mut offsets, mut filled) = (vec![0], vec![0.0; range.len()], Vec::new());
        for (j, offset) in range.zip(&mut offsets) {
            monitor.check()?;
            let multiplier = design.multiplier(j);
            match design.matrix().column(j) {
                Column::Sparse(rows, values) if !is_filled(j) => {
                    let scaled = rows.iter().zip(values).map(|(&i, x)| (i as u32, x * multiplier));
                    entries.extend(scaled);
                    *offset = design.centre(j) * multiplier * (length as f64).sqrt();
                }
                _ => {
                    filled.resize(length, 0.0);
                    design.write_column(j, 0, &mut filled);
                    // A large mean is itself rounded, and the products rely on a sum of 0.
                    let leftover = sum(&filled) / length as f64;
                    entries.extend((0..).zip(filled.iter().map(|entry| entry - leftover)));
                }
            }
            starts.push(entries.len());
        }
        Ok(Self { columns: Compressed { starts, entries }, offsets, length })
    }

    pub fn count(&self) -> usize {
        self.offsets.len()
    }

    /// As [`Compressed::prefetch`], with the offsets.
    pub fn prefetch(&self, columns: impl Iterator<Item = u32> + Clone) {
        let columns = columns.map(|column| column as usize);
        self.columns.prefetch(columns.clone());
        std::hint::black_box(columns.fold(0, |seen, k| seen ^ self.offsets[k].to_bits()));
    }

    /// The same entries by row, in the precision that `convert` gives.
    pub fn rows<T: Copy + Default>(
        &self,
        convert: impl Fn(f64) -> T,
        monitor: &Monitor,
    ) -> Result<Compressed<T>> {
        let mut starts = vec![0; self.length + 1];
        self.columns.entries.iter().for_each(|&(row, _)| starts[row as usize + 1] += 1);
        for row in 0..self.length {
            starts[row + 1] += starts[row];
        }
        let mut next = starts.clone();
        let mut entries = memory::filled(self.columns.entries.len(), Default::default())?;
        for column in 0..self.count() {
            monitor.check()?;
            for &(row, value) in self.columns.get(column) {
                entries[next[row as usize]] = (column as u32, convert(value));
                next[row as usize] += 1;
            }
        }
        Ok(Compressed { starts, entries })
    }

    /// Turns `out` from zeros into the products of one column with all.
    pub fn correlations(&self, rows: &Compressed<f64>, column: usize, out: &mut [f64]) {
        for &(row, value) in self.columns.get(column) {
            rows.add_to(out, row as usize, value);
        }
        for (out, offset) in out.iter_mut().zip(&self.offsets) {
            *out -= offset * self.offsets[column];
        }
    }

    /// The product of a column with the vector whose stored part is `dense`.
    #[inline(always)]
    pub fn product(&self, column: u32, dense: &[f64], offset: f64) -> f64 {
        let entries = self.columns.get(column as usize).iter();
        let stored: f64 = entries.map(|&(row, value)| value * dense[row as usize]).sum();
        stored - offset * self.offsets[column as usize]
    }
}
