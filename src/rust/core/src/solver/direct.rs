//! The Newton step by factorisation, with the choice of active blocks made exactly.
//!
//! The bends add up to a diagonal `D` over the columns, which [`Factor`] eliminates. What is left
//! is a quadratic programme in one length `t >= 0` per block. Each copy of the Hessian has a factor
//! of its own. One programme ties them together, unless no block reaches into two.

use std::ops::Range;

use faer::Mat;

use super::directions::Directions;
use super::envelope::{Linearisation, Step};
use super::factor::{Factor, Side};
use super::hessian::{Hessian, MAX_SIDE};
use super::nonnegative::NonNegative;
use super::working_set::WorkingSet;
use crate::linalg::{add_scaled, dense, difference, max_abs};
use crate::run::monitor::Monitor;
use crate::Result;

/// The next step is expected to move the gradient by no more than this share of the last.
const REACH: f64 = 0.3;

/// The part of a model that went into the factor.
pub struct Frame {
    /// One for each programme.
    parts: Vec<Part>,
    /// The directions of all blocks, by slot.
    slot_directions: Vec<f64>,
    /// Each slot's share of `D`.
    bends: Vec<f64>,
    is_costly: bool,
}

/// The blocks that take part in the step through one programme.
struct Part {
    near: Vec<usize>,
    /// Their directions, by place, in each of the programme's copies.
    directions: Vec<Directions>,
    /// The diagonal of `W'Q W`.
    curvatures: Vec<f64>,
}

impl Part {
    /// The blocks `near`, which lie in these `copies` of a Hessian of this `size`.
    fn new(
        set: &WorkingSet,
        model: &Linearisation,
        near: Vec<usize>,
        copies: Range<usize>,
        size: usize,
    ) -> Self {
        let mut directions: Vec<_> = copies.clone().map(|_| Directions::default()).collect();
        for &i in &near {
            // The slots of a block are in order of copy.
            let mut copy = copies.start;
            for slot in set.blocks[i].slots.clone().filter(|&slot| model.directions[slot] != 0.0) {
                let place = set.places[slot] as usize;
                while place >= (copy + 1) * size {
                    copy += 1;
                }
                directions[copy - copies.start].push(place - copy * size, model.directions[slot]);
            }
            directions.iter_mut().for_each(Directions::end_direction);
        }
        Self { near, directions, curvatures: Vec::new() }
    }
}

impl Frame {
    /// Whether it is worth a step for a later `model`. It is if that has the same slots in its
    /// directions, or if a new factor would cost far more than a step that falls short.
    pub fn may_serve(&self, model: &Linearisation) -> bool {
        let mut pairs = self.slot_directions.iter().zip(&model.directions);
        self.is_costly || pairs.all(|(&old, &new)| (old == 0.0) == (new == 0.0))
    }
}

/// The workspace of the factorised step.
pub struct Direct<'a> {
    monitor: &'a Monitor,
    factors: Vec<Factor<'a>>,
    /// The Hessian of each programme.
    reduced: Vec<Mat<f64>>,
    programme: NonNegative<'a>,
    /// A block at 0 whose gradient is further than this from entering is left out of the step.
    reach: f64,
}

impl<'a> Direct<'a> {
    pub fn new(monitor: &'a Monitor) -> Self {
        Self {
            monitor,
            factors: Vec::new(),
            reduced: Vec::new(),
            programme: NonNegative::new(monitor),
            reach: f64::INFINITY,
        }
    }

    /// Makes the next step consider every block.
    pub fn reset_reach(&mut self) {
        self.reach = f64::INFINITY;
    }

