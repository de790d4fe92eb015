//! Quadratic programmes over `t >= 0`, by an active-set method that updates one Cholesky factor.

use faer::Mat;

use super::hessian::MAX_SIDE;
use crate::linalg::{delete_from_cholesky, dense, dot};
use crate::run::monitor::Monitor;
use crate::Result;

/// A pivot below this share of its diagonal entry is rounding, and is raised to it.
const MIN_PIVOT: f64 = 1e-13;

/// The variables that are off their bound, and the Cholesky factor of their Hessian.
pub struct NonNegative<'a> {
    monitor: &'a Monitor,
    free: Vec<usize>,
    factor: Mat<f64>,
}

impl<'a> NonNegative<'a> {
    pub fn new(monitor: &'a Monitor) -> Self {
        Self { monitor, free: Vec::new(), factor: Mat::new() }
    }

    /// Minimises a quadratic over `t >= 0`. On entry, `t` is feasible, `slope` is the negative
    /// gradient there, and the Hessian is in the lower triangle of the leading block of `hessian`.
    pub fn minimise(
        &mut self,
        hessian: &mut Mat<f64>,
        t: &mut [f64],
        slope: &mut [f64],
    ) -> Result<()> {
        let size = t.len();
        let (free, mut bound): (Vec<usize>, Vec<usize>) = (0..size).partition(|&i| t[i] > 0.0);
        bound.iter().for_each(|&i| mirror(hessian, i));
        dense::make_room(&mut self.factor, (size, size), (MAX_SIDE, MAX_SIDE))?;
        self.factorise(hessian, free)?;
        // The limit only guards against cycling through rounding: the caller searches the line.
        for _ in 0..4 * size + 10 {
            self.monitor.check()?;

            let mut step: Vec<f64> = self.free.iter().map(|&i| slope[i]).collect();
            dense::cholesky_solve(&self.factor, &mut step);
            let limits =
                self.free
                    .iter()
                    .zip(&step)
                    .map(|(&i, &step)| if step < 0.0 { -t[i] / step } else { 1.0 });
            let blocking = limits
                .enumerate()
                .filter(|&(_, limit)| limit < 1.0)
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let length = blocking.map_or(1.0, |(_, limit)| limit);
            let mut moved = vec![0.0; size];
            for (&i, step) in self.free.iter().zip(&step) {
                moved[i] = length * step;
                t[i] = (t[i] + moved[i]).max(0.0);
                slope[i] *= 1.0 - length;
            }
            bound.iter().for_each(|&i| slope[i] -= dot(&hessian.col_as_slice(i)[..size], &moved));
            if let Some((position, _)) = blocking {
                let i = self.remove(position);
                t[i] = 0.0;
                // A variable that cannot move at all would only be added again.
                if length > 0.0 {
                    mirror(hessian, i);
                    bound.push(i);
                }
                continue;
            }
            let gains = bound.iter().map(|&i| slope[i] / hessian[(i, i)].sqrt()).enumerate();
            match gains.filter(|&(_, gain)| gain > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((position, _)) => self.add(hessian, bound.swap_remove(position)),
                None => break,
            }
        }
        Ok(())
    }

    fn factorise(&mut self, hessian: &mut Mat<f64>, free: Vec<usize>) -> Result<()> {
        for (k, &j) in free.iter().enumerate() {
            let (from, to) = (hessian.col_as_slice(j), &mut self.factor.col_as_slice_mut(k)[k..]);
            to.iter_mut().zip(&free[k..]).for_each(|(to, &i)| *to = from[i]);
            to[0] *= 1.0 + MIN_PIVOT;
        }
        if dense::cholesky(self.factor.submatrix_mut(0, 0, free.len(), free.len())) {
            self.free = free;
            return Ok(());
        }
        self.free.clear();
        for i in free {
            self.monitor.check()?;
            mirror(hessian, i);
            self.add(hessian, i);
        }
        Ok(())
    }

    fn add(&mut self, hessian: &Mat<f64>, i: usize) {
        let (last, column) = (self.free.len(), hessian.col_as_slice(i));
        let mut row: Vec<f64> = self.free.iter().map(|&j| column[j]).collect();
        dense::forward_substitute(&self.factor, &mut row);
        let (explained, most) = (dot(&row, &row), column[i] * (1.0 - MIN_PIVOT));
        // Where rounding has made the matrix indefinite, a full pivot keeps the factor bounded.
        let pivot =
            if explained > column[i] * 1.01 { column[i] } else { column[i] - explained.min(most) };
        row.push(pivot.sqrt());
        row.iter().enumerate().for_each(|(k, &entry)| self.factor[(last, k)] = entry);
        self.free.push(i);
    }

    fn remove(&mut self, position: usize) -> usize {
        let columns = self.factor.col_iter_mut().map(|column| {
            column.try_as_col_major_mut().expect("a `Mat` is stored by columns").as_slice_mut()
        });
        delete_from_cholesky(columns, self.free.len(), position, f64::hypot);
        self.free.remove(position)
    }
}

/// Fills in column `i` above the diagonal. Only variables on their bound need a whole column.
fn mirror(symmetric: &mut Mat<f64>, i: usize) {
    (0..i).for_each(|j| symmetric[(j, i)] = symmetric[(i, j)]);
}
