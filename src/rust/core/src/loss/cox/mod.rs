//! The Cox partial likelihood, in strata: half its deviance, divided by the total weight.
//!
//! Risks are summed as logarithms: a nearly separable fit spreads the link over a range that `exp`
//! cannot hold.

mod intervals;
mod nested;

use super::Loss;
use crate::run::error::require;
use crate::Result;

/// Whole weights count as repeated rows up to this total over the events, since Efron's
/// correction costs one term per event.
const MAX_REPEATED_EVENTS: f64 = 1e6;
const NOTHING: f64 = f64::NEG_INFINITY;

/// How events at the same time share their risk set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ties {
    /// The tied rows leave the risk set by equal fractions.
    Efron,
    /// Every tied event sees the whole risk set.
    Breslow,
}

/// Survival times, with one entry per row in each field.
#[derive(Debug, Clone, Copy)]
pub struct Survival<'a> {
    /// A row is at risk only after this time. Without it, every row is at risk from the first.
    pub start: Option<&'a [f64]>,
    /// The time of the event or of censoring.
    pub time: &'a [f64],
    /// 1 for an event and 0 for censoring.
    pub status: &'a [f64],
    /// Only rows of the same stratum are compared.
    pub strata: Option<&'a [i32]>,
    /// Non-negative weights, on any scale.
    pub weights: Option<&'a [f64]>,
}

impl Survival<'_> {
    /// Checks that the fields agree.
    pub fn validate(&self) -> Result<()> {
        let lengths = [self.start, Some(self.status), self.weights].map(|v| v.map(<[f64]>::len));
        let mut lengths = lengths.into_iter().chain([self.strata.map(<[i32]>::len)]).flatten();
        require(lengths.all(|len| len == self.time.len()), "The lengths differ from `nrow(x)`.")?;
        let ordered = self.start.unwrap_or_default().iter().zip(self.time).all(|(a, b)| a < b);
        require(ordered, "Each row's start time must come before its stop time.")
    }

    /// The stratum of row `k`.
    pub fn stratum(&self, k: usize) -> i32 {
        self.strata.map_or(0, |strata| strata[k])
    }

    /// The weight of row `k`.
    pub fn weight(&self, k: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[k])
    }

    /// The loss on some `rows` of positive weight.
    pub fn loss(&self, rows: &[usize], ties: Ties) -> Box<dyn Loss> {
        let cohort = Cohort::new(self, rows, ties);
        match self.start {
            Some(start) => {
                let start: Vec<f64> = rows.iter().map(|&k| start[k]).collect();
                Box::new(intervals::Intervals::new(cohort, &start))
            }
            None => Box::new(nested::Nested::new(cohort)),
        }
    }

    /// For each row, the logarithm of the hazard that a link of 0 gathers in the row's stratum, up
    /// to and including its time. Every weight must be positive.
    pub fn log_baseline_hazards(&self, ties: Ties, link: &[f64]) -> Result<Vec<f64>> {
        self.validate()?;
        require(link.len() == self.time.len(), "The lengths differ from `nrow(x)`.")?;
        let rows: Vec<usize> = (0..link.len()).collect();
        let start = self.start.map_or_else(|| vec![f64::NEG_INFINITY; rows.len()], <[f64]>::to_vec);
        let intervals = intervals::Intervals::new(Cohort::new(self, &rows, ties), &start);
        Ok(intervals.log_baseline_hazards(link))
    }
}

/// The rows, sorted into strata and event times.
#[derive(Debug)]
struct Cohort {
    /// For each stratum, its distinct event times from last to first.
    strata: Vec<Vec<EventTime>>,
    /// The weights, which sum to one.
    weights: Vec<f64>,
    log_weights: Vec<f64>,
}

#[derive(Debug, Default)]
struct EventTime {
    time: f64,
    /// The rows censored at this time or before the next one.
    censored: Vec<usize>,
    events: Vec<usize>,
    event_weight: f64,
    /// The number of equal steps in which the events leave the risk set; 1 for Breslow.
    steps: usize,
}

/// The risk at one event time, and the shares of it that the events and the other rows have.
#[derive(Clone, Copy)]
struct Risk {
    log_total: f64,
    events: f64,
    others: f64,
}

impl Risk {
    fn new(log_events: f64, log_others: f64) -> Self {
        let log_total = super::log_add(log_others, log_events);
        let share = |log_part: f64| (log_part - log_total).exp();
        Self { log_total, events: share(log_events), others: share(log_others) }
    }
}

