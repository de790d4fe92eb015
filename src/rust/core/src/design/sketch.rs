//! A 16-bit copy of a dense design, for bounding the gradient at a quarter of the traffic.

use super::{Design, FileMatrix};
use crate::linalg::{norm, vectorised};
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// Below this many entries, the exact product costs too little to matter. On wide data most columns
/// stay out of the model, so the sketch pays sooner.
const MIN_ENTRIES: usize = 200_000;
const MIN_ENTRIES_IF_WIDE: usize = 20_000;
/// The columns per row from which data count as wide.
const WIDE: usize = 4;
/// A file's sketch may have this many entries, which take 256 MB.
const MAX_ENTRIES_FROM_FILE: usize = 1 << 27;
/// Vectors are padded with zeros to a multiple of this, which saves the loops their tails.
const PADDING: usize = 16;
/// Products are summed in 32 bits over runs of this many entries. Each run's norm is scaled to
/// `RUN_NORM` at most, so that by the Cauchy-Schwarz inequality no sum overflows.
const RUN: usize = 1024;
const RUN_NORM: f64 = 32_000.0;

/// A vector as whole multiples of a step.
#[derive(Clone, Copy)]
struct Rounding {
    step: f64,
    /// The norms of the vector and of its rounding error, in steps.
    norm: f64,
    error: f64,
}

/// The columns of a design, rounded.
pub struct Sketch {
    rows: usize,
    height: usize,
    levels: Vec<i16>,
    roundings: Vec<Rounding>,
}

impl Sketch {
    /// See [`Sketch::bound_dots`].
    pub const PRECISION: f64 = 1e-3;

    /// The sketch, where it pays. It bounds magnitudes only, so it is of no use under sign
    /// constraints.
    pub fn new(design: &Design, monitor: &Monitor) -> Result<Option<Self>> {
        let (n, p) = (design.matrix().nrows(), design.matrix().ncols());
        let least = if p >= WIDE * n { MIN_ENTRIES_IF_WIDE } else { MIN_ENTRIES };
        if design.matrix().is_sparse() || design.has_signs() || n * p < least {
            return Ok(None);
        }
        let outgrows =
            |file: &FileMatrix| n * p > MAX_ENTRIES_FROM_FILE || file.encoding().width() == 1;
        if design.matrix().file().is_some_and(outgrows) {
            return Ok(None);
        }
        let height = n.next_multiple_of(PADDING);
        let mut levels = memory::filled(height * p, 0)?;
        let mut roundings = memory::with_capacity(p)?;
        let mut column = vec![0.0; n];
        for (j, levels) in levels.chunks_exact_mut(height).enumerate() {
            monitor.check()?;
            design.scaled.write_column(j, 0, &mut column);
            roundings.push(round(&mut column, levels));
        }
        Ok(Some(Self { rows: n, height, levels, roundings }))
    }

    /// Whether it pays beside so many working columns. With many, a round that its errors cause
    /// costs more than all the passes that it saves, unless the data are wide.
    pub fn pays_beside(&self, working: usize) -> bool {
        self.roundings.len() >= WIDE * self.rows || 8 * working < self.rows
    }

    /// The room that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.levels[..]) + size_of_val(&self.roundings[..])
    }

    /// For each column but the `skipped`, a number at least as large in magnitude as its product
    /// with `r`. It is within [`Sketch::PRECISION`] times the product of their norms.
    pub fn bound_dots(&self, r: &[f64], skipped: &[usize]) -> Vec<f64> {
        let mut bounds = vec![0.0; self.roundings.len() * (r.len() / self.rows)];
        skipped.iter().for_each(|&j| bounds[j] = f64::NAN);
        for (r, bounds) in r.chunks(self.rows).zip(bounds.chunks_mut(self.roundings.len())) {
            self.bound_one_response(r, bounds);
        }
        bounds
    }

    fn bound_one_response(&self, r: &[f64], bounds: &mut [f64]) {
        let mut r_levels = vec![0; self.height];
        let r = round(&mut r.to_vec(), &mut r_levels);
        let columns = self.levels.chunks_exact(self.height).zip(&self.roundings);
        let kernel = Kernel::new();
        vectorised(
            #[inline(always)]
            || {
                for (bound, (levels, x)) in
                    bounds.iter_mut().zip(columns).filter(|(b, _)| !b.is_nan())
                {
                    let mut estimate = 0.0;
                    for (x, r) in levels.chunks(RUN).zip(r_levels.chunks(RUN)) {
                        estimate += f64::from(kernel.dot(x, r));
                    }
                    // The last term covers the floating-point error of everything else.
                    let error = x.error * (r.norm + r.error) + x.norm * (r.error + 1e-9 * r.norm);
                    *bound = (estimate + error.copysign(estimate)) * x.step * r.step;
                }
            },
        );
    }
}

/// Rounds `values` into `levels`, and leaves the errors in their place.
fn round(values: &mut [f64], levels: &mut [i16]) -> Rounding {
    // Adding 1.5 * 2^52 leaves the nearest integer in the low bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let step = (values.chunks(RUN).map(norm).fold(0.0, f64::max) / RUN_NORM).max(f64::MIN_POSITIVE);
    let size = norm(values) / step;
    vectorised(
        #[inline(always)]
        || {
            let inverse = 1.0 / step;
            for (value, level) in values.iter_mut().zip(levels) {
                let scaled = *value * inverse;
                *level = (scaled + ROUNDER).to_bits() as i16;
                *value = scaled - f64::from(*level);
            }
        },
    );
    Rounding { step, norm: size, error: norm(values) }
}

/// Multiplies runs of levels. The compiler would use only half the width of AVX2 for that.
#[derive(Clone, Copy)]
struct Kernel(#[cfg(target_arch = "x86_64")] Option<pulp::x86::V3>);

impl Kernel {
    fn new() -> Self {
        Self(
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new(),
        )
    }

    #[inline(always)]
    fn dot(self, x: &[i16], y: &[i16]) -> i32 {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = self.0 {
            let [x, y] = [x, y].map(|levels| pulp::as_arrays::<PADDING, _>(levels).0);
            let mut sums = simd.splat_i32x8(0);
            for (&x, &y) in x.iter().zip(y) {
                let pairs =
                    simd.multiply_wrapping_add_adjacent_i16x16(pulp::cast(x), pulp::cast(y));
                sums = simd.wrapping_add_i32x8(sums, pairs);
            }
            return pulp::cast::<_, [i32; 8]>(sums).into_iter().fold(0, i32::wrapping_add);
        }
        x.iter().zip(y).fold(0, |sum, (&x, &y)| sum.wrapping_add(i32::from(x) * i32::from(y)))
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::design::Matrix;

    #[test]
    fn bounds_are_tight_and_never_too_small() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let (n, p) = (75, 2000);
        let values: Vec<f64> = (0..n * p)
            .map(|k| rng.random_range(-1.0..1.0) * 10_f64.powi(k / n % 40 - 20))
            .collect();
        let design = Design::raw(Matrix::dense(n as usize, p as usize, values).unwrap());
        let r: Vec<f64> = (0..n).map(|_| rng.random_range(-1e-3..1e-3)).collect();
        let bounds =
            Sketch::new(&design, &Monitor::default()).unwrap().unwrap().bound_dots(&r, &[]);
        for (j, exact) in design.dots(0..p as usize, &r).into_iter().enumerate() {
            let excess = bounds[j].abs() - exact.abs();
            assert!(
                excess >= 0.0
                    && excess < Sketch::PRECISION * norm(&r) * design.squared_norm(j).sqrt()
            );
        }
    }
}
