//! An exact lasso on a small Gram matrix that grows.
//!
//! Variable 0 is the response and has coefficient 1, so that the residual is `Σ cₖ zₖ` and the
//! problem is to minimise `c'Gc / 2 + Σ tₖ |cₖ|`. The method is Goldfarb and Idnani's active set:
//! it brings in one violator at a time while the active variables stay optimal. Unlike coordinate
//! descent it does not slow down on collinear columns, and the active ones stay independent.

use super::cholesky::{dot, enlarged, Cholesky, Lanes, LANES};
use crate::linalg::{for_each_marked, sum_by, vectorised};
use crate::run::monitor::Monitor;
use crate::Result;

/// How far an optimality condition may be off, per unit of `‖c‖₁`, on the scale of correlations.
pub(super) const TOLERANCE: f64 = 1e-12;

/// Below this, the squared distance of a unit column from the active ones is rounding error.
const DEPENDENT: f64 = 1e-15;

/// This many violators try to enter together.
const CROWD: usize = 5;

/// A violator enters with others only at this squared distance from the active columns.
const INDEPENDENT: f64 = 1e-2;

#[derive(Default)]
pub(super) struct Lasso {
    /// Symmetric, with `stride` numbers to a row.
    gram: Vec<f64>,
    stride: usize,
    thresholds: Vec<f64>,
    coefficients: Vec<f64>,
    /// `Gc`: each variable's product with the residual.
    gradient: Vec<f64>,
    /// The variables of `factor`, in its order, with the signs of their coefficients.
    active: Vec<(usize, f64)>,
    factor: Cholesky,
    row: Vec<f64>,
    direction: Vec<f64>,
    /// The inactive variables that violate their conditions, each with its excess.
    violators: Vec<(usize, f64)>,
    rows: Vec<Lanes>,
}

impl Lasso {
    /// Starts again with the response alone, keeping the buffers.
    pub fn restart(&mut self) -> Result<()> {
        self.thresholds.clear();
        self.coefficients.clear();
        self.gradient.clear();
        self.active.clear();
        self.factor.clear();
        self.push(&[1.0], f64::INFINITY)?;
        (self.coefficients[0], self.gradient[0]) = (1.0, 1.0);
        Ok(())
    }

    /// Adds a variable at zero. `products` has its product with each earlier one, then itself.
    pub fn push(&mut self, products: &[f64], threshold: f64) -> Result<()> {
        let new = self.thresholds.len();
        if new == self.stride {
            self.grow()?;
        }
        self.gram[new * self.stride..][..=new].copy_from_slice(&products[..=new]);
        for (row, &product) in self.gram.chunks_exact_mut(self.stride).zip(&products[..new]) {
            row[new] = product;
        }
        self.thresholds.push(threshold);
        self.coefficients.push(0.0);
        self.gradient.push(0.0);
        Ok(())
    }

    fn grow(&mut self) -> Result<()> {
        let stride = self.stride * 3 / 2 + 24;
        (self.gram, self.stride) = (enlarged(&self.gram, self.stride, stride)?, stride);
        self.factor.reserve(stride)
    }

    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    pub fn gradient(&self) -> &[f64] {
        &self.gradient
    }

    /// The number of non-zero coefficients, the response aside.
    pub fn support_size(&self) -> usize {
        self.active.len()
    }

    /// The rounding error to allow in a product with the residual.
    pub fn tolerance(&self) -> f64 {
        TOLERANCE * sum_by(&self.coefficients, f64::abs)
    }

    /// The squared length of the residual, `c'Gc`.
    pub fn squared_length(&self) -> f64 {
        dot(&self.coefficients, &self.gradient)
    }

    /// How far the residual has moved since it had the `earlier` coefficients and this squared
    /// length. No unit column's product with it has changed by more.
    pub fn distance_from(&self, earlier: &[f64], squared_length: f64) -> f64 {
        let cross = dot(earlier, &self.gradient[..earlier.len()]);
        let size = sum_by(earlier, f64::abs) + sum_by(&self.coefficients, f64::abs);
        let squared = self.squared_length() - 2.0 * cross + squared_length;
        (squared.max(0.0) + TOLERANCE * size * size).sqrt()
    }

