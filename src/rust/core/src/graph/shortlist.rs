//! Picks from a screen the columns that come nearest to their thresholds.

use crate::linalg::vectorised;

/// Column `k` is a neighbour of a node when their product passes `level(node) * weights[k]`.
pub(super) struct Thresholds {
    lambda: f64,
    columns: usize,
    /// The reciprocal of each column's scale. Standardised columns have none, and count as 1.
    weights: Vec<f64>,
    rough_weights: Vec<f32>,
    lightest: f32,
    /// Columns further apart than this are never neighbours.
    window: usize,
}

impl Thresholds {
    /// `scales` are the columns' standard deviations, with 0 for a constant one.
    pub fn new(lambda: f64, scales: &[f64], standardize: bool, window: usize) -> Self {
        let weights: Vec<f64> = scales.iter().filter(|_| !standardize).map(|s| s.recip()).collect();
        // A weight that single precision cannot hold becomes a smaller one, which is safe.
        let rough = |&weight: &f64| match weight as f32 {
            rough if rough < f32::MIN_POSITIVE => 0.0,
            rough if weight.is_finite() => rough.min(f32::MAX),
            rough => rough,
        };
        let rough_weights: Vec<f32> = weights.iter().map(rough).collect();
        let lightest = rough_weights.iter().copied().reduce(f32::min).unwrap_or(1.0);
        Self { lambda, columns: scales.len(), weights, rough_weights, lightest, window }
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    fn weight(&self, column: u32) -> f64 {
        self.weights.get(column as usize).copied().unwrap_or(1.0)
    }

    /// The threshold between two columns.
    pub fn between(&self, node: u32, column: u32) -> f64 {
        self.lambda * (self.weight(node) * self.weight(column)).min(f64::MAX)
    }

    /// The lowest threshold between any two columns, up to 1.
    pub fn lowest(&self) -> f64 {
        (self.lambda * f64::from(self.lightest).powi(2)).min(1.0)
    }

    /// Calls `visit(column, excess)` for each column from `first` whose screened product exceeds its
    /// threshold by more than `floor`, which is then set to what `visit` returns. The excess may be
    /// overstated by rounding. Columns outside the node's window, and products that are NaN, are
    /// passed over.
    #[inline(always)]
    pub fn scan(
        &self,
        node: u32,
        screened: &[f32],
        first: usize,
        mut floor: f32,
        mut visit: impl FnMut(u32, f32) -> f32,
    ) {
        const LANES: usize = 32;
        let level = (self.lambda * self.weight(node) * (1.0 - 1e-6)) as f32;
        let level = if level < f32::MIN_POSITIVE { 0.0 } else { level.min(f32::MAX) };
        let first = first.max((node as usize).saturating_sub(self.window));
        let end = (node as usize + 1).saturating_add(self.window).min(screened.len());
        let lowest = level * self.lightest;
        for (start, products) in (first..).step_by(LANES).zip(screened[first..end].chunks(LANES)) {
            // With a length that is known, the comparisons vectorise. Most chunks have no hit, which
            // is much quicker to tell than where the hits are.
            let is_whole = products.len() == LANES;
            if is_whole
                && !(0..LANES).fold(false, |any, k| any | (products[k].abs() - lowest > floor))
            {
                continue;
            }
            let weights = self.rough_weights.get(start..start + products.len());
            let weights = weights.unwrap_or(&[1.0; LANES]);
            let excess = |k: usize| products[k].abs() - level * weights[k];
            let hit = |hits: u32, k: usize| hits | u32::from(excess(k) > floor) << k;
            let mut hits = match is_whole && weights.len() == LANES {
                true => (0..LANES).fold(0, hit),
                false => (0..products.len()).fold(0, hit),
            };
            while hits != 0 {
                let k = hits.trailing_zeros() as usize;
                hits &= hits - 1;
                if excess(k) > floor {
                    floor = visit((start + k) as u32, excess(k));
                }
            }
        }
    }

    /// Fills `shortlist` with up to `most` columns whose excess is above `floor`, the largest ones.
    /// Returns a bound on the excess of every other column.
    pub fn shortlist(
        &self,
        node: u32,
        screened: &[f32],
        mut floor: f32,
        most: usize,
        shortlist: &mut Vec<(u32, f32)>,
    ) -> f32 {
        let prune = |shortlist: &mut Vec<(u32, f32)>| {
            let (_, &mut (_, best_lost), _) =
                shortlist.select_nth_unstable_by(most, |a, b| b.1.total_cmp(&a.1));
            shortlist.truncate(most);
            best_lost
        };
        shortlist.clear();
        vectorised(
            #[inline(always)]
            || {
                self.scan(node, screened, 0, floor, |column, excess| {
                    shortlist.push((column, excess));
                    if shortlist.len() > 3 * most {
                        floor = prune(shortlist);
                    }
                    floor
                })
            },
        );
        if shortlist.len() > most {
            floor = prune(shortlist);
        }
        floor
    }
}
