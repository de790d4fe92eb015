//! The range of a column, and its weighted mean and standard deviation.

use super::Column;
use crate::linalg::{dot, dot_shifted, max_abs};

/// Values that lie within this share of their size, 64 to 128 units in the last place, differ only
/// by rounding. That covers a sum of thousands of shares, and is 25 microseconds of a Unix time.
const ROUNDING_RANGE: f64 = 64.0 * f64::EPSILON;

/// Whether `values` are all the same but for rounding: the one definition of a constant column.
///
/// It goes by their range, so that neither weights nor leaving out rows can make such a column vary.
pub fn is_constant(values: &[f64]) -> bool {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    values.iter().all(|&value| {
        (low, high) = (low.min(value), high.max(value));
        value.is_finite() && high - low <= ROUNDING_RANGE * low.abs().min(high.abs())
    })
}

/// The least and the greatest entry of a column of finite values.
pub fn range(column: Column) -> [f64; 2] {
    const LANES: usize = 8;
    let (values, start) = match column {
        Column::Dense(values) => (values, values.first().copied().unwrap_or(0.0)),
        Column::Sparse(_, values) => (values, 0.0),
        Column::Encoded(column) => return range(Column::Dense(&column.to_vec())),
    };
    // Separate lanes and plain comparisons let this run on vectors, as `f64::min` would not.
    let (mut low, mut high) = ([start; LANES], [start; LANES]);
    let mut take = |chunk: &[f64]| {
        for ((low, high), &value) in low.iter_mut().zip(&mut high).zip(chunk) {
            *low = if value < *low { value } else { *low };
            *high = if value > *high { value } else { *high };
        }
    };
    let chunks = values.chunks_exact(LANES);
    take(chunks.remainder());
    chunks.for_each(take);
    [low.into_iter().fold(start, f64::min), high.into_iter().fold(start, f64::max)]
}

/// A column's mean and standard deviation, with divisor n.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moments {
    /// The weighted mean.
    pub mean: f64,
    /// The weighted standard deviation: exactly 0 for a column that [`is_constant`].
    pub sd: f64,
}

impl Moments {
    /// The moments under positive `weights` that sum to one. `scratch` is reused between calls.
    pub fn of(column: Column, weights: &[f64], scratch: &mut Vec<f64>) -> Self {
        scratch.clear();
        let mean = match column {
            Column::Dense(values) => {
                // Measuring from the first entry makes the mean of a constant column exact.
                let origin = values.first().copied().unwrap_or(0.0);
                let mean = origin + dot_shifted(values, origin, weights);
                if is_constant(values) {
                    return Self { mean, sd: 0.0 };
                }
                scratch.extend(values.iter().zip(weights).map(|(x, w)| (x - mean) * w));
                let variance = dot_shifted(values, mean, scratch);
                if variance.is_finite() && variance > 1e-200 {
                    return Self { mean, sd: variance.sqrt() };
                }
                scratch.clear();
                scratch.extend(values.iter().zip(weights).map(|(x, w)| (x - mean) * w.sqrt()));
                mean
            }
            // It has a zero, so it is constant only if all are, and then its deviation is exactly 0.
            Column::Sparse(rows, values) => {
                let entries = || rows.iter().map(|&i| weights[i as usize]).zip(values);
                let mean: f64 = entries().map(|(w, x)| w * x).sum();
                let unstored = 1.0 - entries().map(|(w, _)| w).sum::<f64>();
                scratch.extend(entries().map(|(w, x)| (x - mean) * w.sqrt()));
                scratch.push(mean * unstored.max(0.0).sqrt());
                mean
            }
            Column::Encoded(column) => {
                return Self::of(Column::Dense(&column.to_vec()), weights, scratch)
            }
        };
        Self { mean, sd: rescaled_norm(scratch) }
    }
}

/// The norm of entries whose squares may overflow or underflow.
fn rescaled_norm(entries: &mut [f64]) -> f64 {
    let largest = max_abs(entries);
    if largest < f64::MIN_POSITIVE {
        return 0.0;
    }
    entries.iter_mut().for_each(|entry| *entry /= largest);
    largest * dot(entries, entries).sqrt()
}
