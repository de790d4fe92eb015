//! The Cox partial likelihood, for right-censored times in strata.
//!
//! Risks and hazards are summed as logarithms: a nearly separable fit spreads the link over a
//! range that `exp` cannot hold.

use super::root::Merge;
use super::{log_add, Loss, Root};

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

/// Half the Cox deviance, divided by the total weight.
#[derive(Debug)]
pub struct Cox {
    /// For each stratum, its distinct event times from last to first.
    strata: Vec<Vec<EventTime>>,
    weights: Vec<f64>,
    log_weights: Vec<f64>,
}

#[derive(Debug, Default)]
struct EventTime {
    /// The rows censored at this time or before the next one.
    censored: Vec<usize>,
    events: Vec<usize>,
    event_weight: f64,
    /// The number of equal steps in which the events leave the risk set; 1 for Breslow.
    steps: usize,
}

impl EventTime {
    /// For each step, the fraction of the tied events that is still at risk.
    fn fractions(&self) -> impl Iterator<Item = f64> + '_ {
        (1..=self.steps).map(|step| step as f64 / self.steps as f64)
    }
}

/// The risk set of one event time at a given link.
struct RiskSet {
    log_total: f64,
    log_events: f64,
    /// The shares of the total risk that the events and the other rows have.
    events: f64,
    others: f64,
    /// The logarithm of the hazard gathered before this time.
    log_earlier_hazard: f64,
    /// The logarithms of the hazard gathered by the end of this time, by the events themselves and
    /// by the other rows.
    log_event_hazard: f64,
    log_hazard: f64,
}

