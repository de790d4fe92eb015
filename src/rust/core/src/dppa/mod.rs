//! The paper's algorithms for a Gaussian response.
//!
//! [`DoublyProjected`] is its Algorithm 1: FISTA whose proximal step is `h` less the projection of
//! `h` onto a ball and a box per group. Those sets are not the dual ball of the stated penalty, so
//! it solves another problem and reports no gap. [`Duplication`] is the method that the paper
//! compares against; it minimises the stated objective and stops on the duality gap.

mod duplication;
mod dykstra;
mod fista;
mod pocs;
mod quadratic;
mod sets;

pub use duplication::Duplication;
pub use dykstra::Dykstra;
pub use pocs::Pocs;
pub use sets::Sets;

use crate::linalg::norm;
use crate::model::latent::Latent;
use crate::model::penalty::Penalty;
use crate::model::solving::{PathSolver, Settings, Solution, Start, Status};
use crate::run::monitor::Monitor;
use crate::smooth::Smooth;
use crate::Result;
use fista::Fista;
use quadratic::Quadratic;

/// An iterative projection is solved to this share of FISTA's latest step.
const PROJECTION_ACCURACY: f64 = 0.1;
/// Without an exact projection, momentum can drive the iterates round a widening spiral. It is
/// dropped when the step has grown by this factor.
const UNSTABLE_GROWTH: f64 = 1.2;

/// A way to project onto the intersection of the active [`Sets`].
pub trait Projection {
    /// Whether the result is the nearest point, so that FISTA's step is a proximal one.
    const EXACT: bool;

    /// Writes `h` less its projection into `beta`. False if `accuracy` was not reached.
    fn remainder(
        &mut self,
        sets: &Sets,
        h: &[f64],
        accuracy: f64,
        monitor: &Monitor,
        beta: &mut [f64],
    ) -> Result<bool>;

    /// Splits the latest remainder, that of `h`, among the groups that took it.
    fn latent(&mut self, sets: &Sets, h: &[f64]) -> Latent;
}

/// Algorithm 1, the doubly projected proximal algorithm.
///
/// It stops once a step is at most `tol` times as long as the gradient step from the null model.
pub struct DoublyProjected<'a, P> {
    smooth: &'a Smooth<'a>,
    start: &'a Start,
    settings: Settings,
    /// Made at the first point that needs it.
    quadratic: Option<Quadratic<'a>>,
    projection: P,
    fista: Fista,
}

impl<'a, P: Projection> DoublyProjected<'a, P> {
    /// Starts from the null model.
    pub fn new(
        smooth: &'a Smooth<'a>,
        start: &'a Start,
        settings: Settings,
        projection: P,
    ) -> Result<Self> {
        let fista = Fista::new(smooth.design.ncols())?;
        Ok(Self { smooth, start, settings, quadratic: None, projection, fista })
    }
}

impl<P: Projection> PathSolver for DoublyProjected<'_, P> {
    fn solve(&mut self, penalty: &Penalty, lambda: f64) -> Result<Solution> {
        let mut solution = Solution {
            latent: Latent::default(),
            fit: self.start.fit.clone(),
            gap: None,
            status: Status::Solved,
            iterations: 0,
        };
        if lambda >= self.lambda_max(penalty, self.start) {
            self.fista.clear();
            return Ok(solution);
        }
        let quadratic = match &mut self.quadratic {
            Some(quadratic) => quadratic,
            empty => empty.insert(Quadratic::of_design(self.smooth, self.start)?),
        };
        let mut sets = Sets::new(penalty, lambda / quadratic.sigma);
        let mut h = self.start.gradient.clone();
        let mut beta = vec![0.0; h.len()];
        let short_step = self.settings.tol * norm(&self.start.gradient) / quadratic.sigma;
        let (mut step, mut shortest) = (short_step, f64::INFINITY);
        let mut is_solved = false;
        self.fista.restart();
        while !is_solved && solution.iterations < self.settings.max_iterations {
            quadratic.step(self.fista.probe(), &mut h)?;
            sets.activate(&h);
            let accuracy = PROJECTION_ACCURACY * step.max(short_step);
            let projected =
                self.projection.remainder(&sets, &h, accuracy, self.smooth.monitor, &mut beta)?;
            step = self.fista.advance(&beta);
            shortest = shortest.min(step);
            if !P::EXACT && step > UNSTABLE_GROWTH * shortest {
                self.fista.restart();
                shortest = f64::INFINITY;
            }
            is_solved = projected && step <= short_step;
            solution.iterations += 1;
        }
        let first_step = norm(&self.start.gradient) / quadratic.sigma;
        solution.status = Status::of_iteration(is_solved, self.fista.is_moving(step, first_step));
        solution.latent = self.projection.latent(&sets, &h);
        solution.fit =
            self.smooth.fit_from_null(&solution.latent.coefficients(), &self.start.fit)?;
        Ok(solution)
    }

    fn lambda_max(&self, penalty: &Penalty, start: &Start) -> f64 {
        sets::null_threshold(penalty, &start.gradient)
    }
}

#[cfg(test)]
mod tests;
