//! The rows sorted into event times, and all that follows from the risk at each of those.

use std::ops::Range;

use super::key::Key;
use super::{Survival, Ties};
use crate::linalg::dot;
use crate::linalg::elementwise::{exp, ln, update};
use crate::loss::log_add;

/// Whole weights count as repeated rows up to this total over the events, since Efron's
/// correction costs one term per event.
const MAX_REPEATED_EVENTS: f64 = 1e6;

/// Distinct event times are numbered by stratum, and within it from last to first.
#[derive(Debug, Default)]
pub(super) struct Cohort {
    pub times: Vec<f64>,
    /// The times of each stratum that has any.
    pub strata: Vec<Range<usize>>,
    /// Each row's slot: `2 t + 1` for an event at time `t`, and `2 t` if it is censored then or
    /// before the next. The rows that end before any event have one more slot, after all these.
    pub slots: Vec<u32>,
    /// The rows in order of slot, without those of the last.
    pub order: Vec<u32>,
    /// The weights, which sum to one; and the same with 0 for a censored row.
    pub weights: Vec<f64>,
    pub observed: Vec<f64>,
    events: Events,
    steps: Steps,
}

#[derive(Debug, Default)]
struct Events {
    rows: Vec<u32>,
    times: Vec<u32>,
    weights: Vec<f64>,
    /// The weight over that of a step at its time.
    repeats: Vec<f64>,
}

/// The equal steps in which tied events leave the risk set: one for each time under Breslow's rule.
#[derive(Debug, Default)]
struct Steps {
    times: Vec<u32>,
    /// The fraction of the tied events that is still at risk.
    fractions: Vec<f64>,
    weights: Vec<f64>,
    /// One over the weight of those events.
    scales: Vec<f64>,
}

/// The risk of the events at one time and of the other rows at risk, in units of `exp(level)`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Risk {
    pub level: f64,
    pub others: f64,
    pub events: f64,
}

impl Cohort {
    pub fn new(data: &Survival, rows: &[usize], ties: Ties) -> Self {
        let given: Vec<f64> = rows.iter().map(|&k| data.weight(k)).collect();
        let total: f64 = given.iter().sum();
        let event_total: f64 = rows.iter().zip(&given).map(|(&k, w)| w * data.status[k]).sum();
        let repeated = event_total <= MAX_REPEATED_EVENTS && given.iter().all(|w| w.fract() == 0.0);
        let mut cohort = Self {
            slots: vec![u32::MAX; rows.len()],
            weights: given.iter().map(|weight| weight / total).collect(),
            observed: vec![0.0; rows.len()],
            ..Self::default()
        };
        let mut keys: Vec<Key> =
            rows.iter().zip(0..).map(|(&k, at)| Key::new(data, k, at)).collect();
        keys.sort_unstable();
        for stratum in keys.chunk_by(|a, b| a.stratum() == b.stratum()) {
            let Some(last) = stratum.iter().rposition(|key| key.is_event()) else { continue };
            let first_time = cohort.times.len();
            cohort.order.extend(stratum[..=last].iter().map(|key| key.row() as u32));
            for tied in stratum[..=last].chunk_by(|a, b| a.is_tied_with(*b)) {
                let slot = 2 * cohort.times.len() as u32 + u32::from(tied[0].is_event());
                tied.iter().for_each(|key| cohort.slots[key.row()] = slot);
                if tied[0].is_event() {
                    let weight: f64 = tied.iter().map(|key| given[key.row()]).sum();
                    let steps = match ties {
                        Ties::Breslow => 1,
                        Ties::Efron if repeated => weight as usize,
                        Ties::Efron => tied.len(),
                    };
                    cohort.add_time(data.time[rows[tied[0].row()]], tied, weight / total, steps);
                }
            }
            cohort.strata.push(first_time..cohort.times.len());
        }
        let last_slot = 2 * cohort.times.len() as u32;
        cohort.slots.iter_mut().for_each(|slot| *slot = last_slot.min(*slot));
        cohort
    }

    fn add_time(&mut self, time: f64, events: &[Key], weight: f64, steps: usize) {
        let (t, step_weight) = (self.times.len() as u32, weight / steps as f64);
        self.times.push(time);
        for k in events.iter().map(|key| key.row()) {
            self.observed[k] = self.weights[k];
            self.events.rows.push(k as u32);
            self.events.times.push(t);
            self.events.weights.push(self.weights[k]);
            self.events.repeats.push(self.weights[k] / step_weight);
        }
        for fraction in (1..=steps).map(|step| step as f64 / steps as f64) {
            self.steps.times.push(t);
            self.steps.fractions.push(fraction);
            self.steps.weights.push(step_weight);
            self.steps.scales.push((fraction * weight).recip());
        }
    }