impl Cox {
    /// Takes positive weights on any scale, and a `status` of 1 for an event.
    pub fn new(time: &[f64], status: &[f64], strata: &[i32], weights: &[f64], ties: Ties) -> Self {
        let total: f64 = weights.iter().sum();
        let event_total: f64 = weights.iter().zip(status).map(|(w, event)| w * event).sum();
        let repeated =
            event_total <= MAX_REPEATED_EVENTS && weights.iter().all(|w| w.fract() == 0.0);
        let mut order: Vec<usize> = (0..time.len()).collect();
        order.sort_by(|&a, &b| strata[a].cmp(&strata[b]).then(time[b].total_cmp(&time[a])));
        let event_times = |stratum: &[usize]| {
            let (mut times, mut next) = (Vec::new(), EventTime::default());
            for tied in stratum.chunk_by(|&a, &b| time[a] == time[b]) {
                next.censored.extend(tied.iter().filter(|&&k| status[k] == 0.0));
                next.events.extend(tied.iter().filter(|&&k| status[k] != 0.0));
                if !next.events.is_empty() {
                    let weight: f64 = next.events.iter().map(|&k| weights[k]).sum();
                    next.event_weight = weight / total;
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
        let strata = order.chunk_by(|&a, &b| strata[a] == strata[b]).map(event_times).collect();
        let weights: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
        Self { strata, log_weights: weights.iter().map(|w| w.ln()).collect(), weights }
    }

    fn log_risk(&self, link: &[f64], k: usize) -> f64 {
        link[k] + self.log_weights[k]
    }

    fn risk_sets(&self, times: &[EventTime], link: &[f64]) -> Vec<RiskSet> {
        let gather = |start: f64, rows: &[usize]| {
            rows.iter().fold(start, |sum, &k| log_add(sum, self.log_risk(link, k)))
        };
        let mut sets = Vec::with_capacity(times.len());
        let mut log_total = NOTHING;
        for time in times {
            let log_others = gather(log_total, &time.censored);
            let log_events = gather(NOTHING, &time.events);
            log_total = log_add(log_others, log_events);
            sets.push(RiskSet {
                log_total,
                log_events,
                events: (log_events - log_total).exp(),
                others: (log_others - log_total).exp(),
                log_earlier_hazard: NOTHING,
                log_event_hazard: NOTHING,
                log_hazard: NOTHING,
            });
        }
        let mut log_hazard = NOTHING;
        for (time, set) in times.iter().zip(&mut sets).rev() {
            let (mut whole, mut own) = (0.0, 0.0);
            for fraction in time.fractions() {
                let jump =
                    time.event_weight / time.steps as f64 / (set.others + fraction * set.events);
                whole += jump;
                own += fraction * jump;
            }
            set.log_earlier_hazard = log_hazard;
            set.log_event_hazard = log_add(log_hazard, own.ln() - set.log_total);
            log_hazard = match time.steps {
                1 => set.log_event_hazard,
                _ => log_add(log_hazard, whole.ln() - set.log_total),
            };
            set.log_hazard = log_hazard;
        }
        sets
    }
}

/// A set of rows, by the row that holds its mean and the logarithm of its risk.
type Pool = Option<(usize, f64)>;

/// Pools `from` with `into`. The difference of their means gets the weight that the hazard gives
/// it, plus `extra`.
fn merge(
    merges: &mut Vec<Merge>,
    into: &mut Pool,
    from: (usize, f64),
    log_hazard: f64,
    extra: f64,
) {
    let Some((row, log_risk)) = *into else {
        *into = Some(from);
        return;
    };
    let log_pooled = log_add(log_risk, from.1);
    let weight = (log_hazard + log_risk + from.1 - log_pooled).exp() + extra;
    let share = (from.1 - log_pooled).exp();
    merges.push(Merge { from: from.0, into: row, share, scale: weight.sqrt() });
    *into = Some((row, log_pooled));
}

impl Loss for Cox {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        residual.fill(0.0);
        let mut loss = 0.0;
        for times in &self.strata {
            for (time, set) in times.iter().zip(self.risk_sets(times, link)) {
                for &k in &time.censored {
                    residual[k] = -(self.log_risk(link, k) + set.log_hazard).exp();
                }
                // The saturated model gives the tied events equal links and all of the risk.
                let level = set.log_total - time.event_weight.ln();
                for &k in &time.events {
                    let expected = (self.log_risk(link, k) + set.log_event_hazard).exp();
                    residual[k] = self.weights[k] - expected;
                    loss += self.weights[k] * (level - link[k]);
                }
                if time.steps > 1 {
                    let dilution = time.fractions().map(|f| (set.others / f + set.events).ln());
                    loss += time.event_weight * dilution.sum::<f64>() / time.steps as f64;
                }
            }
        }
        // Unlike `max`, this lets a NaN through.
        if loss < 0.0 {
            0.0
        } else {
            loss
        }
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        let mut merges = Vec::with_capacity(link.len());
        for times in &self.strata {
            let mut at_risk: Pool = None;
            for (time, set) in times.iter().zip(self.risk_sets(times, link)) {
                for &k in &time.censored {
                    merge(
                        &mut merges,
                        &mut at_risk,
                        (k, self.log_risk(link, k)),
                        set.log_hazard,
                        0.0,
                    );
                }
                let mut tied: Pool = None;
                for &k in &time.events {
                    let row = (k, self.log_risk(link, k));
                    merge(&mut merges, &mut tied, row, set.log_event_hazard, 0.0);
                }
                let contrast =
                    |f: f64| f * set.events * set.others / (set.others + f * set.events).powi(2);
                let own = time.event_weight * time.fractions().map(contrast).sum::<f64>()
                    / time.steps as f64;
                let events = (time.events[0], set.log_events);
                merge(&mut merges, &mut at_risk, events, set.log_earlier_hazard, own);
            }
        }
        let mut is_total = vec![true; link.len()];
        merges.iter().for_each(|merge| is_total[merge.from] = false);
        Root::Nested { merges, totals: (0..link.len()).filter(|&k| is_total[k]).collect() }
    }

    /// The loss is a sum of log-sum-exp terms, and the slack of each is a Kullback-Leibler
    /// divergence, which the chi-squared divergence bounds. Convexity gives a second bound.
    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        let mut chi_squared = 0.0;
        for times in &self.strata {
            for (time, set) in times.iter().zip(self.risk_sets(times, link)) {
                let surprise = |&k: &usize| self.weights[k] * (set.log_total - link[k]).exp();
                let total: f64 = time.events.iter().map(surprise).sum();
                chi_squared += total * time.steps as f64 / time.event_weight;
            }
        }
        let loss = self.evaluate(link, &mut vec![0.0; link.len()]);
        (shrink * shrink * chi_squared).min(shrink * loss)
    }

    fn resolution(&self) -> f64 {
        1e-13
    }
}
