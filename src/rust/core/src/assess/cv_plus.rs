//! The ends of CV+ prediction intervals.
//!
//! An end is a weighted quantile, over the training rows, of each row's error plus a prediction by
//! the fits that did not see it. Those predictions differ little, so only the rows whose error is
//! near the errors' own quantile can be at that place, and only they are looked at.

use std::ops::Range;

use crate::run::error::require;
use crate::Result;

/// Training rows, in increasing order of their held-out error.
pub struct HeldOut<'a> {
    errors: &'a [f64],
    weights: &'a [f64],
    /// For each row in turn, the fit that did not see it in each round.
    unseen_by: &'a [usize],
    /// The fits of each round.
    rounds: Vec<Range<usize>>,
    /// The weight of the rows before each one, and then of all.
    before: Vec<f64>,
}

impl<'a> HeldOut<'a> {
    /// `unseen_by` has, row after row, one of the `fits` for each round.
    pub fn new(
        errors: &'a [f64],
        weights: &'a [f64],
        unseen_by: &'a [usize],
        fits: usize,
    ) -> Result<Self> {
        let count = unseen_by.len() / errors.len().max(1);
        let agree = weights.len() == errors.len() && unseen_by.len() == count * errors.len();
        let in_range = count > 0 && unseen_by.iter().all(|&fit| fit < fits);
        require(agree && in_range, "The ensemble's folds do not match its fits.")?;
        let span = |round: usize| {
            let own = unseen_by[round..].iter().step_by(count);
            own.fold(fits..0, |span, &fit| span.start.min(fit)..span.end.max(fit + 1))
        };
        let mut before = vec![0.0];
        weights.iter().for_each(|weight| before.push(before[before.len() - 1] + weight));
        Ok(Self { errors, weights, unseen_by, rounds: (0..count).map(span).collect(), before })
    }

    /// The least value of error plus prediction that has the `needed` weight at or below it, given
    /// each fit's prediction of a new row. It is NaN if one of those is.
    pub fn upper_end(&self, predictions: &[f64], needed: f64) -> f64 {
        if predictions.iter().any(|prediction| prediction.is_nan()) {
            return f64::NAN;
        }
        let place = self.before[1..].partition_point(|&weight| weight < needed);
        let Some(quantile) = self.errors.get(place) else { return f64::INFINITY };
        // Summed as each row's mean is, these bound it to the last digit.
        let count = self.rounds.len();
        let [least, most] = [f64::min, f64::max].map(|pick| {
            let of = |fits: &Range<usize>| predictions[fits.clone()].iter().copied().reduce(pick);
            self.rounds.iter().filter_map(of).sum::<f64>() / count as f64
        });
        let is_below = |error: &f64| error + most < quantile + least;
        let is_above = |error: &f64| error + least > quantile + most;
        let first = self.errors[..place].partition_point(is_below);
        let end = place + 1 + self.errors[place + 1..].partition_point(|error| !is_above(error));
        let value = |row: usize| {
            let fits = self.unseen_by[row * count..][..count].iter();
            let centre = fits.map(|&fit| predictions[fit]).sum::<f64>() / count as f64;
            (self.errors[row] + centre, self.weights[row])
        };
        let mut near: Vec<_> = (first..end).map(value).collect();
        weighted_quantile(&mut near, needed - self.before[first])
    }
}

/// The least of some values with the `needed` weight at or below it, or else the largest.
fn weighted_quantile(mut values: &mut [(f64, f64)], mut needed: f64) -> f64 {
    loop {
        let (lower, &mut (middle, weight), upper) =
            values.select_nth_unstable_by(values.len() / 2, |a, b| a.0.total_cmp(&b.0));
        let below: f64 = lower.iter().map(|&(_, weight)| weight).sum();
        if below >= needed && !lower.is_empty() {
            values = lower;
        } else if below + weight < needed && !upper.is_empty() {
            (values, needed) = (upper, needed - (below + weight));
        } else {
            return middle;
        }
    }
}
