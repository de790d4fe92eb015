//! Minimises a quadratic model of the loss, plus the penalty, over a working set.
//!
//! The method is the proximal point method, with Newton steps on the dual of each proximal problem
//! (see [`super::envelope`]). The centre moves as soon as a step gains a fixed share of what solving
//! that problem could gain, which is enough for convergence. Near the solution every step does, and
//! the stiffness grows, so the iteration becomes Newton's method on the optimality conditions.

use super::envelope::{Envelope, Linearisation};
use super::hessian::{Hessian, MAX_SIDE};
use super::working_set::WorkingSet;
use super::{count, direct, iterative, tune};
use crate::linalg::{add_scaled, dot};
use crate::monitor::Monitor;
use crate::Result;

/// Where a Newton step leads.
pub struct Step {
    /// The new value of each slot.
    pub target: Vec<f64>,
    /// Which blocks the step holds to be non-zero.
    pub is_active: Vec<bool>,
}

/// Values of the slots, with what the quadratic model says of them.
#[derive(Clone)]
pub struct Iterate {
    pub values: Vec<f64>,
    /// The negative gradient, by slot.
    pub u: Vec<f64>,
    /// The loss at the start, and its change since.
    pub first_loss: f64,
    pub loss_change: f64,
}

/// When to stop.
pub struct Goal {
    /// The duality gap to reach.
    pub gap: f64,
    pub max_iterations: usize,
}

impl Iterate {
    fn objective(&self, set: &WorkingSet) -> f64 {
        self.loss_change + set.penalty(&self.values)
    }

    fn moved(&self, change: &[f64], du: &[f64], length: f64) -> Self {
        let mut next = self.clone();
        next.loss_change -= length * (dot(&self.u, change) + 0.5 * length * dot(du, change));
        add_scaled(&mut next.values, length, change);
        add_scaled(&mut next.u, length, du);
        next
    }

    /// The duality gap on the working set, as it would be for a sum of squares.
    pub fn gap(&self, set: &WorkingSet) -> f64 {
        let dual_norm = set.blocks.iter().fold(1.0, |norm, block| {
            block.weights.dual_norm(self.u[block.slots.clone()].iter().copied(), norm)
        });
        let loss = (self.first_loss + self.loss_change).max(0.0);
        (1.0 - 1.0 / dual_norm).powi(2) * loss + set.penalty(&self.values)
            - dot(&self.u, &self.values) / dual_norm
    }

    /// Whether everything that should be 0 is: the blocks that are not active, and the slots whose
    /// sign the gradient contradicts.
    fn has_exact_zeros(&self, set: &WorkingSet, is_active: &[bool]) -> bool {
        set.blocks.iter().zip(is_active).all(|(block, &is_active)| {
            let agrees =
                |slot: usize| block.weights.l1 == 0.0 || self.values[slot] * self.u[slot] > 0.0;
            block.slots.clone().all(|slot| self.values[slot] == 0.0 || is_active && agrees(slot))
        })
    }
}

/// What the iteration remembers from one call to the next.
pub struct Newton<'a> {
    monitor: &'a Monitor,
    pub stiffness: f64,
}

impl<'a> Newton<'a> {
    pub fn new(monitor: &'a Monitor) -> Self {
        Self { monitor, stiffness: tune("S0", 100.0) }
    }

