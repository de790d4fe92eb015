//! Risk sets that rows enter late, for (start, stop] times.

use std::sync::{Arc, OnceLock};

use super::cohort::{Cohort, Risk};
use super::spans::{Spans, Variances};
use super::tree::Tree;
use crate::linalg::elementwise::{exp, update, update_and_sum};
use crate::loss::{Loss, Root};

/// Running sums serve while each row has this share of all the risk. Below it they could lose
/// digits of a small risk set, and the Hessian the faint curvature that shows separation.
const LEAST_SHARE: f64 = 1e-14;

/// The Cox loss by running sums, or by a tree where the links lie too far apart for those.
#[derive(Debug)]
pub(super) struct Intervals {
    cohort: Cohort,
    spans: Arc<Spans>,
    tree: OnceLock<Tree>,
}

impl Intervals {
    pub fn new(cohort: Cohort, start: impl Fn(usize) -> f64) -> Self {
        Self { spans: Arc::new(Spans::new(&cohort, start)), cohort, tree: OnceLock::new() }
    }

    /// See [`super::Survival::log_baseline_hazards`].
    pub fn log_baseline_hazards(&self, link: &[f64]) -> Vec<f64> {
        self.cohort.log_baseline_hazards(&self.risks(link))
    }

    fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| Tree::new(self.cohort.times.len(), &self.spans.ends))
    }

    fn risks(&self, link: &[f64]) -> Vec<Risk> {
        let running = self.running_risks(link, &mut vec![0.0; link.len()]);
        running.unwrap_or_else(|| self.tree().pool(&self.cohort, link).risks)
    }

    /// The risk at each time, if running sums can find it. Writes that of each row into `by_row`.
    fn running_risks(&self, link: &[f64], by_row: &mut [f64]) -> Option<Vec<Risk>> {
        // Any row's link is near enough to the others, or else none is.
        let level = *link.first()?;
        let total = update_and_sum(
            by_row,
            [link, &self.cohort.weights],
            #[inline(always)]
            move |_, [link, weight]| [weight * exp(link - level); 2].into(),
        );
        by_row.iter().all(|&risk| risk > LEAST_SHARE * total).then(|| {
            let sums = self.spans.at_risk(by_row).into_iter();
            sums.map(|[others, events]| Risk { level, others: others.max(0.0), events }).collect()
        })
    }

    /// Turns each row's risk into the weight of the events that it is expected to have.
    fn expect(&self, risks: &[Risk], by_row: &mut [f64]) {
        let hazards = self.spans.gathered(&self.cohort.hazards(risks));
        by_row.iter_mut().zip(hazards).for_each(|(row, hazard)| *row *= hazard);
    }
}

impl Loss for Intervals {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        let running = self.running_risks(link, residual);
        let risks = running.inspect(|risks| self.expect(risks, residual)).unwrap_or_else(|| {
            let pooled = self.tree().pool(&self.cohort, link);
            residual.copy_from_slice(&pooled.expected(&self.cohort)[..link.len()]);
            pooled.risks
        });
        update(residual, [&self.cohort.observed], |expected, [observed]| observed - expected);
        self.cohort.loss(link, &risks)
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        let mut by_row = vec![0.0; link.len()];
        let Some(risks) = self.running_risks(link, &mut by_row) else {
            return self.tree().pool(&self.cohort, link).into_root(&self.cohort);
        };
        let mut expected = by_row.clone();
        self.expect(&risks, &mut expected);
        let products = self.cohort.sum_steps(&risks, |weight, fraction, risk| {
            let others = weight / (risk.others + fraction * risk.events).powi(2);
            [others, fraction * others, fraction * fraction * others]
        });
        let spans = Arc::clone(&self.spans);
        Root::Variances(Variances { spans, risks: by_row, expected, products })
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        self.cohort.dual_slack(link, &self.risks(link), shrink)
    }

    fn resolution(&self) -> f64 {
        1e-13
    }
}
