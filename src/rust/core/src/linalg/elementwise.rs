//! Exponentials and logarithms without a branch or a library call, and loops that vectorise them.
//!
//! Each is right to within two units in the last place. None fuses a product with a sum, so equal
//! inputs give equal outputs anywhere in a slice and on any machine. Mark a closure that is passed
//! to these loops `#[inline(always)]` and `move`: one that borrows a number is not vectorised.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, SQRT_2};

use super::{sum_by, vectorised};

/// `ln 2` in two parts, of which the first has exact products with any exponent.
const LN_2_HIGH: f64 = 2_977_044_471.0 / (1_u64 << 32) as f64;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// Adding this rounds a number to a whole one, and leaves that in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const FRACTION_BITS: u32 = 52;
const BIAS: u64 = 1023;
/// Terms are summed this many at a time, while they are in the cache.
const BLOCK: usize = 256;

/// The series of `(exp(r) - 1 - r) / r^2`.
const EXP_SERIES: [f64; 12] = {
    let (mut series, mut k) = ([0.5; 12], 1);
    while k < series.len() {
        series[k] = series[k - 1] / (k + 2) as f64;
        k += 1;
    }
    series
};

/// The series of `2 (atanh(s) - s) / s^3` in `s^2`.
const LN_SERIES: [f64; 10] = {
    let (mut series, mut k) = ([0.0; 10], 0);
    while k < series.len() {
        series[k] = 2.0 / (2 * k + 3) as f64;
        k += 1;
    }
    series
};

/// `function` of the entries at each position of the `inputs`.
#[inline(always)]
pub fn map<const N: usize>(inputs: [&[f64]; N], function: impl Fn([f64; N]) -> f64) -> Vec<f64> {
    let mut out = vec![0.0; inputs[0].len()];
    update(
        &mut out,
        inputs,
        #[inline(always)]
        move |_, entries| function(entries),
    );
    out
}

/// Replaces each entry of `out` by `function` of it and of the `inputs` at its position.
#[inline(always)]
pub fn update<const N: usize>(
    out: &mut [f64],
    inputs: [&[f64]; N],
    function: impl Fn(f64, [f64; N]) -> f64,
) {
    vectorised(
        #[inline(always)]
        move || {
            let inputs: [_; N] = from_fn(|j| &inputs[j][..out.len()]);
            for k in 0..out.len() {
                out[k] = function(out[k], from_fn(|j| inputs[j][k]));
            }
        },
    )
}

/// As [`update`] with the first value of `function`. Returns the sum of the second.
#[inline(always)]
pub fn update_and_sum<const N: usize>(
    out: &mut [f64],
    inputs: [&[f64]; N],
    function: impl Fn(f64, [f64; N]) -> (f64, f64),
) -> f64 {
    vectorised(
        #[inline(always)]
        move || {
            let (mut terms, mut total) = ([0.0; BLOCK], 0.0);
            for (block, out) in out.chunks_mut(BLOCK).enumerate() {
                let inputs: [_; N] = from_fn(|j| &inputs[j][block * BLOCK..][..out.len()]);
                let terms = &mut terms[..out.len()];
                for k in 0..out.len() {
                    (out[k], terms[k]) = function(out[k], from_fn(|j| inputs[j][k]));
                }
                total += sum_by(terms, |term| term);
            }
            total
        },
    )
}

/// `e^x`.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (excess, first, second) = reduce(x);
    (1.0 + excess) * power_of_two(first) * power_of_two(second)
}

/// `e^x - 1`.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let (excess, first, second) = reduce(x);
    let (scale, one) = (power_of_two(first), power_of_two(second.wrapping_neg()));
    (excess * scale + (scale - one)) * power_of_two(second)
}

/// The natural logarithm.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    let (normal, lift) =
        if x < f64::MIN_POSITIVE { (x * (1_u64 << 54) as f64, 54.0) } else { (x, 0.0) };
    let least = FRAC_1_SQRT_2.to_bits();
    let bits = normal.to_bits().wrapping_add(1_f64.to_bits() - least);
    let exponent = exponent_in(bits) - lift;
    let f = f64::from_bits(least + bits % (1 << FRACTION_BITS)) - 1.0;
    let regular = ln_reduced(f, exponent);
    let edge = if x == 0.0 { f64::NEG_INFINITY } else { x };
    let value = if (x > 0.0) & (x < f64::INFINITY) { regular } else { edge };
    if x < 0.0 {
        f64::NAN
    } else {
        value
    }
}

