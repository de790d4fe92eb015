//! The logistic loss of events among trials, which the binomial and negative binomial share.

use super::{shifted_divergence, Root, LEAST_LOG};
use crate::linalg::dot;
use crate::linalg::elementwise::{exp, ln_1p_of_share, update, update_and_sum};

/// The loss at log odds of `link - shift`.
#[derive(Debug)]
pub(super) struct Logistic {
    /// The weight of each row's trials, and the shares of them with and without the event.
    pub trials: Vec<f64>,
    pub events: Vec<f64>,
    absences: Vec<f64>,
    /// The least [`trial_loss`] of each row.
    pub saturated: Vec<f64>,
    shift: f64,
}

/// The probabilities of an event and of its absence, each to full relative precision.
#[inline(always)]
fn probabilities(log_odds: f64, lesser_odds: f64) -> (f64, f64) {
    let likely = 1.0 / (1.0 + lesser_odds);
    if log_odds >= 0.0 {
        (likely, lesser_odds * likely)
    } else {
        (lesser_odds * likely, likely)
    }
}

/// The negative log-likelihood of one trial.
#[inline(always)]
fn trial_loss(events: f64, absences: f64, log_odds: f64, lesser_odds: f64) -> f64 {
    let wrong_side = if log_odds >= 0.0 { absences } else { -events };
    wrong_side * log_odds + ln_1p_of_share(lesser_odds)
}

impl Logistic {
    pub fn new(trials: Vec<f64>, events: Vec<f64>, absences: Vec<f64>, shift: f64) -> Self {
        let least = |(&events, &absences): (&f64, &f64)| match events.min(absences) {
            0.0 => 0.0,
            lesser => {
                let odds = lesser / events.max(absences);
                trial_loss(lesser, 0.0, odds.ln(), odds)
            }
        };
        let saturated = events.iter().zip(&absences).map(least).collect();
        Self { trials, events, absences, saturated, shift }
    }

    /// Writes the odds of each row's less likely outcome. A loop of their own is quicker than one
    /// long chain of operations.
    fn write_lesser_odds(&self, link: &[f64], odds: &mut [f64]) {
        let shift = self.shift;
        update(
            odds,
            [link],
            #[inline(always)]
            move |_, [link]| exp(-(link - shift).abs()),
        );
    }

    pub fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        let shift = self.shift;
        self.write_lesser_odds(link, residual);
        let loss = update_and_sum(
            residual,
            [link, &self.trials, &self.events, &self.absences, &self.saturated],
            #[inline(always)]
            move |odds, [link, trials, events, absences, saturated]| {
                let (event, absence) = probabilities(link - shift, odds);
                let loss = trial_loss(events, absences, link - shift, odds) - saturated;
                (trials * (events * absence - absences * event), trials * loss)
            },
        );
        loss.abs()
    }

    pub fn hessian_root(&self, link: &[f64]) -> Root {
        let mut root = vec![0.0; link.len()];
        self.write_lesser_odds(link, &mut root);
        update(&mut root, [&self.trials], |odds, [trials]| (trials * odds).sqrt() / (1.0 + odds));
        Root::Diagonal(root)
    }

    pub fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        let (shift, least_odds, mut slacks) = (self.shift, LEAST_LOG.exp(), vec![0.0; link.len()]);
        self.write_lesser_odds(link, &mut slacks);
        update(
            &mut slacks,
            [link, &self.events, &self.absences],
            #[inline(always)]
            move |odds, [link, events, absences]| {
                let (event, absence) = probabilities(link - shift, odds.max(least_odds));
                shifted_divergence(events, event, link - shift, shrink)
                    + shifted_divergence(absences, absence, shift - link, shrink)
            },
        );
        dot(&slacks, &self.trials)
    }
}
