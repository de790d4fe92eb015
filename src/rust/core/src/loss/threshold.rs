//! Binary regression with the probit or the complementary log-log link.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::{surprise, Loss, Root};
use crate::linalg::dot;

/// Below this link, the normal tail comes from this many terms of its continued fraction.
const FAR_TAIL: f64 = -8.0;
const FRACTION_TERMS: u32 = 20;
const MAX_PROBES: usize = 20;

/// The distribution whose function turns a link into the probability of the event.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Noise {
    /// The probit link.
    Normal,
    /// The complementary log-log link.
    Gumbel,
}

/// A negative log-likelihood at one link, with its negative slope and its curvature.
#[derive(Clone, Copy, Default)]
struct Term {
    loss: f64,
    residual: f64,
    curvature: f64,
}

impl Noise {
    fn event(self, link: f64) -> Term {
        match self {
            Self::Normal if link < FAR_TAIL => {
                let terms = (1..=FRACTION_TERMS).rev();
                let excess = terms.fold(0.0, |rest, k| f64::from(k) / (rest - link));
                let residual = excess - link;
                let loss = 0.5 * link * link + (TAU.sqrt() * residual).ln();
                Term { loss, residual, curvature: residual * excess }
            }
            Self::Normal => {
                let tail = 0.5 * libm::erfc(link.abs() * FRAC_1_SQRT_2);
                let (chance, loss) =
                    if link < 0.0 { (tail, -tail.ln()) } else { (1.0 - tail, -(-tail).ln_1p()) };
                let residual = (-0.5 * link * link).exp() / (TAU.sqrt() * chance);
                Term { loss, residual, curvature: residual * (residual + link) }
            }
            Self::Gumbel => match link.exp() {
                rate @ ..1e-8 => {
                    let half = 0.5 * rate;
                    Term { loss: half - link, residual: 1.0 - half, curvature: half }
                }
                700.0.. => Term::default(),
                rate => {
                    let odds = rate.exp_m1();
                    let (loss, residual) = (odds.recip().ln_1p(), rate / odds);
                    Term { loss, residual, curvature: residual * (residual + rate - 1.0) }
                }
            },
        }
    }

    fn absence(self, link: f64) -> Term {
        match self {
            Self::Normal => {
                let mirrored = self.event(-link);
                Term { residual: -mirrored.residual, ..mirrored }
            }
            Self::Gumbel => {
                let rate = link.exp();
                Term { loss: rate, residual: -rate, curvature: rate }
            }
        }
    }

    /// The term of a row in which a share `y` of the trials had the event.
    fn term(self, y: f64, link: f64) -> Term {
        match y {
            0.0 => self.absence(link),
            1.0 => self.event(link),
            _ => {
                let (event, absence) = (self.event(link), self.absence(link));
                let mix = |part: fn(Term) -> f64| y * part(event) + (1.0 - y) * part(absence);
                Term {
                    loss: mix(|term| term.loss),
                    residual: mix(|term| term.residual),
                    curvature: mix(|term| term.curvature),
                }
            }
        }
    }

    /// A bound on one row's dual slack, which has no closed form.
    ///
    /// The slack is the peak of a concave function of a step in the link, which starts from 0 with
    /// slope `shrink * residual` and peaks where the residual has shrunk by `shrink`. So any step
    /// that goes past that point bounds it. Convexity in `shrink` gives a second bound.
    fn slack(self, y: f64, link: f64, shrink: f64) -> f64 {
        let Term { loss, residual, curvature } = self.term(y, link);
        let slope = shrink * residual;
        if slope == 0.0 {
            return 0.0;
        }
        let by_convexity = shrink * (loss - surprise(y) - surprise(1.0 - y)).abs();
        std::iter::successors(Some(1.1 * slope / curvature), |step| Some(2.0 * step))
            .take(MAX_PROBES)
            .take_while(|step| slope * step < by_convexity)
            .find(|step| self.term(y, link + step).residual / residual <= 1.0 - shrink)
            .map_or(by_convexity, |step| slope * step)
    }
}

/// The binomial loss for an event that happens when noise falls below the link.
#[derive(Debug)]
pub struct Threshold {
    noise: Noise,
    y: Vec<f64>,
    weights: Vec<f64>,
    /// The saturated model's negative log-likelihood: 0 unless `y` holds proportions.
    entropy: f64,
}

impl Threshold {
    /// Takes a response between 0 and 1, and row weights that sum to one.
    pub fn new(noise: Noise, y: Vec<f64>, weights: Vec<f64>) -> Self {
        let rows = y.iter().zip(&weights);
        let entropy = rows.map(|(&y, w)| w * (surprise(y) + surprise(1.0 - y))).sum();
        Self { noise, entropy, y, weights }
    }

    fn terms<'a>(&'a self, link: &'a [f64]) -> impl Iterator<Item = (Term, &'a f64)> {
        self.y.iter().zip(link).map(|(&y, &link)| self.noise.term(y, link)).zip(&self.weights)
    }
}

impl Loss for Threshold {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        let mut loss = -self.entropy;
        for (residual, (term, weight)) in residual.iter_mut().zip(self.terms(link)) {
            *residual = weight * term.residual;
            loss += weight * term.loss;
        }
        loss.abs()
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        Root::Diagonal(self.terms(link).map(|(term, w)| (w * term.curvature).sqrt()).collect())
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        let rows = link.iter().zip(&self.y).zip(&self.weights);
        rows.map(|((&link, &y), weight)| weight * self.noise.slack(y, link, shrink)).sum()
    }

    fn resolution(&self) -> f64 {
        1e-13
    }

    fn first_intercept(&self, link: &[f64]) -> f64 {
        -dot(link, &self.weights)
    }

    /// These tails are thinner than the logistic one, so that steps along them are shorter.
    fn runaway_step(&self) -> f64 {
        0.01
    }
}
