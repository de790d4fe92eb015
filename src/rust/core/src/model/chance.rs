//! Weights under which a group and a single predictor are equally likely to enter by chance.
//!
//! Under pure noise the squared length of a group's gradient is chi-squared, with `freedom` degrees
//! for each of its `d` predictors. With `q(k)` the value that such a variable on `k` degrees
//! exceeds once in `p` times, `tau = sqrt(q(d * freedom) / q(freedom))`.

use std::collections::{BTreeMap, HashSet};

use super::groups::Groups;

/// `tau` for each group over `columns` predictors. One that is empty or repeated is switched off.
pub(crate) fn prices(groups: &Groups, columns: usize, freedom: usize) -> Vec<f64> {
    let mut penalised = vec![false; columns];
    groups.iter().flatten().for_each(|&j| penalised[j as usize] = true);
    let log_chance = -(penalised.iter().filter(|&&is| is).count().max(2) as f64).ln();
    let quantile = |size: usize| upper_gamma_quantile((size * freedom) as f64 / 2.0, log_chance);
    let single = quantile(1);
    let (mut by_size, mut seen) = (BTreeMap::new(), HashSet::with_capacity(groups.len() / 2));
    let mut is_single = vec![false; columns];
    let mut tau = Vec::with_capacity(groups.len());
    for members in groups.iter() {
        let size = members.len();
        let is_new = match members {
            [] => false,
            &[j] => !std::mem::replace(&mut is_single[j as usize], true),
            _ => seen.insert(members),
        };
        tau.push(if is_new {
            *by_size.entry(size).or_insert_with(|| (quantile(size) / single).sqrt())
        } else {
            f64::INFINITY
        });
    }
    tau
}

/// The value that a gamma variable of unit scale exceeds with a chance of at most a half.
fn upper_gamma_quantile(shape: f64, log_chance: f64) -> f64 {
    // Newton's method on the log of the tail, from Laurent and Massart's bound above the answer.
    let mut x = shape + (-2.0 * shape * log_chance).sqrt() - log_chance;
    for _ in 0..100 {
        let ratio = tail_over_density(shape, x);
        let log_tail = (shape - 1.0) * x.ln() - x - libm::lgamma(shape) + ratio.ln();
        let step = (log_tail - log_chance) * ratio;
        x = (x + step).max(x / 2.0);
        if step.abs() <= 1e-10 * x {
            break;
        }
    }
    x
}

/// Legendre's continued fraction for the incomplete gamma function, by Lentz's method.
fn tail_over_density(shape: f64, x: f64) -> f64 {
    let mut term = x + 1.0 - shape;
    let (mut upper, mut lower) = (f64::INFINITY, term.recip());
    let mut value = lower;
    for k in (1..100_000).map(f64::from) {
        let factor = k * (shape - k);
        term += 2.0;
        lower = (term + factor * lower).recip();
        upper = term + factor / upper;
        value *= upper * lower;
        if (upper * lower - 1.0).abs() < 1e-15 {
            break;
        }
    }
    x * value
}
