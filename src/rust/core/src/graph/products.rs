//! What an estimator needs of the data: products between columns of mean 0 and length 1.

use rayon::prelude::*;

use super::combination::Combination;
use super::lazy_screen::LazyScreen;
use super::overlaps::Overlaps;
use super::residual::Residual;
use super::shortcut::Shortcut;
use super::shortlist::Thresholds;
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// How to get the most from a kind of screen. None of this changes a result.
#[derive(Clone, Copy)]
pub(super) struct Screening {
    /// How many combinations to screen at once.
    pub batch: usize,
    /// How many columns to keep from a screen, for exact checks.
    pub shortlist: usize,
    /// Keep columns that come within this share of their threshold.
    pub reach: f64,
    /// How many violators may join a small working set at once.
    pub intake: usize,
}

/// A bound on the error of a screen: a fixed part, and a part per unit of [`Combination::size`].
#[derive(Clone, Copy)]
pub(super) struct ScreenError {
    pub fixed: f64,
    pub per_size: f64,
}

impl ScreenError {
    pub fn of(self, combination: Combination) -> f64 {
        self.fixed + self.per_size * combination.size()
    }
}

/// What a thread keeps between calls. Only the methods of [`Products`] touch it.
#[derive(Default)]
pub(super) struct Scratch {
    pub vector: Vec<f64>,
    pub residual: Residual,
    pub screen: LazyScreen,
    pub overlaps: Overlaps,
    pub shortcut: Shortcut,
}

/// Products with all columns, quickly and roughly, and with a few columns, exactly.
///
/// With a batch of 1, a thread works on one node at a time. Its first screen is of the node alone,
/// its columns only grow from there, and each screen finds the last in `out`, perhaps with NaN for
/// those columns. So the methods may build on their earlier work.
pub(super) trait Products: Sync {
    fn screening(&self) -> Screening;

    /// A node's neighbours, if there is a quicker way to them than the exact lasso. It may
    /// overwrite the last screen.
    fn shortcut(
        &self,
        _: &Thresholds,
        _node: u32,
        _screened: &mut [f32],
        _: &mut Scratch,
        _: &Monitor,
    ) -> Result<Option<Vec<u32>>> {
        Ok(None)
    }

    /// Fills `out` with the products of each combination in turn with all columns.
    fn screen(
        &self,
        combinations: &[Combination],
        out: &mut [f32],
        scratch: &mut Scratch,
        monitor: &Monitor,
    ) -> Result<ScreenError>;

    /// Fills `out` with the products of `combination` with the `targets`.
    fn exact(
        &self,
        combination: Combination,
        targets: &[u32],
        out: &mut [f64],
        scratch: &mut Scratch,
    );

    /// Fills the rows from `first` of the lower triangle of the Gram matrix of `columns`. A row of
    /// `out` has room for all the columns.
    fn gram_rows(&self, columns: &[u32], first: usize, out: &mut [f64], scratch: &mut Scratch) {
        gram_rows_one_by_one(self, columns, first, out, scratch);
    }
}

/// [`Products::gram_rows`] by [`Products::exact`].
pub(super) fn gram_rows_one_by_one(
    products: &(impl Products + ?Sized),
    columns: &[u32],
    first: usize,
    out: &mut [f64],
    scratch: &mut Scratch,
) {
    for (k, row) in (first..).zip(out.chunks_exact_mut(columns.len())) {
        products.exact(Combination::single(&columns[k]), &columns[..=k], &mut row[..=k], scratch);
    }
}

/// Zeros whose pages the system provides on first use, and so on the threads that fill them.
pub(super) fn untouched_zeros<T: Clone + Default>(length: usize) -> Result<Vec<T>> {
    memory::ensure_available(length.saturating_mul(size_of::<T>()))?;
    Ok(vec![T::default(); length])
}

/// Builds a symmetric matrix on threads, in strips of `height` rows.
///
/// `fill(first, rows)` sets the part of each row up to the diagonal; it may write beyond.
pub(super) fn symmetric_matrix<T: Copy + Default + Send + Sync>(
    size: usize,
    height: usize,
    monitor: &Monitor,
    fill: impl Fn(usize, &mut [T]) -> Result<()> + Sync,
) -> Result<Vec<T>> {
    let mut matrix = untouched_zeros(size * size)?;
    // The longest strips go first, so that the threads finish together.
    let strips = matrix.chunks_mut(height * size).enumerate().rev();
    strips.par_bridge().try_for_each(|(strip, rows)| fill(strip * height, rows))?;

    let (lower, mut upper): (Vec<&[T]>, Vec<&mut [T]>) = (1..)
        .zip(matrix.chunks_mut(size))
        .map(|(length, row)| row.split_at_mut(length))
        .map(|(lower, upper)| (&*lower, upper))
        .unzip();
    const TILE: usize = 64;
    let bands = upper.par_chunks_mut(TILE).with_max_len(1).enumerate();
    bands.try_for_each(|(band, rows)| {
        for start in (band * TILE..size).step_by(TILE) {
            let end = size.min(start + TILE);
            for (i, row) in (band * TILE..).zip(rows.iter_mut()) {
                let start = start.max(i + 1);
                let targets = row[start - i - 1..].iter_mut();
                for (target, source) in targets.zip(&lower[start..end]) {
                    *target = source[i];
                }
            }
        }
        monitor.check()
    })?;
    Ok(matrix)
}

/// Sets `out` to a weighted sum of rows, four at a time so that `out` is rarely read or written.
#[inline(always)]
pub(super) fn sum_rows<'a, T: Copy + 'a, S>(
    mut terms: impl Iterator<Item = (&'a [T], S)>,
    out: &mut [S],
    convert: impl Fn(T) -> S,
) where
    S: Copy + Default + std::ops::Add<Output = S> + std::ops::Mul<Output = S>,
{
    out.fill(S::default());
    let length = out.len();
    while let Some((a, wa)) = terms.next() {
        let Some((b, wb)) = terms.next() else {
            out.iter_mut().zip(a).for_each(|(out, &a)| *out = *out + wa * convert(a));
            return;
        };
        let mut next = || terms.next().unwrap_or((a, S::default()));
        let ((c, wc), (d, wd)) = (next(), next());
        let (a, b, c, d) = (&a[..length], &b[..length], &c[..length], &d[..length]);
        for k in 0..length {
            out[k] = out[k]
                + (wa * convert(a[k]) + wb * convert(b[k]))
                + (wc * convert(c[k]) + wd * convert(d[k]));
        }
    }
}
