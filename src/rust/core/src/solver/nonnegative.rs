//! Quadratic programmes over `t >= 0`, by an active-set method that updates one Cholesky factor.

use faer::Mat;

use crate::linalg::{add_scaled, dense, dot};
use crate::monitor::Monitor;
use crate::Result;

/// A pivot below this share of its diagonal entry is rounding, and is raised to it.
const MIN_PIVOT: f64 = 1e-13;

/// Minimises a quadratic with the symmetric `hessian` over `t >= 0`. On entry, `t` is feasible and
/// `slope` is the negative gradient there.
pub fn minimise(
    hessian: &Mat<f64>,
    t: &mut [f64],
    slope: &mut [f64],
    monitor: &Monitor,
) -> Result<()> {
    let size = t.len();
    let mut face = Face::new(hessian, (0..size).filter(|&i| t[i] > 0.0).collect(), monitor)?;
    let mut refused = vec![false; size];
    // The limit only guards against cycling through rounding: the caller searches the line anyway.
    for _ in 0..4 * size + 10 {
        monitor.check()?;
        super::count(3);
        let mut step: Vec<f64> = face.free.iter().map(|&i| slope[i]).collect();
        dense::cholesky_solve(&face.factor, &mut step);
        let limits = face
            .free
            .iter()
            .zip(&step)
            .map(|(&i, &step)| if step < 0.0 { -t[i] / step } else { 1.0 });
        let blocking =
            limits.enumerate().filter(|&(_, limit)| limit < 1.0).min_by(|a, b| a.1.total_cmp(&b.1));
        let length = blocking.map_or(1.0, |(_, limit)| limit);
        for (&i, step) in face.free.iter().zip(&step) {
            t[i] = (t[i] + length * step).max(0.0);
            slope[i] *= 1.0 - length;
        }
        let mut moved = vec![0.0; size];
        face.free.iter().zip(&step).for_each(|(&i, step)| moved[i] = length * step);
        for i in (0..size).filter(|&i| !face.is_free[i]) {
            slope[i] -= dot(hessian.col_as_slice(i), &moved);
        }
        if let Some((position, _)) = blocking {
            let i = face.remove(position);
            t[i] = 0.0;
            refused[i] = length == 0.0;
            continue;
        }
        let gain = |i: usize| slope[i] / hessian[(i, i)].sqrt();
        let violators = (0..size).filter(|&i| !face.is_free[i] && !refused[i] && slope[i] > 0.0);
        match violators.max_by(|&a, &b| gain(a).total_cmp(&gain(b))) {
            Some(i) => face.add(i),
            None => break,
        }
    }
    Ok(())
}

/// The variables that are off their bound, and the Cholesky factor of their Hessian.
struct Face<'a> {
    hessian: &'a Mat<f64>,
    free: Vec<usize>,
    is_free: Vec<bool>,
    factor: Mat<f64>,
}

impl<'a> Face<'a> {
    fn new(hessian: &'a Mat<f64>, free: Vec<usize>, monitor: &Monitor) -> Result<Self> {
        let size = hessian.nrows();
        let mut face = Self {
            hessian,
            free: Vec::new(),
            is_free: vec![false; size],
            factor: dense::zeros(size, size)?,
        };
        for (k, &j) in free.iter().enumerate() {
            let (from, to) = (hessian.col_as_slice(j), face.factor.col_as_slice_mut(k));
            (k..free.len()).for_each(|row| to[row] = from[free[row]]);
            to[k] *= 1.0 + MIN_PIVOT;
        }
        if dense::cholesky(face.factor.submatrix_mut(0, 0, free.len(), free.len())) {
            free.iter().for_each(|&i| face.is_free[i] = true);
            face.free = free;
        } else {
            for i in free {
                monitor.check()?;
                face.add(i);
            }
        }
        Ok(face)
    }

    fn add(&mut self, i: usize) {
        let (last, column) = (self.free.len(), self.hessian.col_as_slice(i));
        let mut row: Vec<f64> = self.free.iter().map(|&j| column[j]).collect();
        dense::forward_substitute(&self.factor, &mut row);
        let (explained, most) = (dot(&row, &row), column[i] * (1.0 - MIN_PIVOT));
        // Where rounding has made the matrix indefinite, a full pivot keeps the factor bounded.
        let pivot =
            if explained > column[i] * 1.01 { column[i] } else { column[i] - explained.min(most) };
        row.push(pivot.sqrt());
        row.iter().enumerate().for_each(|(k, &entry)| self.factor[(last, k)] = entry);
        self.free.push(i);
        self.is_free[i] = true;
    }

    /// Deletes a row and column. What the column held is rotated into the columns after it.
    fn remove(&mut self, position: usize) -> usize {
        let size = self.free.len();
        let mut spill = self.factor.col_as_slice(position)[..size].to_vec();
        for k in 0..position {
            self.factor.col_as_slice_mut(k).copy_within(position + 1..size, position);
        }
        let mut column = Vec::with_capacity(size);
        for k in position + 1..size {
            column.clear();
            column.extend_from_slice(&self.factor.col_as_slice(k)[k..size]);
            let radius = column[0].hypot(spill[k]);
            let (cosine, sine) = (column[0] / radius, spill[k] / radius);
            let rotated = &mut self.factor.col_as_slice_mut(k - 1)[k - 1..size - 1];
            rotated.iter_mut().zip(&column).for_each(|(out, entry)| *out = cosine * entry);
            add_scaled(rotated, sine, &spill[k..]);
            spill[k..].iter_mut().for_each(|entry| *entry *= cosine);
            add_scaled(&mut spill[k..], -sine, &column);
        }
        let i = self.free.remove(position);
        self.is_free[i] = false;
        i
    }
}
