//! Kernels on slices, with the instruction set chosen at run time.

use std::array::{from_fn, IntoIter};
use std::iter::Take;

use pulp::{Arch, Simd, WithSimd};

/// Columns are taken this many at a time, so that the vector which they share is loaded once.
const BATCH: usize = 4;

/// A column, and a shift to subtract from each entry. Shifting the entries rather than the result
/// keeps the digits that a large mean would cancel.
pub type Shifted<'a> = (&'a [f64], f64);

/// Runs `work` compiled for the widest instructions of this machine. `work` and what it calls must
/// be inlined, so mark them `#[inline(always)]`. The `FnOnce` bound matters too: a closure of
/// another kind goes through a shim that may stay out of line.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(work)
}

/// `x . y`.
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    dot_shifted(x, 0.0, y)
}

/// `(x - shift) . y`.
pub fn dot_shifted(x: &[f64], shift: f64, y: &[f64]) -> f64 {
    some_dots([(x, shift)], y)[0]
}

/// The product of each of a few columns with `y`.
pub(super) fn some_dots<const K: usize>(columns: [Shifted; K], y: &[f64]) -> [f64; K] {
    Arch::new().dispatch(Dots { columns, y })
}

/// The product of each column with `y`.
pub fn dots<'a>(columns: impl IntoIterator<Item = Shifted<'a>>, y: &[f64]) -> Vec<f64> {
    let columns = columns.into_iter();
    let mut products = Vec::with_capacity(columns.size_hint().0);
    let rest = in_batches(columns, |columns| products.extend(some_dots(columns, y)));
    products.extend(rest.map(|(x, shift)| dot_shifted(x, shift, y)));
    products
}

/// `y += factor * x`.
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    Arch::new().dispatch(Combination { terms: [(factor, (x, 0.0))], y });
}

/// Adds each column times its factor to `y`. A factor of 0 costs nothing.
pub fn add_combination<'a>(y: &mut [f64], terms: impl IntoIterator<Item = (f64, Shifted<'a>)>) {
    let terms = terms.into_iter().filter(|&(factor, _)| factor != 0.0);
    for term in in_batches(terms, |terms| Arch::new().dispatch(Combination { terms, y })) {
        Arch::new().dispatch(Combination { terms: [term], y });
    }
}

/// `a - b`.
pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// `from + step * (to - from)`.
pub fn towards(from: &[f64], to: &[f64], step: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + step * (to - from)).collect()
}

/// The Euclidean norm.
pub fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// The sum of the entries.
pub fn sum(x: &[f64]) -> f64 {
    vectorised(
        #[inline(always)]
        || sum_by(x, |x| x),
    )
}

/// The sum of `term` over the items. Separate partial sums let the compiler vectorise.
#[inline(always)]
pub fn sum_by<T: Copy>(items: &[T], term: impl Fn(T) -> f64) -> f64 {
    let mut lanes = [0.0; 4];
    let chunks = items.chunks_exact(lanes.len());
    let tail: f64 = chunks.remainder().iter().map(|&item| term(item)).sum();
    for chunk in chunks {
        lanes.iter_mut().zip(chunk).for_each(|(lane, &item)| *lane += term(item));
    }
    (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]) + tail
}

/// The largest absolute entry.
pub fn max_abs(x: &[f64]) -> f64 {
    x.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

/// Calls `visit` with each number under `count` that is marked. Where the marks follow no pattern
/// this is several times as fast as a filter, which would mispredict a branch for each.
#[inline(always)]
pub fn for_each_marked(
    count: usize,
    is_marked: impl Fn(usize) -> bool,
    mut visit: impl FnMut(usize),
) {
    const BITS: usize = u32::BITS as usize;
    for first in (0..count).step_by(BITS) {
        let mut marks = 0;
        for k in 0..BITS.min(count - first) {
            marks |= u32::from(is_marked(first + k)) << k;
        }
        while marks != 0 {
            visit(first + marks.trailing_zeros() as usize);
            marks &= marks - 1;
        }
    }
}

/// Hands each full batch to `work`, and returns the items left over.
fn in_batches<T: Copy + Default>(
    items: impl Iterator<Item = T>,
    mut work: impl FnMut([T; BATCH]),
) -> Take<IntoIter<T, BATCH>> {
    let (mut batch, mut filled) = ([T::default(); BATCH], 0);
    for item in items {
        batch[filled] = item;
        filled = (filled + 1) % BATCH;
        if filled == 0 {
            work(batch);
        }
    }
    batch.into_iter().take(filled)
}

struct Dots<'a, const K: usize> {
    columns: [Shifted<'a>; K],
    y: &'a [f64],
}

impl<const K: usize> WithSimd for Dots<'_, K> {
    type Output = [f64; K];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; K] {
        assert!(self.columns.iter().all(|(x, _)| x.len() == self.y.len()));
        let (y, _) = pulp::as_arrays::<2, _>(S::as_simd_f64s(self.y).0);
        let x: [_; K] = from_fn(|k| {
            &pulp::as_arrays::<2, _>(S::as_simd_f64s(self.columns[k].0).0).0[..y.len()]
        });
        let shifts: [_; K] = from_fn(|k| simd.splat_f64s(self.columns[k].1));
        let mut sums = [[simd.splat_f64s(0.0); 2]; K];
        for (i, y) in y.iter().enumerate() {
            for k in 0..K {
                for half in 0..2 {
                    let entries = simd.sub_f64s(x[k][i][half], shifts[k]);
                    sums[k][half] = simd.mul_add_e_f64s(entries, y[half], sums[k][half]);
                }
            }
        }
        let done = size_of_val(y) / size_of::<f64>();
        let mut totals = [0.0; K];
        for (k, (x, shift)) in self.columns.into_iter().enumerate() {
            totals[k] = simd.reduce_sum_f64s(simd.add_f64s(sums[k][0], sums[k][1]));
            for (x, y) in x[done..].iter().zip(&self.y[done..]) {
                totals[k] += (x - shift) * y;
            }
        }
        totals
    }
}

struct Combination<'a, 'y, const K: usize> {
    terms: [(f64, Shifted<'a>); K],
    y: &'y mut [f64],
}

impl<const K: usize> WithSimd for Combination<'_, '_, K> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let len = self.y.len();
        assert!(self.terms.iter().all(|(_, (x, _))| x.len() == len));
        let (y, tail) = S::as_mut_simd_f64s(self.y);
        let x: [_; K] = from_fn(|k| &S::as_simd_f64s(self.terms[k].1 .0).0[..y.len()]);
        let factors: [_; K] = from_fn(|k| simd.splat_f64s(self.terms[k].0));
        let shifts: [_; K] = from_fn(|k| simd.splat_f64s(self.terms[k].1 .1));
        for (i, y) in y.iter_mut().enumerate() {
            for k in 0..K {
                *y = simd.mul_add_e_f64s(factors[k], simd.sub_f64s(x[k][i], shifts[k]), *y);
            }
        }
        // The tail must round as the rest does, so that equal rows get equal predictions.
        if !tail.is_empty() {
            let mut last = simd.partial_load_f64s(tail);
            for (k, (_, (x, _))) in self.terms.into_iter().enumerate() {
                let entries =
                    simd.sub_f64s(simd.partial_load_f64s(&x[len - tail.len()..]), shifts[k]);
                last = simd.mul_add_e_f64s(factors[k], entries, last);
            }
            simd.partial_store_f64s(tail, last);
        }
    }
}
