//! Risk sets that rows enter late, for links that lie any distance apart.
//!
//! Each row joins the few nodes of a segment tree that cover its event times, and each node joins
//! its children. A leaf then pools one risk set, in logarithms and by additions alone.

use super::cohort::{Cohort, Risk};
use crate::loss::root::Merge;
use crate::loss::Root;

/// A network whose nodes are the rows, then those of the tree with its leaves last, and then the
/// events of each time.
#[derive(Debug)]
pub(super) struct Tree {
    /// The earlier nodes that each node after the rows joins.
    pools: Vec<Vec<usize>>,
}

/// The network at one link.
pub(super) struct Pooled {
    rows: usize,
    /// Each edge with its share of its pool's risk, in order of pool.
    edges: Vec<Merge>,
    pub risks: Vec<Risk>,
}

impl Tree {
    /// Takes the number of event times, and [`super::spans::Spans::ends`].
    pub fn new(times: usize, ends: &[[u32; 2]]) -> Self {
        let mut pools = vec![Vec::new(); 3 * times];
        for (k, [slot, exit]) in ends.iter().map(|ends| ends.map(|end| end as usize)).enumerate() {
            cover(times + slot.div_ceil(2), times + exit / 2, |node| pools[node].push(k));
            if slot % 2 == 1 {
                pools[2 * times + slot / 2].push(k);
            }
        }
        for node in 2..2 * times {
            if !pools[node / 2].is_empty() {
                pools[node].push(ends.len() + node / 2);
            }
        }
        Self { pools }
    }

    pub fn pool(&self, cohort: &Cohort, link: &[f64]) -> Pooled {
        let mut log_risks: Vec<f64> =
            link.iter().zip(&cohort.weights).map(|(link, weight)| link + weight.ln()).collect();
        let mut edges = Vec::with_capacity(self.pools.iter().map(Vec::len).sum());
        for sources in &self.pools {
            let (into, first) = (log_risks.len(), edges.len());
            let peak = sources.iter().map(|&k| log_risks[k]).fold(f64::NEG_INFINITY, f64::max);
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
        let risk = |(others, events): (usize, usize)| {
            let level = log_risks[others].max(log_risks[events]);
            let [others, events] = [others, events].map(|node| (log_risks[node] - level).exp());
            Risk { level, others, events }
        };
        let risks = ends(link.len(), cohort.times.len()).map(risk).collect();
        Pooled { rows: link.len(), edges, risks }
    }
}

impl Pooled {
    /// The weight of the events that each node is expected to have.
    pub fn expected(&self, cohort: &Cohort) -> Vec<f64> {
        let mut expected = vec![0.0; self.rows + 3 * self.risks.len()];
        let times = self.risks.iter().zip(cohort.hazards(&self.risks));
        for ((others, events), (risk, [whole, own])) in ends(self.rows, self.risks.len()).zip(times)
        {
            (expected[others], expected[events]) = (whole * risk.others, own * risk.events);
        }
        for edge in self.edges.iter().rev() {
            expected[edge.from] += edge.share * expected[edge.into];
        }
        expected
    }

    pub fn into_root(self, cohort: &Cohort) -> Root {
        let expected = self.expected(cohort);
        let Self { rows, mut edges, risks } = self;
        edges.iter_mut().for_each(|edge| edge.scale = (edge.share * expected[edge.into]).sqrt());
        for ((into, from), contrast) in ends(rows, risks.len()).zip(cohort.contrasts(&risks)) {
            edges.push(Merge { from, into, share: 0.0, scale: contrast.sqrt() });
        }
        Root::Network { rows, nodes: expected.len(), edges }
    }
}

/// For each event time, the nodes that pool the other rows at risk and the events.
fn ends(rows: usize, times: usize) -> impl Iterator<Item = (usize, usize)> {
    (rows + times..rows + 2 * times).map(move |leaf| (leaf, leaf + times))
}

/// Visits the fewest nodes whose leaves are just those from `low` up to `high`. Node `v` has the
/// parent `v / 2`.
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
