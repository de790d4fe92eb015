//! Risk sets that only shrink with time, for right-censored times.
//!
//! The level of each time is the largest link at risk, so that no spread of the links can overflow.

use super::cohort::{Cohort, Risk};
use crate::linalg::elementwise::{exp, update};
use crate::loss::root::Merge;
use crate::loss::{Loss, Root};

/// The Cox loss, by running sums from the last time to the first.
#[derive(Debug)]
pub(super) struct Nested(pub Cohort);

/// What turns a risk at one level into the same risk at a `higher` one.
fn rescaling(level: f64, higher: f64) -> f64 {
    if level == higher {
        1.0
    } else {
        (level - higher).exp()
    }
}

impl Nested {
    /// See [`super::Survival::log_baseline_hazards`].
    pub fn log_baseline_hazards(&self, link: &[f64]) -> Vec<f64> {
        self.0.log_baseline_hazards(&self.risks(link, &mut vec![0.0; link.len()]))
    }

    /// The risk at each time. Writes that of each row, at the level of its time, into `by_row`.
    fn risks(&self, link: &[f64], by_row: &mut [f64]) -> Vec<Risk> {
        let Cohort { times, strata, slots, weights, .. } = &self.0;
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let mut levels = vec![f64::MIN; times.len() + 1];
        for (&slot, &link) in slots.iter().zip(link) {
            levels[slot as usize / 2] = larger(link, levels[slot as usize / 2]);
        }
        for stratum in strata {
            let mut peak = f64::MIN;
            for level in &mut levels[stratum.clone()] {
                peak = larger(*level, peak);
                *level = peak;
            }
        }
        by_row.iter_mut().zip(slots).for_each(|(row, &slot)| *row = levels[slot as usize / 2]);
        update(
            by_row,
            [link, weights],
            #[inline(always)]
            move |level, [link, weight]| weight * exp(link - level),
        );
        let mut by_slot = vec![0.0; 2 * times.len() + 1];
        slots.iter().zip(by_row).for_each(|(&slot, risk)| by_slot[slot as usize] += *risk);
        let mut risks = Vec::with_capacity(times.len());
        for stratum in strata {
            let (mut total, mut last) = (0.0, levels[stratum.start]);
            risks.extend(stratum.clone().map(|t| {
                let (level, events) = (levels[t], by_slot[2 * t + 1]);
                let others = total * rescaling(last, level) + by_slot[2 * t];
                (total, last) = (others + events, level);
                Risk { level, others, events }
            }));
        }
        risks
    }

    /// The hazard that the rows of each slot have gathered, at the level of their time.
    fn gathered(&self, risks: &[Risk]) -> Vec<f64> {
        let mut hazards = self.0.hazards(risks);
        for stratum in &self.0.strata {
            let (mut total, mut last) = (0.0, risks[stratum.end - 1].level);
            for t in stratum.clone().rev() {
                let earlier = total * rescaling(risks[t].level, last);
                hazards[t] = hazards[t].map(|jump| earlier + jump);
                (total, last) = (hazards[t][0], risks[t].level);
            }
        }
        hazards.into_flattened()
    }
}

/// A set of rows, by the row that holds its mean, and its risk.
type Pool = Option<(usize, f64)>;

/// Pools `from` with `into`. The difference of their means gets the weight that the hazard gives
/// it, plus `extra`.
fn merge(merges: &mut Vec<Merge>, into: &mut Pool, from: (usize, f64), hazard: f64, extra: f64) {
    let Some((row, risk)) = into else {
        *into = Some(from);
        return;
    };
    let share = from.1 / (*risk + from.1).max(f64::MIN_POSITIVE);
    let scale = (hazard * *risk * share + extra).sqrt();
    merges.push(Merge { from: from.0, into: *row, share, scale });
    *risk += from.1;
}

impl Loss for Nested {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        let (cohort, risks) = (&self.0, self.risks(link, residual));
        let hazards = self.gathered(&risks);
        for ((row, &slot), observed) in residual.iter_mut().zip(&cohort.slots).zip(&cohort.observed)
        {
            *row = observed - *row * hazards.get(slot as usize).unwrap_or(&0.0);
        }
        cohort.loss(link, &risks)
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        let (cohort, mut by_row) = (&self.0, vec![0.0; link.len()]);
        let risks = self.risks(link, &mut by_row);
        let (hazards, contrasts) = (self.gathered(&risks), cohort.contrasts(&risks));
        // Tied events are pooled first, so that each stratum's merges follow without a break.
        let (mut merges, mut chains) = (Vec::new(), Vec::with_capacity(link.len()));
        let mut rows = cohort.order.iter().map(|&k| k as usize).peekable();
        let mut next_in = |slot: usize| {
            rows.next_if(|&k| cohort.slots[k] as usize == slot).map(|k| (k, by_row[k]))
        };
        for stratum in &cohort.strata {
            let (mut at_risk, mut tied): (Pool, Pool) = (None, None);
            for t in stratum.clone() {
                while let Some(row) = next_in(2 * t) {
                    merge(&mut chains, &mut at_risk, row, hazards[2 * t], 0.0);
                }
                while let Some(row) = next_in(2 * t + 1) {
                    merge(&mut merges, &mut tied, row, hazards[2 * t + 1], 0.0);
                }
                let (factor, earlier) = match t + 1 < stratum.end {
                    true => (rescaling(risks[t].level, risks[t + 1].level), hazards[2 * t + 2]),
                    false => (0.0, 0.0),
                };
                let events = tied.take().expect("each time has an event");
                merge(&mut chains, &mut at_risk, events, factor * earlier, contrasts[t]);
                at_risk = at_risk.map(|(row, risk)| (row, factor * risk));
            }
        }
        chains.splice(..0, merges);
        let mut is_total = vec![true; link.len()];
        chains.iter().for_each(|merge| is_total[merge.from] = false);
        Root::Nested { merges: chains, totals: (0..link.len()).filter(|&k| is_total[k]).collect() }
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        self.0.dual_slack(link, &self.risks(link, &mut vec![0.0; link.len()]), shrink)
    }

    fn resolution(&self) -> f64 {
        1e-13
    }
}
