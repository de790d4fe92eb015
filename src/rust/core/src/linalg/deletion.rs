//! Deletes a row and column from a matrix, by updating its Cholesky factor.

use pulp::{Arch, Simd, WithSimd};

/// Turns the lower Cholesky factor of a matrix of side `size` into that of the matrix without the
/// row and column `variable`, at O(size²).
///
/// `columns` are the factor's, each from its first row. Nothing above the diagonal is used or
/// changed, and the last row is left stale. `hypot` is the length of a vector of two entries.
/// `f64::hypot` is safe on any scale, but takes as long as rotating a short column.
pub fn delete_from_cholesky<'a>(
    columns: impl Iterator<Item = &'a mut [f64]>,
    size: usize,
    variable: usize,
    hypot: impl Fn(f64, f64) -> f64,
) {
    let columns = columns.take(size).map(|column| &mut column[..size]);
    Arch::new().dispatch(Deletion { columns, variable, hypot });
}

struct Deletion<I, H> {
    columns: I,
    variable: usize,
    hypot: H,
}

impl<'a, I: Iterator<Item = &'a mut [f64]>, H: Fn(f64, f64) -> f64> WithSimd for Deletion<I, H> {
    type Output = ();

    /// What the deleted column held is rotated into the columns after it, as each moves up and left.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { mut columns, variable, hypot } = self;
        for column in columns.by_ref().take(variable) {
            column.copy_within(variable + 1.., variable);
        }
        let mut vacant = columns.next().expect("the variable is in the factor");
        let mut spill = vacant.to_vec();
        for (k, column) in (variable + 1..).zip(columns) {
            let radius = hypot(column[k], spill[k]);
            rotate(
                simd,
                radius,
                &column[k..],
                &mut spill[k..],
                &mut vacant[k - 1..column.len() - 1],
            );
            vacant = column;
        }
    }
}

/// The Givens rotation of `column` and `spill` that clears the first entry of `spill`, where
/// `radius` is the length of their first entries. The rotated column goes to `out`.
#[inline(always)]
fn rotate<S: Simd>(simd: S, radius: f64, column: &[f64], spill: &mut [f64], out: &mut [f64]) {
    let (cosine, sine) = (column[0] / radius, spill[0] / radius);
    let angle = (simd.splat_f64s(cosine), simd.splat_f64s(sine));
    let (column, column_tail) = S::as_simd_f64s(column);
    let (spill, spill_tail) = S::as_mut_simd_f64s(spill);
    let (out, out_tail) = S::as_mut_simd_f64s(out);
    for ((&entry, spill), out) in column.iter().zip(spill).zip(out) {
        (*out, *spill) = rotated(simd, angle, entry, *spill);
    }
    // The next rotation reads these at once, and would have to wait for a masked store.
    let first = |lanes: S::f64s| bytemuck::cast_slice::<_, f64>(&[lanes])[0];
    for ((&entry, spill), out) in column_tail.iter().zip(spill_tail).zip(out_tail) {
        let pair = rotated(simd, angle, simd.splat_f64s(entry), simd.splat_f64s(*spill));
        (*out, *spill) = (first(pair.0), first(pair.1));
    }
}

#[inline(always)]
fn rotated<S: Simd>(
    simd: S,
    (cosine, sine): (S::f64s, S::f64s),
    x: S::f64s,
    y: S::f64s,
) -> (S::f64s, S::f64s) {
    (
        simd.mul_add_e_f64s(sine, y, simd.mul_f64s(cosine, x)),
        simd.mul_add_e_f64s(simd.neg_f64s(sine), x, simd.mul_f64s(cosine, y)),
    )
}

#[cfg(test)]
mod tests {
    use faer::Mat;
    use proptest::prelude::*;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::delete_from_cholesky;
    use crate::linalg::dense;

    /// The factor of the Gram matrix of some columns of `x`.
    fn factorised(x: &Mat<f64>, kept: &[usize]) -> Mat<f64> {
        let columns = Mat::from_fn(x.nrows(), kept.len(), |i, j| x[(i, kept[j])]);
        let mut gram = Mat::zeros(kept.len(), kept.len());
        dense::add_gram(gram.as_mut(), 1.0, columns.as_ref());
        assert!(dense::cholesky(gram.as_mut()));
        gram
    }

    proptest! {
        #[test]
        fn deletions_agree_with_a_fresh_factorisation(seed: u64, side in 1..40_usize) {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let scales: Vec<f64> = (0..side).map(|_| 10_f64.powi(rng.random_range(-6..6))).collect();
            let x = Mat::from_fn(side + 10, side, |_, j| scales[j] * rng.random_range(-0.5..1.0));
            let mut kept: Vec<usize> = (0..side).collect();
            let (first, stride) = (factorised(&x, &kept), side + 3);
            // NaN outside the triangle would spread if it were used.
            let mut factor = vec![f64::NAN; stride * stride];
            let triangle = |size: usize| (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
            triangle(side).for_each(|(i, j)| factor[j * stride + i] = first[(i, j)]);
            for size in (1..=side).rev() {
                let variable = rng.random_range(0..size);
                delete_from_cholesky(factor.chunks_mut(stride), size, variable, f64::hypot);
                kept.remove(variable);
                let fresh = factorised(&x, &kept);
                for (i, j) in triangle(size - 1) {
                    let error = (factor[j * stride + i] - fresh[(i, j)]) / scales[kept[i]];
                    prop_assert!(error.abs() < 1e-11, "{error} at ({i}, {j})");
                }
            }
            let written = factor.iter().filter(|entry| !entry.is_nan()).count();
            prop_assert_eq!(written, triangle(side).count());
        }
    }
}
