//! Risk sets that rows enter late, for (start, stop] times.
//!
//! Taking a row out of a running sum could cancel all of its digits. So each row joins the few
//! nodes of a segment tree that cover its event times, and each node joins its children: a leaf
//! then pools one risk set, by additions alone.

use super::{Cohort, Risk, NOTHING};
use crate::loss::root::Merge;
use crate::loss::{log_add, Loss, Root};

/// The Cox loss on a network whose nodes are the rows, and then pools of earlier nodes.
#[derive(Debug)]
pub(super) struct Intervals {
    cohort: Cohort,
    /// The nodes that each pool joins.
    pools: Vec<Vec<usize>>,
    /// For each event time, the nodes that pool its events and the other rows at risk.
    ends: Vec<(usize, usize)>,
}

/// The network at one link.
struct Pooled {
    /// Each edge with its share of its pool's risk, in order of pool.
    edges: Vec<Merge>,
    risks: Vec<Risk>,
}

impl Intervals {
    pub fn new(cohort: Cohort, start: &[f64]) -> Self {
        let (mut pools, mut ends) = (Vec::new(), Vec::new());
        for times in &cohort.strata {
            // Node `v` of the tree has the parent `v / 2`, and the leaves come last.
            let (first, leaves) = (start.len() + pools.len(), times.len());
            let mut tree = vec![Vec::new(); 2 * leaves];
            for (t, time) in times.iter().enumerate() {
                let censored = time.censored.iter().map(|&k| (k, t));
                for (k, latest) in censored.chain(time.events.iter().map(|&k| (k, t + 1))) {
                    let too_early = times.partition_point(|other| other.time > start[k]);
                    cover(leaves + latest, leaves + too_early, |node| tree[node].push(k));
                }
                ends.push((first + 2 * leaves + t, first + leaves + t));
            }
            for node in 2..tree.len() {
                if !tree[node / 2].is_empty() {
                    tree[node].push(first + node / 2);
                }
            }
            pools.extend(tree);
            pools.extend(times.iter().map(|time| time.events.clone()));
        }
        Self { cohort, pools, ends }
    }

    /// See [`super::Survival::log_baseline_hazards`].
    pub fn log_baseline_hazards(&self, link: &[f64]) -> Vec<f64> {
        let mut risks = self.pool(link).risks.into_iter();
        let mut by_row = vec![NOTHING; link.len()];
        for times in &self.cohort.strata {
            let mut log_hazard = NOTHING;
            let risks: Vec<Risk> = risks.by_ref().take(times.len()).collect();
            for (time, risk) in times.iter().zip(risks).rev() {
                log_hazard = log_add(log_hazard, time.hazards(risk).0.ln() - risk.log_total);
                time.events.iter().chain(&time.censored).for_each(|&k| by_row[k] = log_hazard);
            }
        }
        by_row
    }

    fn pool(&self, link: &[f64]) -> Pooled {
        let mut log_risks: Vec<f64> =
            (0..link.len()).map(|k| self.cohort.log_risk(link, k)).collect();
        let mut edges = Vec::with_capacity(self.pools.iter().map(Vec::len).sum());
        for sources in &self.pools {
            let (into, first) = (log_risks.len(), edges.len());
            let peak = sources.iter().map(|&from| log_risks[from]).fold(NOTHING, f64::max);
            let edge = |&from: &usize| Merge {
                from,
                into,
                share: (log_risks[from] - peak).exp(),
                scale: 0.0,
            };
            edges.extend(sources.iter().map(edge));
            let total: f64 = edges[first..].iter().map(|edge| edge.share).sum();
            edges[first..].iter_mut().for_each(|edge| edge.share /= total);
            log_risks.push(peak + total.ln());
        }
        let risk =
            |&(events, others): &(usize, usize)| Risk::new(log_risks[events], log_risks[others]);
        Pooled { edges, risks: self.ends.iter().map(risk).collect() }
    }

    /// The weight of the events that each node is expected to have.
    fn expected(&self, pooled: &Pooled) -> Vec<f64> {
        let mut expected = vec![0.0; self.cohort.weights.len() + self.pools.len()];
        for ((time, &risk), &(events, others)) in
            self.cohort.times().zip(&pooled.risks).zip(&self.ends)
        {
            let (whole, own) = time.hazards(risk);
            (expected[events], expected[others]) = (own * risk.events, whole * risk.others);
        }
        for edge in pooled.edges.iter().rev() {
            expected[edge.from] += edge.share * expected[edge.into];
        }
        expected
    }
}

/// Visits the fewest nodes whose leaves are just those from `low` up to `high`.
fn cover(mut low: usize, mut high: usize, mut visit: impl FnMut(usize)) {
    while low < high {
        if low % 2 == 1 {
            visit(low);
        }
        if high % 2 == 1 {
            visit(high - 1);
        }
        (low, high) = (low.div_ceil(2), high / 2);
    }
}

impl Loss for Intervals {
    fn evaluate(&self, link: &[f64], residual: &mut [f64]) -> f64 {
        let pooled = self.pool(link);
        residual.iter_mut().zip(self.expected(&pooled)).for_each(|(r, expected)| *r = -expected);
        for &k in self.cohort.times().flat_map(|time| &time.events) {
            residual[k] += self.cohort.weights[k];
        }
        self.cohort.loss(link, &pooled.risks)
    }

    fn hessian_root(&self, link: &[f64]) -> Root {
        let pooled = self.pool(link);
        let expected = self.expected(&pooled);
        let Pooled { mut edges, risks } = pooled;
        edges.iter_mut().for_each(|edge| edge.scale = (edge.share * expected[edge.into]).sqrt());
        for ((time, risk), &(from, into)) in self.cohort.times().zip(risks).zip(&self.ends) {
            edges.push(Merge { from, into, share: 0.0, scale: time.contrast(risk).sqrt() });
        }
        Root::Network { rows: link.len(), nodes: expected.len(), edges }
    }

    fn dual_slack(&self, link: &[f64], shrink: f64) -> f64 {
        self.cohort.dual_slack(link, &self.pool(link).risks, shrink)
    }

    fn resolution(&self) -> f64 {
        1e-13
    }
}