    /// Takes at least one step from `point`. Returns the best point and the number of steps.
    pub fn minimise(
        &mut self,
        hessian: &mut Hessian,
        set: &WorkingSet,
        mut point: Iterate,
        goal: &Goal,
    ) -> Result<(Iterate, usize)> {
        let mut envelope =
            Envelope { set, centre: point.values.clone(), stiffness: self.stiffness };
        let mut best = point.clone();
        let mut lengths: Vec<f64> =
            set.dot_by_block(&point.values, &point.values).iter().map(|s| s.sqrt()).collect();
        let (mut least_gap, mut idle, mut tidying) = (f64::INFINITY, 0, 0);
        let mut accuracy = tune("ACC", 0.03);
        let mut iterations = 0;
        while iterations < goal.max_iterations {
            iterations += 1;
            count(0);
            let model = envelope.linearise(&point.u, &lengths);
            let (step, exact) =
                self.step(hessian, set, &model, &point.values, &lengths, accuracy)?;
            let change: Vec<f64> = step
                .target
                .iter()
                .zip(&point.values)
                .map(|(target, value)| target - value)
                .collect();
            let mut du = set.spread(&hessian.times(&set.sum_by_place(&change))?);
            du.iter_mut().for_each(|entry| *entry = -*entry);

            let bar = best.objective(set);
            let rounding = 1e-14 * (set.penalty(&best.values) + best.loss_change.abs());
            let is_serious = |trial: &Iterate| {
                bar - trial.objective(set) + rounding
                    >= tune("KAPPA", 0.1) * envelope.gap(&trial.values, &trial.u)
            };
            let mut trial =
                Iterate { values: step.target.clone(), ..point.moved(&change, &du, 1.0) };
            let mut length = 1.0;
            let mut serious = is_serious(&trial);
            if !serious && trial.gap(set) > goal.gap {
                length = envelope.line_search(&point.values, &change, &point.u, &du);
                if length < 1.0 {
                    trial = point.moved(&change, &du, length);
                    serious = is_serious(&trial);
                }
            }
            point = trial;
            let radial = set.dot_by_block(&model.directions, &step.target);
            for (i, length) in lengths.iter_mut().enumerate() {
                *length = if step.is_active[i] { radial[i].max(0.0) } else { 0.0 };
            }

            let gap = point.gap(set);
            if tune("TRACE", 0.0) > 0.0 {
                eprintln!("   it {iterations} sigma {:.0e} len {length:.2} serious {serious} gap {:.1e} dP {:.1e} k {}/{} slots {}/{} w {} exact {exact}", envelope.stiffness, gap / goal.gap, (bar - point.objective(set))/goal.gap, step.is_active.iter().filter(|a| **a).count(), set.blocks.len(), point.values.iter().filter(|v| **v != 0.0).count(), point.values.len(), set.width);
            }
            if gap <= goal.gap {
                tidying += 1;
                if tidying > 3 || length == 1.0 && point.has_exact_zeros(set, &step.is_active) {
                    best = point;
                    break;
                }
            }
            let gained = serious && bar - point.objective(set) > rounding;
            idle = if gained || gap < 0.9 * least_gap { 0 } else { idle + 1 };
            least_gap = least_gap.min(gap);
            if serious {
                best = point.clone();
                envelope.centre.clone_from(&point.values);
                if length == 1.0 {
                    envelope.stiffness = (envelope.stiffness
                        * if exact { tune("UP", 30.0) } else { tune("UPI", 3.0) })
                    .min(1e12);
                }
            } else if length < tune("SHORT", 0.5) {
                envelope.stiffness = (envelope.stiffness / tune("DOWN", 3.0))
                    .max(envelope.stiffness.min(tune("FLOOR", 1.2).powi(iterations as i32)));
            }
            accuracy = if length < 0.1 { (accuracy * 0.1).max(1e-10) } else { tune("ACC", 0.03) };
            if idle > 40 {
                break;
            }
        }
        self.stiffness = envelope.stiffness;
        Ok((best, iterations))
    }

    fn step(
        &self,
        hessian: &mut Hessian,
        set: &WorkingSet,
        model: &Linearisation,
        values: &[f64],
        lengths: &[f64],
        accuracy: f64,
    ) -> Result<(Step, bool)> {
        if let Some(step) = direct::step(hessian, set, model, values, lengths, self.monitor)? {
            return Ok((step, true));
        }
        let (step, products) = iterative::step(hessian, set, model, values, accuracy, 1000)?;
        for _ in 0..products {
            count(2);
        }
        let factor_cost = direct::column_cost(set.width, set.blocks.len());
        if set.width <= MAX_SIDE
            && products * hessian.implicit_cost() * tune("RENT", 10.0) as usize > factor_cost
        {
            hessian.insist_on_gram()?;
        }
        Ok((step, false))
    }
}
