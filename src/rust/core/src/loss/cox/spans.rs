//! Running sums over rows that are each at risk for a span of the event times.
//!
//! Taking a row out of a running sum cancels digits. So each term is split into a multiple of one
//! small unit, whose sums are exact, and a rest: together they hold about 30 digits.

use std::sync::Arc;

use super::cohort::Cohort;
use crate::linalg::elementwise::update;
use crate::linalg::{sum, sum_by};

/// When each row is at risk.
#[derive(Debug)]
pub(super) struct Spans {
    times: usize,
    /// Each row's slot, and the first slot of the times that are too early for it.
    pub ends: Vec<[u32; 2]>,
    /// For each row, one row of all those that a chain of risk sets joins it to.
    anchors: Vec<u32>,
}

/// Splits terms whose magnitudes sum to at most `bound`.
fn splitter(bound: f64) -> impl Fn(f64) -> [f64; 2] {
    let rounder = 4.0 * bound;
    // Adding it rounds a term to so coarse a unit that no sum of the results is rounded.
    move |term| {
        let coarse = (term + rounder) - rounder;
        [coarse, term - coarse]
    }
}

fn add(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

fn subtract(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] - b[0], a[1] - b[1]]
}

impl Spans {
    pub fn new(cohort: &Cohort, start: impl Fn(usize) -> f64) -> Self {
        let mut ends: Vec<[u32; 2]> = cohort.slots.iter().map(|&slot| [slot; 2]).collect();
        let mut anchors: Vec<u32> = (0..ends.len() as u32).collect();
        let mut rows = cohort.order.iter().map(|&k| k as usize).peekable();
        let (mut anchor, mut reach) = (0, 0);
        for stratum in &cohort.strata {
            let times = &cohort.times[stratum.clone()];
            while let Some(k) = rows.next_if(|&k| (cohort.slots[k] as usize) < 2 * stratum.end) {
                let start = start(k);
                let exit = 2 * (stratum.start + times.partition_point(|&time| time > start)) as u32;
                if exit > ends[k][0] {
                    anchor = if ends[k][0] < reach { anchor } else { k as u32 };
                    (ends[k][1], anchors[k], reach) = (exit, anchor, reach.max(exit));
                }
            }
        }
        Self { times: cohort.times.len(), ends, anchors }
    }

    /// For each time, the sum of `by_row` over the other rows at risk, and over the events.
    pub fn at_risk(&self, by_row: &[f64]) -> Vec<[f64; 2]> {
        let split = splitter(sum_by(by_row, f64::abs));
        let mut changes = vec![[0.0; 2]; 2 * self.times + 1];
        for (&[slot, exit], &term) in self.ends.iter().zip(by_row) {
            changes[slot as usize] = add(changes[slot as usize], split(term));
            changes[exit as usize] = subtract(changes[exit as usize], split(term));
        }
        let mut running = [0.0; 2];
        let sums = |slots: &[[f64; 2]]| {
            let (others, events) = (add(running, slots[0]), slots[1]);
            running = add(others, events);
            [others[0] + others[1], events[0] + events[1]]
        };
        changes.chunks_exact(2).map(sums).collect()
    }

    /// The transpose of [`Spans::at_risk`]: for each row, the sum of `by_time` over its span.
    pub fn gathered(&self, by_time: &[[f64; 2]]) -> impl Iterator<Item = f64> + '_ {
        let split = splitter(sum_by(by_time.as_flattened(), f64::abs));
        let (mut totals, mut running) = (vec![[0.0; 2]; 2 * self.times + 1], [0.0; 2]);
        for (slots, &[others, events]) in totals.chunks_exact_mut(2).zip(by_time).rev() {
            slots[1] = add(running, split(events));
            running = add(running, split(others));
            slots[0] = running;
        }
        self.ends.iter().map(move |&[slot, exit]| {
            let [coarse, rest] = subtract(totals[slot as usize], totals[exit as usize]);
            coarse + rest
        })
    }
}

/// The Hessian as a sum of variances over risk sets: mean squares less squared means.
#[derive(Debug, Clone)]
pub struct Variances {
    pub(super) spans: Arc<Spans>,
    /// The risk of each row, and the weight of the events that it is expected to have.
    pub(super) risks: Vec<f64>,
    pub(super) expected: Vec<f64>,
    /// For each time, the weights on the others' sum squared, on its product with the events' sum,
    /// and on that squared.
    pub(super) products: Vec<[f64; 3]>,
}

impl Variances {
    pub(in crate::loss) fn size(&self) -> f64 {
        sum(&self.expected)
    }

    pub(in crate::loss) fn apply(&self, z: &mut [f64]) {
        // A column that is constant within all risk sets must get no curvature, even by rounding.
        let anchored = z.iter().zip(&self.spans.anchors);
        let centred: Vec<f64> = anchored.map(|(own, &k)| own - z[k as usize]).collect();
        update(z, [&centred, &self.risks], |_, [z, risk]| z * risk);
        let mut sums = self.spans.at_risk(z);
        for (sums, [a, b, c]) in sums.iter_mut().zip(&self.products) {
            *sums = [a * sums[0] + b * sums[1], b * sums[0] + c * sums[1]];
        }
        z.iter_mut().zip(self.spans.gathered(&sums)).for_each(|(z, pull)| *z = pull);
        update(z, [&centred, &self.risks, &self.expected], |pull, [z, risk, expected]| {
            z * expected - risk * pull
        });
    }
}
