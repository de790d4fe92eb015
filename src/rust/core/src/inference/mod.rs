//! Tests that allow for selection: one half of the rows chooses the predictors, and the other half
//! tests them in unpenalised refits. R turns the statistics into p-values and combines the splits.

mod adjust;
mod cluster;
mod covariance;
mod half;
mod refit;
mod rivals;
mod sandwich;
mod select;
mod sweep;
mod units;

use rayon::prelude::*;

pub use cluster::nested_clusters;
pub use half::{Dispersion, Inference};
pub use refit::{Attempt, Obstacle, Test};

use crate::run::monitor::Monitor;
use crate::Result;
use adjust::Adjuster;
use half::Half;
use refit::Refitter;

/// Two disjoint sets of rows. Each selects once, for the other to test.
pub struct Pair {
    /// The rows of each half, all of positive weight.
    pub rows: [Vec<usize>; 2],
    /// For each half, more columns to consider, found without the other half's response.
    pub proposed: [Vec<usize>; 2],
}

/// The tests of one split.
pub struct Split {
    /// Each selected column, with its test.
    pub predictors: Vec<(usize, Attempt<Test>)>,
    /// Each set that holds a selected column, with its test.
    pub sets: Vec<(usize, Attempt<Test>)>,
}

impl Inference<'_> {
    /// Gives two splits for each pair, and reports each to the monitor. A pair stays on one thread.
    pub fn run(&self, pairs: &[Pair], monitor: &Monitor) -> Result<Vec<[Split; 2]>> {
        let run_pair = |pair: &Pair| {
            let halves = [
                Half::new(self, &pair.rows[0], monitor)?,
                Half::new(self, &pair.rows[1], monitor)?,
            ];
            let split = |k: usize| self.split(&halves[k], &pair.proposed[k], &halves[1 - k]);
            Ok([split(0)?, split(1)?])
        };
        pairs.par_iter().with_max_len(1).map(run_pair).collect()
    }

    fn split(&self, first: &Half, proposed: &[usize], second: &Half) -> Result<Split> {
        let selection = select::select(first, proposed)?;
        let adjuster = Adjuster::new(second, &selection)?;
        let refitter = Refitter::new(second, &selection.kept)?;
        let test = |members: &[u32]| {
            second.monitor.check()?;
            adjuster
                .columns(members)?
                .map_or_else(|obstacle| Ok(Err(obstacle)), |c| refitter.test(&c))
        };
        let predictors: Vec<(usize, Attempt<Test>)> =
            selection.tested.iter().map(|&j| Ok((j, test(&[j as u32])?))).collect::<Result<_>>()?;
        let mut is_tested = vec![false; self.neighbourhoods.len()];
        selection.tested.iter().for_each(|&j| is_tested[j] = true);
        let sets = (self.sets.iter().enumerate())
            .filter(|(_, members)| members.iter().any(|&j| is_tested[j as usize]))
            .map(|(set, members)| Ok((set, test(members)?)))
            .collect::<Result<_>>()?;
        second.monitor.advance(1);
        Ok(Split { predictors, sets })
    }
}
