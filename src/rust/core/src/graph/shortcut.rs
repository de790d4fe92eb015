//! Neighbourhood selection by `descent`, for the nodes of sparse data that it suits.
//!
//! Where a node has dozens of neighbours, the exact lasso's cost is cubic in their number, and that
//! of descent is linear. Any other node is left to `selection`, which finds the same neighbours.

use super::compressed::SparseColumns;
use super::descent::{descend, settle};
use super::lazy_screen::{LazyScreen, RoughRows};
use super::shortlist::Thresholds;
use super::working_set::WorkingSet;
use crate::run::monitor::Monitor;
use crate::Result;

/// With fewer violators than this at the start, the exact lasso is as quick.
const FEWEST: usize = 48;

/// Columns overlap too much once their entries number this share of the rows.
const CROWDED: f64 = 0.4;

/// Below this threshold, the shares that follow would be lost in rounding.
const LOWEST: f64 = 1e-6;

/// Shares of the lowest threshold: the error that a screen may add by skipping rows; the accuracy
/// of a descent that more columns will follow; how near a column must then come to join; and how
/// near it must come in the end.
const SLACK: f64 = 0.2;
const ROUGH: f64 = 0.15;
const NEAR: f64 = 0.12;
const REACH: f64 = 3e-3;

/// A thread's buffers, and how it has fared.
#[derive(Default)]
pub(super) struct Shortcut {
    set: WorkingSet,
    screen: LazyScreen,
    shortlist: Vec<(u32, f32)>,
    /// The nodes that it left, less those that it finished.
    deficit: i32,
}

impl Shortcut {
    /// The neighbours of `node`, in order, if descent finds them. `screened` is overwritten.
    pub fn neighbours(
        &mut self,
        (data, rough): (&SparseColumns, &RoughRows),
        thresholds: &Thresholds,
        node: u32,
        screened: &mut [f32],
        monitor: &Monitor,
    ) -> Result<Option<Vec<u32>>> {
        if self.deficit >= 3 || thresholds.lowest() < LOWEST {
            return Ok(None);
        }
        let mut found = self.search((data, rough), thresholds, node, screened, monitor)?;
        found.iter_mut().for_each(|neighbours| neighbours.sort_unstable());
        self.deficit += if found.is_some() { -1 } else { 1 };
        Ok(found)
    }

    fn search(
        &mut self,
        (data, rough): (&SparseColumns, &RoughRows),
        thresholds: &Thresholds,
        node: u32,
        screened: &mut [f32],
        monitor: &Monitor,
    ) -> Result<Option<Vec<u32>>> {
        let Self { set, screen, shortlist, .. } = self;
        let (level, mut most, mut settled) = (thresholds.lowest(), 256, None);
        let entries = |column: u32| data.columns.get(column as usize).len();
        let room = (CROWDED * data.length as f64) as usize;
        set.restart(data, node);
        screen.restart(set.residual.stored.len(), screened);
        screened[node as usize] = f32::NAN;
        loop {
            let (known, size) = (set.variables.len(), set.size());
            let error =
                screen.update(rough, &set.residual, size, SLACK * level, screened, monitor)?;
            let floor = if known == 1 { 0.0 } else { -(1.01 * error + REACH * level) as f32 };
            let is_whole = thresholds.shortlist(node, screened, floor, most, shortlist) <= floor;
            data.prefetch(shortlist.iter().map(|&(column, _)| column));
            let violators = shortlist.iter().filter(|&&(_, excess)| excess > 0.0);
            let incoming: usize = violators.map(|&(column, _)| entries(column)).sum();
            if (known == 1 && shortlist.len() < FEWEST) || set.values.len() + incoming > room {
                return Ok(None);
            }

            let near = level * if settled.is_some() { REACH } else { NEAR };
            let mut worst = 0.0f64;
            for &(column, screened_excess) in shortlist.iter() {
                let threshold = thresholds.between(node, column);
                let mut excess = f64::from(screened_excess);
                // To let a column in needlessly does no harm, so only the others need a check.
                if excess <= 0.0 || settled.is_some() {
                    let product = data.product(column, &set.residual.stored, set.residual.offset);
                    excess = product.abs() - threshold;
                }
                if excess > -near {
                    worst = worst.max(excess);
                    set.push(data, column, threshold);
                    screened[column as usize] = f32::NAN;
                }
            }
            if !is_whole {
                most *= 2;
            } else if settled.is_some() && set.variables.len() == known {
                return Ok(settled);
            }
            let is_last = is_whole && known > 1 && worst < level;
            settled = is_last.then(|| settle(set, data.length, REACH * level, monitor)).flatten();
            if settled.is_none() && (is_last || !descend(set, ROUGH * level, monitor)) {
                return Ok(None);
            }
        }
    }
}
