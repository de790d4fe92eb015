//! Products for sparse data with too many columns for a correlation matrix.

use super::combination::Combination;
use super::compressed::SparseColumns;
use super::lazy_screen::RoughRows;
use super::products::{gram_rows_one_by_one, Products, Scratch, ScreenError, Screening};
use super::shortlist::Thresholds;
use crate::run::monitor::Monitor;
use crate::Result;

/// The error that a screen may add by skipping rows, as a share of the lowest threshold.
const SLACK: f64 = 0.15;

/// Columns with more entries than this are not worth indexing by the rows that they share.
const SHORT: usize = 512;

pub(super) struct Sparse {
    data: SparseColumns,
    rough: RoughRows,
    slack: f64,
}

impl Sparse {
    pub fn new(data: SparseColumns, thresholds: &Thresholds, monitor: &Monitor) -> Result<Self> {
        let slack = SLACK * thresholds.lowest();
        Ok(Self { rough: RoughRows::new(&data, monitor)?, data, slack })
    }
}

impl Products for Sparse {
    fn screening(&self) -> Screening {
        Screening { batch: 1, shortlist: 128, reach: 0.1, intake: 32 }
    }

    fn shortcut(
        &self,
        thresholds: &Thresholds,
        node: u32,
        screened: &mut [f32],
        Scratch { shortcut, .. }: &mut Scratch,
        monitor: &Monitor,
    ) -> Result<Option<Vec<u32>>> {
        shortcut.neighbours((&self.data, &self.rough), thresholds, node, screened, monitor)
    }

    fn screen(
        &self,
        combinations: &[Combination],
        out: &mut [f32],
        Scratch { residual, screen, .. }: &mut Scratch,
        monitor: &Monitor,
    ) -> Result<ScreenError> {
        let combination = combinations[0];
        residual.set(&self.data, combination);
        if combination.columns.len() == 1 {
            screen.restart(self.data.length, out);
        }
        let size = combination.size();
        let fixed = screen.update(&self.rough, residual, size, self.slack, out, monitor)?;
        Ok(ScreenError { fixed, per_size: 0.0 })
    }

    fn exact(
        &self,
        combination: Combination,
        targets: &[u32],
        out: &mut [f64],
        Scratch { residual, .. }: &mut Scratch,
    ) {
        self.data.prefetch(targets.iter().copied());
        residual.set(&self.data, combination);
        for (out, &target) in out.iter_mut().zip(targets) {
            *out = self.data.product(target, &residual.stored, residual.offset);
        }
    }

    fn gram_rows(&self, columns: &[u32], first: usize, out: &mut [f64], scratch: &mut Scratch) {
        let data = &self.data;
        if columns.iter().any(|&column| data.columns.get(column as usize).len() > SHORT) {
            return gram_rows_one_by_one(self, columns, first, out, scratch);
        }
        if first == 1 {
            scratch.overlaps.clear(data.length);
            scratch.overlaps.push(data, columns[0], out);
        }
        for (&column, row) in columns[first..].iter().zip(out.chunks_exact_mut(columns.len())) {
            scratch.overlaps.push(data, column, row);
        }
    }
}