    /// Sums `term` over the steps of each time. It is given the step's weight, the fraction of the
    /// events that is left, and the risk.
    pub fn sum_steps<const N: usize>(
        &self,
        risks: &[Risk],
        term: impl Fn(f64, f64, Risk) -> [f64; N],
    ) -> Vec<[f64; N]> {
        let Steps { times, fractions, weights, .. } = &self.steps;
        let steps = times.iter().zip(weights.iter().zip(fractions));
        let terms = steps.map(|(&t, (&w, &f))| (t as usize, term(w, f, risks[t as usize])));
        let mut sums = vec![[0.0; N]; risks.len()];
        terms.for_each(|(t, terms)| (0..N).for_each(|j| sums[t][j] += terms[j]));
        sums
    }

    /// The hazard at each time, in units of `exp(-level)`: for the other rows, and for the events.
    pub fn hazards(&self, risks: &[Risk]) -> Vec<[f64; 2]> {
        self.sum_steps(risks, |weight, fraction, risk| {
            let jump = weight / (risk.others + fraction * risk.events);
            [jump, fraction * jump]
        })
    }

    /// The Hessian's weight on the squared difference between the events' mean and the others'.
    pub fn contrasts(&self, risks: &[Risk]) -> Vec<f64> {
        let contrasts = self.sum_steps(risks, |weight, fraction, risk| {
            let total = risk.others + fraction * risk.events;
            [weight * (fraction * risk.events / total) * (risk.others / total)]
        });
        contrasts.into_flattened()
    }

    /// How far each event's link lies below the level of its time.
    fn shortfalls(&self, link: &[f64], risks: &[Risk]) -> Vec<f64> {
        let events = self.events.rows.iter().zip(&self.events.times);
        events.map(|(&k, &t)| risks[t as usize].level - link[k as usize]).collect()
    }

    pub fn loss(&self, link: &[f64], risks: &[Risk]) -> f64 {
        let Steps { times, fractions, weights, scales } = &self.steps;
        let left = |(&t, f): (&u32, &f64)| risks[t as usize].others + f * risks[t as usize].events;
        let mut logs: Vec<f64> = times.iter().zip(fractions).map(left).collect();
        // The saturated model gives the tied events equal links and all of the risk.
        update(
            &mut logs,
            [scales],
            #[inline(always)]
            move |risk, [scale]| ln(risk * scale),
        );
        let loss = dot(&logs, weights) + dot(&self.shortfalls(link, risks), &self.events.weights);
        // Unlike `max`, this lets a NaN through.
        if loss < 0.0 {
            0.0
        } else {
            loss
        }
    }

    /// The loss is a sum of log-sum-exp terms, and the slack of each is a Kullback-Leibler
    /// divergence, which the chi-squared divergence bounds. Convexity gives a second bound.
    pub fn dual_slack(&self, link: &[f64], risks: &[Risk], shrink: f64) -> f64 {
        let total = |&t: &u32| risks[t as usize].others + risks[t as usize].events;
        let mut surprises: Vec<f64> = self.events.times.iter().map(total).collect();
        update(
            &mut surprises,
            [&self.shortfalls(link, risks)],
            #[inline(always)]
            move |total, [shortfall]| total * exp(shortfall),
        );
        let chi_squared = dot(&surprises, &self.events.repeats);
        (shrink * shrink * chi_squared).min(shrink * self.loss(link, risks))
    }

    /// See [`Survival::log_baseline_hazards`].
    pub fn log_baseline_hazards(&self, risks: &[Risk]) -> Vec<f64> {
        let hazards = self.hazards(risks);
        let mut by_time = vec![f64::NEG_INFINITY; risks.len() + 1];
        for stratum in &self.strata {
            let mut gathered = f64::NEG_INFINITY;
            for t in stratum.clone().rev() {
                gathered = log_add(gathered, hazards[t][0].ln() - risks[t].level);
                by_time[t] = gathered;
            }
        }
        self.slots.iter().map(|&slot| by_time[slot as usize / 2]).collect()
    }
}
