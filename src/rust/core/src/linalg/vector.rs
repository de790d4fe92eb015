//! Kernels on slices, with the instruction set chosen at run time.

use pulp::{Arch, Simd, WithSimd};

/// `x . y`.
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    dot_shifted(x, 0.0, y)
}

/// `(x - shift) . y`. Shifting each entry keeps the digits that a large mean would cancel.
pub fn dot_shifted(x: &[f64], shift: f64, y: &[f64]) -> f64 {
    assert_eq!(x.len(), y.len());
    Arch::new().dispatch(Dot { x, shift, y })
}

/// `y += factor * x`.
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    add_scaled_shifted(y, factor, x, 0.0);
}

/// `y += factor * (x - shift)`.
pub fn add_scaled_shifted(y: &mut [f64], factor: f64, x: &[f64], shift: f64) {
    assert_eq!(x.len(), y.len());
    Arch::new().dispatch(
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * (x - shift)),
    );
}

/// The Euclidean norm.
pub fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// The sum of the entries.
pub fn sum(x: &[f64]) -> f64 {
    // Separate partial sums let the compiler vectorise.
    let mut lanes = [0.0; 8];
    let chunks = x.chunks_exact(lanes.len());
    let tail: f64 = chunks.remainder().iter().sum();
    for chunk in chunks {
        lanes.iter_mut().zip(chunk).for_each(|(lane, x)| *lane += x);
    }
    lanes.iter().sum::<f64>() + tail
}

/// The largest absolute entry.
pub fn max_abs(x: &[f64]) -> f64 {
    x.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

struct Dot<'a> {
    x: &'a [f64],
    shift: f64,
    y: &'a [f64],
}

impl WithSimd for Dot<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let (x, x_tail) = S::as_simd_f64s(self.x);
        let (y, y_tail) = S::as_simd_f64s(self.y);
        let (x_blocks, x_rest) = pulp::as_arrays::<4, _>(x);
        let (y_blocks, y_rest) = pulp::as_arrays::<4, _>(y);
        let shift = simd.splat_f64s(self.shift);
        let mut sums = [simd.splat_f64s(0.0); 4];
        for (x, y) in x_blocks.iter().zip(y_blocks) {
            for lane in 0..4 {
                sums[lane] =
                    simd.mul_add_e_f64s(simd.sub_f64s(x[lane], shift), y[lane], sums[lane]);
            }
        }
        for (&x, &y) in x_rest.iter().zip(y_rest) {
            sums[0] = simd.mul_add_e_f64s(simd.sub_f64s(x, shift), y, sums[0]);
        }
        let halves = (simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3]));
        let mut total = simd.reduce_sum_f64s(simd.add_f64s(halves.0, halves.1));
        for (x, y) in x_tail.iter().zip(y_tail) {
            total += (x - self.shift) * y;
        }
        total
    }
}