    /// Factorises for `model`, whose bends may be off by the relative `slack`. `None` if that would
    /// cost over `budget` multiplications or rounding defeats it.
    pub fn factorise(
        &mut self,
        hessian: &mut Hessian,
        set: &WorkingSet,
        model: &Linearisation,
        slack: f64,
        budget: usize,
    ) -> Result<Option<Frame>> {
        let (size, copies) = (hessian.size(), hessian.copies());
        let is_separable = set.blocks.len() == set.places.len();
        let (programmes, width) = if is_separable { (copies, 1) } else { (1, copies) };
        let (mut near, mut bends) = (vec![Vec::new(); programmes], vec![0.0; set.places.len()]);
        for (i, (block, hinge)) in set.blocks.iter().zip(&model.hinges).enumerate() {
            if hinge.length > 0.0 || hinge.force > -self.reach * hinge.stiffness {
                near[set.places[block.slots.start] as usize / (size * width)].push(i);
                let support = block.slots.clone().filter(|&slot| model.directions[slot] != 0.0);
                support.for_each(|slot| bends[slot] = hinge.bend);
            }
        }
        let wanted = set.sum_by_place(&bends);
        let positive = wanted.iter().filter(|&&bend| bend > 0.0).count() / copies;
        let most = near.iter().map(Vec::len).max().unwrap_or(0);
        let choice = Side::cheaper(hessian, positive, most, programmes);
        let Some((side, _)) = choice.filter(|&(_, cost)| cost <= budget) else {
            return Ok(None);
        };
        let mut diagonal = wanted.clone();
        self.factors.resize_with(copies, || Factor::new(self.monitor));
        for (copy, factor) in self.factors.iter_mut().enumerate() {
            if !factor.factorise(hessian, side, &mut diagonal[copy * size..][..size], slack)? {
                return Ok(None);
            }
        }
        for (bend, &place) in bends.iter_mut().zip(&set.places).filter(|(bend, _)| **bend > 0.0) {
            *bend = *bend / wanted[place as usize] * diagonal[place as usize];
        }

        self.reduced.resize_with(programmes, Mat::new);
        let mut parts = Vec::new();
        for ((near, reduced), first) in
            near.into_iter().zip(&mut self.reduced).zip((0..).step_by(width))
        {
            let (k, mut part) =
                (near.len(), Part::new(set, model, near, first..first + width, size));
            dense::make_room(reduced, (k, k), (MAX_SIDE, MAX_SIDE))?;
            (0..k).for_each(|i| reduced.col_as_slice_mut(i)[i..k].fill(0.0));
            for (factor, directions) in self.factors[first..].iter_mut().zip(&part.directions) {
                factor.reduce(hessian, directions, reduced)?;
            }
            part.curvatures = (0..k).map(|i| reduced[(i, i)].max(0.0)).collect();
            parts.push(part);
        }
        let is_costly = self.factors.iter().any(Factor::is_costly);
        Ok(Some(Frame { parts, slot_directions: model.directions.clone(), bends, is_costly }))
    }

    /// The step from `values`, with the last factor and its `frame`. They may belong to an earlier
    /// model: the step is then less accurate, but its `du` is still the one that it causes.
    pub fn step(
        &mut self,
        frame: &Frame,
        hessian: &Hessian,
        set: &WorkingSet,
        model: &Linearisation,
        values: &[f64],
    ) -> Result<Step> {
        let mut target = vec![0.0; values.len()];
        for &i in frame.parts.iter().flat_map(|part| &part.near) {
            for slot in set.blocks[i].slots.clone() {
                target[slot] = model.hinges[i].length * model.directions[slot];
            }
        }
        let (offsets, size) = (set.sum_by_place(&difference(&target, values)), hessian.size());
        let (mut du, mut moves, mut first) = (Vec::with_capacity(set.width), Vec::new(), 0);
        for (part, reduced) in frame.parts.iter().zip(&mut self.reduced) {
            let offset = |copy: usize| &offsets[copy * size..][..size];
            let mut slope = vec![0.0; part.near.len()];
            for (copy, directions) in (first..).zip(&part.directions) {
                add_scaled(
                    &mut slope,
                    1.0,
                    &self.factors[copy].slope(hessian, directions, offset(copy)),
                );
            }
            for (k, hinge) in part.near.iter().map(|&i| model.hinges[i]).enumerate() {
                let compliance = 1.0 / (hinge.stiffness - hinge.bend);
                reduced[(k, k)] = part.curvatures[k] + compliance;
                slope[k] += compliance * (hinge.force - hinge.length);
            }
            let old_lengths: Vec<f64> = part.near.iter().map(|&i| model.hinges[i].length).collect();
            let mut lengths = old_lengths.clone();
            self.programme.minimise(reduced, &mut lengths, &mut slope)?;
            let growth = difference(&lengths, &old_lengths);
            for (copy, directions) in (first..).zip(&part.directions) {
                du.extend(self.factors[copy].respond(
                    hessian,
                    directions,
                    offset(copy).to_vec(),
                    &growth,
                ));
            }
            moves.extend(part.near.iter().zip(lengths).zip(growth));
            first += part.directions.len();
        }

        let du = set.spread(&du);
        let mut is_active = vec![false; set.blocks.len()];
        for ((&i, length), growth) in moves {
            is_active[i] = length > 0.0;
            for slot in set.blocks[i].slots.clone() {
                target[slot] += growth * frame.slot_directions[slot] + frame.bends[slot] * du[slot];
            }
        }
        self.reach = REACH * max_abs(&set.dot_by_block(&model.directions, &du));
        Ok(Step { target, du, is_active })
    }
}
