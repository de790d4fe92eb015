//! Predictor duplication: every group gets its own copy of its columns, so that no groups overlap,
//! and FISTA solves the sparse group lasso that results.

use super::fista::Fista;
use super::quadratic::Quadratic;
use crate::linalg::{add_scaled, norm};
use crate::model::certificate::Certificate;
use crate::model::groups::Groups;
use crate::model::latent::{Entry, Latent};
use crate::model::penalty::{soft_threshold, Penalty};
use crate::model::solving::{PathSolver, Settings, Solution, Start, Status};
use crate::run::memory;
use crate::smooth::Smooth;
use crate::Result;

/// The gap costs about as much as an iteration, so it is computed once in this many.
const GAP_INTERVAL: usize = 10;

/// FISTA on copied columns, stopped by the duality gap.
pub struct Duplication<'a> {
    smooth: &'a Smooth<'a>,
    start: &'a Start,
    settings: Settings,
    /// Made at the first point that needs the copies.
    quadratic: Option<Quadratic<'a>>,
    fista: Fista,
}

impl<'a> Duplication<'a> {
    /// Starts from the null model.
    pub fn new(
        smooth: &'a Smooth<'a>,
        start: &'a Start,
        settings: Settings,
        groups: &Groups,
    ) -> Result<Self> {
        Ok(Self {
            smooth,
            start,
            settings,
            quadratic: None,
            fista: Fista::new(groups.total_size())?,
        })
    }

    fn iterate(&mut self, penalty: &Penalty, lambda: f64, count: usize) -> Result<()> {
        let quadratic = match &mut self.quadratic {
            Some(quadratic) => quadratic,
            empty => empty.insert(Quadratic::of_copies(self.smooth, self.start, penalty.groups)?),
        };
        let mut next = memory::filled(penalty.groups.total_size(), 0.0)?;
        for _ in 0..count {
            quadratic.step(self.fista.probe(), &mut next)?;
            shrink_groups(penalty, lambda / quadratic.sigma, &mut next);
            self.fista.advance(&next);
        }
        Ok(())
    }

    /// Whether one more step would be more than rounding. It is not taken.
    fn can_move(&mut self, penalty: &Penalty, lambda: f64) -> Result<bool> {
        let Some(quadratic) = &mut self.quadratic else { return Ok(true) };
        let mut next = memory::filled(penalty.groups.total_size(), 0.0)?;
        quadratic.step(self.fista.probe(), &mut next)?;
        shrink_groups(penalty, lambda / quadratic.sigma, &mut next);
        add_scaled(&mut next, -1.0, self.fista.probe());
        Ok(self.fista.is_moving(norm(&next), norm(&self.start.gradient) / quadratic.sigma))
    }

    /// The solution at the current iterate, with its gap.
    fn certify(&self, penalty: &Penalty, lambda: f64, iterations: usize) -> Result<Solution> {
        let places = (0..)
            .zip(penalty.groups.iter())
            .flat_map(|(group, members)| members.iter().map(move |&j| (group, j)));
        let latent: Latent = places
            .zip(self.fista.iterate())
            .map(|((group, column), &value)| Entry { group, column, value })
            .collect();
        let fit = self.smooth.fit_from_null(&latent.coefficients(), &self.start.fit)?;
        let gradient = self.smooth.gradient(&fit)?;
        let gap = Certificate::new(self.smooth, penalty, lambda, &latent, &fit, &gradient).gap
            / self.start.fit.loss;
        let status = if gap <= self.settings.tol { Status::Solved } else { Status::Stalled };
        Ok(Solution { latent, fit, gap: Some(gap), status, iterations })
    }
}

impl PathSolver for Duplication<'_> {
    fn solve(&mut self, penalty: &Penalty, lambda: f64) -> Result<Solution> {
        if penalty.dual_norm(&self.start.gradient, lambda) <= lambda {
            self.fista.clear();
            return self.certify(penalty, lambda, 0);
        }
        self.fista.restart();
        let mut iterations = 0;
        loop {
            let count = GAP_INTERVAL.min(self.settings.max_iterations - iterations);
            self.iterate(penalty, lambda, count)?;
            iterations += count;
            let solution = self.certify(penalty, lambda, iterations)?;
            if solution.status == Status::Solved {
                return Ok(solution);
            }
            if iterations == self.settings.max_iterations {
                let status = Status::of_iteration(false, self.can_move(penalty, lambda)?);
                return Ok(Solution { status, ..solution });
            }
        }
    }
}

/// The proximal step of `scale` times the penalty, on latent vectors laid end to end.
fn shrink_groups(penalty: &Penalty, scale: f64, mut values: &mut [f64]) {
    for (members, weights) in penalty.groups.iter().zip(&penalty.weights) {
        let (vector, rest) = values.split_at_mut(members.len());
        values = rest;
        let weights = weights.at(scale);
        vector.iter_mut().for_each(|value| *value = soft_threshold(*value, weights.l1));
        let length = norm(vector);
        let kept = if length > weights.l2 { 1.0 - weights.l2 / length } else { 0.0 };
        vector.iter_mut().for_each(|value| *value *= kept);
    }
}