impl EventTime {
    /// For each step, the fraction of the tied events that is still at risk.
    fn fractions(&self) -> impl Iterator<Item = f64> + '_ {
        (1..=self.steps).map(|step| step as f64 / self.steps as f64)
    }

    /// The hazard at this time, times the total risk: for the other rows, and for the events.
    fn hazards(&self, risk: Risk) -> (f64, f64) {
        self.fractions().fold((0.0, 0.0), |(whole, own), fraction| {
            let jump =
                self.event_weight / self.steps as f64 / (risk.others + fraction * risk.events);
            (whole + jump, own + fraction * jump)
        })
    }

    /// The Hessian's weight on the squared difference between the events' mean and the others'.
    fn contrast(&self, risk: Risk) -> f64 {
        let term = |f: f64| f * risk.events * risk.others / (risk.others + f * risk.events).powi(2);
        self.event_weight * self.fractions().map(term).sum::<f64>() / self.steps as f64
    }
}

impl Cohort {
    fn new(data: &Survival, rows: &[usize], ties: Ties) -> Self {
        let weights: Vec<f64> = rows.iter().map(|&k| data.weight(k)).collect();
        let (time, status) = (|k: usize| data.time[rows[k]], |k: usize| data.status[rows[k]]);
        let stratum = |k: usize| data.stratum(rows[k]);
        let total: f64 = weights.iter().sum();
        let event_total: f64 = weights.iter().enumerate().map(|(k, w)| w * status(k)).sum();
        let repeated =
            event_total <= MAX_REPEATED_EVENTS && weights.iter().all(|w| w.fract() == 0.0);
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by(|&a, &b| stratum(a).cmp(&stratum(b)).then(time(b).total_cmp(&time(a))));
        let event_times = |members: &[usize]| {
            let (mut times, mut next) = (Vec::new(), EventTime::default());
            for tied in members.chunk_by(|&a, &b| time(a) == time(b)) {
                next.censored.extend(tied.iter().filter(|&&k| status(k) == 0.0));
                next.events.extend(tied.iter().filter(|&&k| status(k) != 0.0));
                if !next.events.is_empty() {
                    let weight: f64 = next.events.iter().map(|&k| weights[k]).sum();
                    (next.time, next.event_weight) = (time(tied[0]), weight / total);
                    next.steps = match ties {
                        Ties::Breslow => 1,
                        Ties::Efron if repeated => weight as usize,
                        Ties::Efron => next.events.len(),
                    };
                    times.push(std::mem::take(&mut next));
                }
            }
            times
        };
        let strata = order.chunk_by(|&a, &b| stratum(a) == stratum(b)).map(event_times).collect();
        let weights: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
        Self { strata, log_weights: weights.iter().map(|w| w.ln()).collect(), weights }
    }

    fn times(&self) -> impl Iterator<Item = &EventTime> {
        self.strata.iter().flatten()
    }

    fn log_risk(&self, link: &[f64], k: usize) -> f64 {
        link[k] + self.log_weights[k]
    }

    /// The loss, given the risk at each of the [`Cohort::times`].
    fn loss(&self, link: &[f64], risks: &[Risk]) -> f64 {
        let mut loss = 0.0;
        for (time, risk) in self.times().zip(risks) {
            // The saturated model gives the tied events equal links and all of the risk.
            let level = risk.log_total - time.event_weight.ln();
            time.events.iter().for_each(|&k| loss += self.weights[k] * (level - link[k]));
            if time.steps > 1 {
                let dilution = time.fractions().map(|f| (risk.others / f + risk.events).ln());
                loss += time.event_weight * dilution.sum::<f64>() / time.steps as f64;
            }
        }
        // Unlike `max`, this lets a NaN through.
        if loss < 0.0 {
            0.0
        } else {
            loss
        }
    }

    /// The loss is a sum of log-sum-exp terms, and the slack of each is a Kullback-Leibler
    /// divergence, which the chi-squared divergence bounds. Convexity gives a second bound.
    fn dual_slack(&self, link: &[f64], risks: &[Risk], shrink: f64) -> f64 {
        let mut chi_squared = 0.0;
        for (time, risk) in self.times().zip(risks) {
            let surprise = |&k: &usize| self.weights[k] * (risk.log_total - link[k]).exp();
            let total: f64 = time.events.iter().map(surprise).sum();
            chi_squared += total * time.steps as f64 / time.event_weight;
        }
        (shrink * shrink * chi_squared).min(shrink * self.loss(link, risks))
    }
}
