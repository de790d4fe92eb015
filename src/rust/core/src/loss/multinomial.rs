//! Multinomial regression, with one linear predictor for each class.

use super::{held_mean, shifted_divergence, surprise, Loss, Root};
use crate::linalg::dot;
use crate::linalg::elementwise::{exp, ln, map, update, update_and_sum};

/// The multinomial loss. Links and responses are stacked by class.
#[derive(Debug)]
pub struct Multinomial {
    y: Vec<f64>,
    weights: Vec<f64>,
    /// The saturated model's negative log-likelihood.
    entropy: f64,
}

/// For each row, the largest link and the sum of the odds against it, with that sum's logarithm.
struct Softmax {
    peaks: Vec<f64>,
    totals: Vec<f64>,
    log_totals: Vec<f64>,
}

impl Multinomial {
    /// Takes each row's shares of the classes, and one weight per row. Both sum to one.
    pub fn new(y: Vec<f64>, weights: Vec<f64>) -> Self {
        let entropy = y.iter().zip(weights.iter().cycle()).map(|(&y, w)| w * surprise(y)).sum();
        Self { y, weights, entropy }
    }

    /// Writes each class's odds against the likeliest into `odds`.
    fn softmax(&self, link: &[f64], odds: &mut [f64]) -> Softmax {
        let n = self.weights.len();
        let (mut peaks, mut totals) = (link[..n].to_vec(), vec![0.0; n]);
        for class in link.chunks(n).skip(1) {
            update(&mut peaks, [class], |peak, [link]| peak.max(link));
        }
        for (odds, class) in odds.chunks_mut(n).zip(link.chunks(n)) {
            update(
                odds,
                [class, &peaks],
                #[inline(always)]
                move |_, [link, peak]| exp(link - peak),
            );
            update(&mut totals, [odds], |total, [odds]| total + odds);
        }
        let log_totals = map(
            [&totals],
            #[inline(always)]
            move |[total]| ln(total),
        );
        Softmax { peaks, totals, log_totals }
    }
}

impl Loss for Multinomial {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        let (n, mut odds) = (self.weights.len(), vec![0.0; link.len()]);
        let Softmax { peaks, totals, log_totals } = self.softmax(link, &mut odds);
        let mut loss = -self.entropy;
        for (k, residual) in residual.chunks_mut(n).enumerate() {
            let [link, y, odds] = [link, &self.y, &odds].map(|cells| &cells[k * n..]);
            loss += update_and_sum(
                residual,
                [link, y, odds, &peaks, &totals, &log_totals, &self.weights],
                #[inline(always)]
                move |_, [link, y, odds, peak, total, log_total, weight]| {
                    (weight * (y - odds / total), weight * y * (peak - link + log_total))
                },
            );
        }
        loss.abs()
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        let (rows, mut chances) = (self.weights.len(), vec![0.0; link.len()]);
        let totals = self.softmax(link, &mut chances).totals;
        let root_weights = map([&self.weights], |[weight]| weight.sqrt());
        let factors = map([&root_weights, &totals], |[root, total]| root / total);
        for class in chances.chunks_mut(rows) {
            update(class, [&factors], |odds, [factor]| odds * factor);
        }
        let (classes, last) = chances.split_at(link.len() - rows);
        let (mut shares, mut scales, mut pool) =
            (classes.to_vec(), classes.to_vec(), last.to_vec());
        for (k, class) in classes.chunks(rows).enumerate() {
            let (shares, scales) =
                (&mut shares[k * rows..][..rows], &mut scales[k * rows..][..rows]);
            update(shares, [&pool], |own, [pool]| own / (own + pool).max(f64::MIN_POSITIVE));
            update(scales, [&root_weights, &pool, shares], |_, [root, pool, share]| {
                (root * pool * share).sqrt()
            });
            update(&mut pool, [class], |pool, [own]| pool + own);
        }
        Root::Classes { rows, shares, scales, chances }
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        let (n, mut slacks) = (self.weights.len(), vec![0.0; link.len()]);
        let Softmax { peaks, log_totals, .. } = self.softmax(link, &mut slacks);
        let class_slack = |(k, slacks): (usize, &mut [f64])| {
            update(
                slacks,
                [&link[k * n..], &self.y[k * n..], &peaks, &log_totals],
                #[inline(always)]
                move |_, [link, y, peak, log_total]| {
                    let log_chance = link - peak - log_total;
                    shifted_divergence(y, held_mean(log_chance), log_chance, shrink)
                },
            );
            dot(slacks, &self.weights)
        };
        slacks.chunks_mut(n).enumerate().map(class_slack).sum()
    }

    fn resolution(&self) -> f64 {
        1e-13
    }

    /// Where the last class is the one that separates, rounding shortens the steps.
    fn runaway_step(&self) -> f64 {
        0.01
    }

    fn compares_classes(&self) -> bool {
        true
    }
}