/// The logarithm of the least power of two above `x`, which must not be negative.
#[inline(always)]
pub fn ln_of_next_power(x: f64) -> f64 {
    (exponent_in(x.to_bits()) + 1.0) * LN_2
}

/// `ln(1 + x)` for `x` from 0 to 1.
#[inline(always)]
pub fn ln_1p_of_share(x: f64) -> f64 {
    let (f, exponent) = if x > SQRT_2 - 1.0 { (0.5 * x - 0.5, 1.0) } else { (x, 0.0) };
    ln_reduced(f, exponent)
}

/// `ln(2^exponent (1 + f))`, with `1 + f` between the roots of a half and of two.
#[inline(always)]
fn ln_reduced(f: f64, exponent: f64) -> f64 {
    let (s, half_square) = (f / (2.0 + f), 0.5 * f * f);
    let small = s * (half_square + s * s * polynomial(&LN_SERIES, s * s)) + exponent * LN_2_LOW;
    exponent * LN_2_HIGH + (f - (half_square - small))
}

/// Writes `e^x` as `(1 + excess) 2^first 2^second`. One power alone could leave the normal range.
#[inline(always)]
fn reduce(x: f64) -> (f64, u64, u64) {
    let x = x.clamp(-746.0, 710.0);
    let rounded = x * LOG2_E + ROUNDER;
    let exponent = rounded - ROUNDER;
    let r = (x - exponent * LN_2_HIGH) - exponent * LN_2_LOW;
    let half = (0.5 * exponent + ROUNDER).to_bits();
    (r + r * r * polynomial(&EXP_SERIES, r), half, rounded.to_bits().wrapping_sub(half))
}

#[inline(always)]
fn exponent_in(bits: u64) -> f64 {
    f64::from_bits(ROUNDER.to_bits() | bits >> FRACTION_BITS) - (ROUNDER + BIAS as f64)
}

/// Reads only the low bits of `exponent`, as a signed number.
#[inline(always)]
fn power_of_two(exponent: u64) -> f64 {
    f64::from_bits(exponent.wrapping_add(BIAS) << FRACTION_BITS)
}

/// Takes an even number of coefficients in pairs, which halves the chain of dependent operations.
#[inline(always)]
fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    let pair = |k: usize| coefficients[2 * k] + coefficients[2 * k + 1] * x;
    (0..N / 2 - 1).rev().fold(pair(N / 2 - 1), |rest, k| pair(k) + x * x * rest)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn check(ours: impl Fn(f64) -> f64, reference: fn(f64) -> f64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let mut x = vec![0.0, 1.0, 5e-324, 709.78, 709.79, 745.1, 745.2, f64::MAX, f64::INFINITY];
        x.push(f64::NAN);
        for _ in 0..100_000 {
            let u: f64 = rng.random();
            x.extend([f64::from_bits(rng.random()), 750.0 * u, 2.0 * u, 1.0 + 1e-6 * (u - 0.5)]);
        }
        x.extend(map([&x], |[x]| -x));
        for (&x, found) in x.iter().zip(map([&x], |[x]| ours(x))) {
            let expected = reference(x);
            if expected.is_finite() && expected != 0.0 {
                assert!(found.to_bits().abs_diff(expected.to_bits()) <= 2, "{x:e}");
            } else {
                assert!(found == expected || found.is_nan() && expected.is_nan(), "{x:e}");
            }
            assert!(found == ours(x) || found.is_nan());
        }
    }

    #[test]
    fn each_function_agrees_with_the_standard_library() {
        check(exp, f64::exp);
        check(exp_m1, f64::exp_m1);
        check(ln, f64::ln);
        check(|x| ln_1p_of_share(x.abs().fract()), |x| x.abs().fract().ln_1p());
    }
}