    /// Moves to the optimum, and says whether the optimality conditions hold there.
    pub fn solve(&mut self, monitor: &Monitor) -> Result<bool> {
        vectorised(
            #[inline(always)]
            || {
                // Each step lowers the objective, so only rounding could use up this many.
                for _ in 0..100 * self.thresholds.len() {
                    monitor.check()?;
                    self.update_gradient();
                    let Some(worst) = self.find_violators() else {
                        if self.active_are_optimal() {
                            return Ok(true);
                        }
                        self.row = self.active.iter().map(|&v| self.active_error(v)).collect();
                        self.settle();
                        continue;
                    };
                    let entered = self.violators.len() >= CROWD && self.bring_in_crowd();
                    if !entered && !self.bring_in(worst) {
                        break;
                    }
                }
                self.update_gradient();
                Ok(false)
            },
        )
    }

    #[inline(always)]
    fn update_gradient(&mut self) {
        let size = self.gradient.len();
        let row = |k: usize| &self.gram[k * self.stride..][..size];
        let gradient = &mut self.gradient[..size];
        gradient.copy_from_slice(row(0));
        let mut fours = self.active.chunks_exact(4);
        for four in &mut fours {
            let rows: [_; 4] = std::array::from_fn(|k| row(four[k].0));
            let c: [_; 4] = std::array::from_fn(|k| self.coefficients[four[k].0]);
            for (k, total) in gradient.iter_mut().enumerate() {
                *total +=
                    c[0] * rows[0][k] + c[1] * rows[1][k] + c[2] * rows[2][k] + c[3] * rows[3][k];
            }
        }
        for &(k, _) in fours.remainder() {
            for (total, product) in gradient.iter_mut().zip(row(k)) {
                *total += self.coefficients[k] * product;
            }
        }
    }

    /// Lists the violators, and gives the worst.
    #[inline(always)]
    fn find_violators(&mut self) -> Option<usize> {
        let tolerance = self.tolerance();
        self.violators.clear();
        let excess = |k: usize| self.gradient[k].abs() - self.thresholds[k];
        let violates = |k: usize| (excess(k) > tolerance) & (self.coefficients[k] == 0.0);
        for_each_marked(self.gradient.len(), violates, |k| self.violators.push((k, excess(k))));
        self.violators.iter().min_by(|a, b| b.1.total_cmp(&a.1)).map(|&(k, _)| k)
    }

    fn active_error(&self, (k, sign): (usize, f64)) -> f64 {
        self.gradient[k] + sign * self.thresholds[k]
    }

    fn active_are_optimal(&self) -> bool {
        let tolerance = self.tolerance();
        let optimal = |&variable| self.active_error(variable).abs() <= tolerance;
        self.active.iter().all(optimal)
    }

    /// Removes the errors in the active conditions, which `row` holds, dropping the variables that
    /// reach zero on the way.
    #[inline(always)]
    fn settle(&mut self) {
        loop {
            self.direction.clone_from(&self.row);
            self.factor.solve_lower(&mut self.direction);
            self.factor.solve_upper(&mut self.direction);
            let (step, blocker) = self.longest_step(1.0);
            self.take_step(step, blocker);
            let Some(place) = blocker else { return };
            self.row.remove(place);
            self.row.iter_mut().for_each(|error| *error *= 1.0 - step);
        }
    }

    /// Grows a coefficient until its condition holds, dropping those that reach zero on the way.
    /// Fails if only a coefficient too large for double precision would do.
    #[inline(always)]
    fn bring_in(&mut self, new: usize) -> bool {
        let sign = -self.gradient[new].signum();
        let mut excess = self.gradient[new].abs() - self.thresholds[new];
        loop {
            let products = &self.gram[new * self.stride..];
            self.row.clear();
            self.row.extend(self.active.iter().map(|&(k, _)| products[k]));
            self.factor.solve_lower(&mut self.row);
            let curvature = (products[new] - dot(&self.row, &self.row)).max(DEPENDENT);
            self.direction.clear();
            self.direction.extend(self.row.iter().map(|v| sign * v));
            self.factor.solve_upper(&mut self.direction);

            let (step, blocker) = self.longest_step(excess / curvature);
            if blocker.is_none() && curvature == DEPENDENT {
                return false;
            }
            self.coefficients[new] += sign * step;
            self.take_step(step, blocker);
            if blocker.is_none() {
                self.factor.push(self.row.iter().copied(), curvature.sqrt());
                self.active.push((new, sign));
                return true;
            }
            excess -= step * curvature;
        }
    }

