//! The Newton step by factorisation, with the choice of active blocks made exactly.
//!
//! The bends add up to a diagonal `D` over the columns, which [`Factor`] eliminates. What is left
//! is a quadratic programme in one length `t >= 0` per block.

use faer::Mat;

use super::envelope::{Linearisation, Step};
use super::factor::{Directions, Factor};
use super::hessian::{Hessian, MAX_SIDE};
use super::nonnegative::NonNegative;
use super::working_set::WorkingSet;
use crate::linalg::{dense, difference, max_abs};
use crate::monitor::Monitor;
use crate::Result;

/// The next step is expected to move the gradient by no more than this share of the last.
const REACH: f64 = 0.3;

/// The workspace of the factorised step.
pub struct Direct<'a> {
    factor: Factor<'a>,
    reduced: Mat<f64>,
    programme: NonNegative<'a>,
    /// A block at 0 whose gradient is further than this from entering is left out of the step.
    reach: f64,
}

impl<'a> Direct<'a> {
    pub fn new(monitor: &'a Monitor) -> Self {
        Self {
            factor: Factor::new(monitor),
            reduced: Mat::new(),
            programme: NonNegative::new(monitor),
            reach: f64::INFINITY,
        }
    }

    /// Makes the next step consider every block.
    pub fn reset_reach(&mut self) {
        self.reach = f64::INFINITY;
    }

    /// The step, or `None` if it would cost over `budget` multiplications or rounding defeats it.
    /// The bends may be off by the relative `slack`.
    pub fn step(
        &mut self,
        hessian: &mut Hessian,
        set: &WorkingSet,
        model: &Linearisation,
        values: &[f64],
        slack: f64,
        budget: usize,
    ) -> Result<Option<Step>> {
        let is_near = |&i: &usize| {
            let hinge = model.hinges[i];
            hinge.length > 0.0 || hinge.force > -self.reach * hinge.stiffness
        };
        let near: Vec<usize> = (0..set.blocks.len()).filter(is_near).collect();
        let support =
            |i: usize| set.blocks[i].slots.clone().filter(|&slot| model.directions[slot] != 0.0);
        let mut bends = vec![0.0; values.len()];
        let mut target = vec![0.0; values.len()];
        let mut directions = Directions::default();
        for &i in &near {
            for slot in support(i) {
                bends[slot] = model.hinges[i].bend;
                target[slot] = model.hinges[i].length * model.directions[slot];
            }
            directions
                .push(support(i).map(|slot| (set.places[slot] as usize, model.directions[slot])));
        }
        let wanted = set.sum_by_place(&bends);
        let positive = wanted.iter().filter(|&&bend| bend > 0.0).count();
        let Some((side, _)) = self
            .factor
            .cheaper_side(hessian, positive, near.len())
            .filter(|&(_, cost)| cost <= budget)
        else {
            return Ok(None);
        };
        let mut diagonal = wanted.clone();
        if !self.factor.factorise(hessian, side, &mut diagonal, slack)? {
            return Ok(None);
        }

        let offset = set.sum_by_place(&difference(&target, values));
        dense::make_room(&mut self.reduced, (near.len(), near.len()), (MAX_SIDE, MAX_SIDE))?;
        let mut slope = self.factor.reduce(hessian, &directions, &offset, &mut self.reduced)?;
        for (k, hinge) in near.iter().map(|&i| model.hinges[i]).enumerate() {
            let compliance = 1.0 / (hinge.stiffness - hinge.bend);
            self.reduced[(k, k)] = self.reduced[(k, k)].max(0.0) + compliance;
            slope[k] += compliance * (hinge.force - hinge.length);
        }
        let old_lengths: Vec<f64> = near.iter().map(|&i| model.hinges[i].length).collect();
        let mut lengths = old_lengths.clone();
        self.programme.minimise(&mut self.reduced, &mut lengths, &mut slope)?;

        let du = set.spread(&self.factor.respond(
            hessian,
            &directions,
            offset,
            &difference(&lengths, &old_lengths),
        ));
        let mut is_active = vec![false; set.blocks.len()];
        for (&i, &length) in near.iter().zip(&lengths) {
            is_active[i] = length > 0.0;
            for slot in support(i) {
                target[slot] = length * model.directions[slot];
                if bends[slot] > 0.0 {
                    let place = set.places[slot] as usize;
                    target[slot] += bends[slot] / wanted[place] * diagonal[place] * du[slot];
                }
            }
        }
        self.reach = REACH * max_abs(&set.dot_by_block(&model.directions, &du));
        Ok(Some(Step { target, du, is_active }))
    }
}
