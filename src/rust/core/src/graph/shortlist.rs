//! Picks from a screen the columns that come nearest to their thresholds.

/// Column `k` is a neighbour of a node when their product passes `level(node) * weights[k]`.
pub(super) struct Thresholds {
    lambda: f64,
    /// 1 for a standardised column, else the reciprocal of its scale; infinite if it is constant.
    weights: Vec<f64>,
    rough_weights: Vec<f32>,
}

impl Thresholds {
    /// `scales` are the columns' standard deviations, with 0 for a constant one.
    pub fn new(lambda: f64, scales: &[f64], standardize: bool) -> Self {
        let weight = |&scale: &f64| if standardize && scale > 0.0 { 1.0 } else { scale.recip() };
        let weights: Vec<f64> = scales.iter().map(weight).collect();
        // A weight that single precision cannot hold becomes a smaller one, which is safe.
        let rough = |&weight: &f64| match weight as f32 {
            rough if rough < f32::MIN_POSITIVE => 0.0,
            rough if weight.is_finite() => rough.min(f32::MAX),
            rough => rough,
        };
        let rough_weights = weights.iter().map(rough).collect();
        Self { lambda, weights, rough_weights }
    }

    pub fn columns(&self) -> usize {
        self.weights.len()
    }

    pub fn is_constant(&self, column: u32) -> bool {
        self.weights[column as usize].is_infinite()
    }

    /// The threshold between two columns that are not constant.
    pub fn between(&self, node: u32, column: u32) -> f64 {
        self.lambda * (self.weights[node as usize] * self.weights[column as usize]).min(f64::MAX)
    }

    /// Calls `visit(column, excess)` for each column from `first` whose screened product exceeds its
    /// threshold by more than `floor`, which is then set to what `visit` returns. The excess may be
    /// overstated by rounding. Constant columns, and products that are NaN, are passed over.
    #[inline(always)]
    pub fn scan(
        &self,
        node: u32,
        screened: &[f32],
        first: usize,
        mut floor: f32,
        mut visit: impl FnMut(u32, f32) -> f32,
    ) {
        const LANES: usize = 16;
        let level = (self.lambda * self.weights[node as usize] * (1.0 - 1e-6)) as f32;
        let level = if level < f32::MIN_POSITIVE { 0.0 } else { level.min(f32::MAX) };
        let excess = |(product, weight): (&f32, &f32)| product.abs() - level * weight;
        let (products, weights) = (&screened[first..], &self.rough_weights[first..]);
        let mut inspect = |start: usize, products: &[f32], weights: &[f32]| {
            let excesses = || products.iter().zip(weights).map(excess);
            let bits = excesses().enumerate();
            let mut hits = bits.fold(0u32, |hits, (k, e)| hits | u32::from(e > floor) << k);
            while hits != 0 {
                let k = hits.trailing_zeros() as usize;
                hits &= hits - 1;
                let excess = excess((&products[k], &weights[k]));
                if excess > floor {
                    floor = visit((start + k) as u32, excess);
                }
            }
        };
        let whole = products.len() / LANES * LANES;
        let chunks = products.chunks_exact(LANES).zip(weights.chunks_exact(LANES));
        for (start, (products, weights)) in (first..).step_by(LANES).zip(chunks) {
            inspect(start, products, weights);
        }
        inspect(first + whole, &products[whole..], &weights[whole..]);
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
        pulp::Arch::new().dispatch(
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