    /// Activates the worst violators, each if it would still violate once those before it had
    /// moved, and then moves them all. That costs little more than bringing in two or three. Says
    /// whether any entered.
    #[inline(always)]
    fn bring_in_crowd(&mut self) -> bool {
        let count = self.violators.len().min(LANES);
        self.violators.select_nth_unstable_by(count - 1, |a, b| b.1.total_cmp(&a.1));
        // A spare lane holds the response, whose threshold is infinite.
        let candidates: [usize; LANES] =
            std::array::from_fn(|lane| self.violators.get(lane).map_or(0, |&(k, _)| k));
        let gram_row = |k: usize| &self.gram[k * self.stride..];
        let thresholds = gather(&self.thresholds, &candidates);
        let mut gradient = gather(&self.gradient, &candidates);
        let mut curvature = candidates.map(|k| gram_row(k)[k]);
        self.rows.clear();
        for &(k, _) in &self.active {
            let entries = self.factor.solve_next(&mut self.rows, gather(gram_row(k), &candidates));
            (0..LANES).for_each(|lane| curvature[lane] -= entries[lane] * entries[lane]);
        }
        let (known, tolerance) = (self.active.len(), self.tolerance());
        self.row.clear();
        self.row.resize(known, 0.0);
        loop {
            let (mut best, mut excess) = (None, tolerance);
            for lane in (0..LANES).filter(|&lane| curvature[lane] > INDEPENDENT) {
                if gradient[lane].abs() - thresholds[lane] > excess {
                    (best, excess) = (Some(lane), gradient[lane].abs() - thresholds[lane]);
                }
            }
            let Some(best) = best else { break };
            let (new, sign) = (candidates[best], -gradient[best].signum());
            let diagonal = curvature[best].sqrt();
            self.factor.push(self.rows.iter().map(|entries| entries[best]), diagonal);
            self.active.push((new, sign));
            self.row.push(self.active_error((new, sign)));
            let entries =
                self.factor.solve_next(&mut self.rows, gather(gram_row(new), &candidates));
            for lane in 0..LANES {
                gradient[lane] += entries[lane] * (sign * excess / diagonal);
                curvature[lane] -= entries[lane] * entries[lane];
            }
        }
        let entered = self.active.len() > known;
        if entered {
            self.settle();
        }
        entered
    }

    /// The step against `direction`, at most `full`, at which an active coefficient reaches zero.
    #[inline(always)]
    fn longest_step(&self, full: f64) -> (f64, Option<usize>) {
        let mut longest = (full, None);
        for (place, (&(k, sign), rate)) in self.active.iter().zip(&self.direction).enumerate() {
            let (room, rate) = (sign * self.coefficients[k], sign * rate);
            if rate > 0.0 && room <= longest.0 * rate {
                longest = (room.max(0.0) / rate, Some(place));
            }
        }
        longest
    }

    #[inline(always)]
    fn take_step(&mut self, step: f64, blocker: Option<usize>) {
        for (&(k, _), rate) in self.active.iter().zip(&self.direction) {
            self.coefficients[k] -= step * rate;
        }
        if let Some(place) = blocker {
            let (dropped, _) = self.active.remove(place);
            self.coefficients[dropped] = 0.0;
            self.factor.remove(place);
        }
    }
}

#[inline(always)]
fn gather(values: &[f64], places: &[usize; LANES]) -> Lanes {
    let mut lanes = [0.0; LANES];
    (0..LANES).for_each(|lane| lanes[lane] = values[places[lane]]);
    lanes
}
