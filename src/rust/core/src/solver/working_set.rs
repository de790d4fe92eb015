//! The few groups, and the few columns in each, that can matter at one lambda.

use std::collections::HashMap;
use std::ops::Range;

use super::hessian::Hessian;
use crate::model::latent::{Entry, Latent};
use crate::model::penalty::{Penalty, Weights};
use crate::Result;

/// A group, or a column within one, is taken in if it would enter at a lambda this much smaller.
/// The gradient is extrapolated along the path, so narrow margins seldom cost another round.
const GROUP_MARGIN: f64 = 0.01;
const SLOT_MARGIN: f64 = 0.04;
const MIN_ADMITTED: usize = 20;
/// The price of a forbidden sign, as a multiple of the strongest pull on any slot.
const WALL: f64 = 100.0;

/// One latent vector of the working set.
pub struct Block {
    pub group: u32,
    /// Its entries among those of all blocks.
    pub slots: Range<usize>,
    /// The group's weights, times lambda.
    pub weights: Weights,
    /// The order of magnitude of the loss's curvature along the block.
    pub scale: f64,
}

/// Blocks of slots. A slot is one entry of one latent vector.
#[derive(Default)]
pub struct WorkingSet {
    pub blocks: Vec<Block>,
    /// For each slot, its column of the design and that column's place in the Hessian.
    columns: Vec<u32>,
    pub places: Vec<u32>,
    /// The number of places.
    pub width: usize,
    /// The sign that each slot must have, or 0. Empty if none is constrained.
    signs: Vec<f64>,
    /// What a unit of a forbidden sign costs. A Newton step can overshoot 0, and an infinite cost
    /// would hide how nearly it had succeeded.
    wall: f64,
}

/// A group, or part of one, that is 0 now and close to entering.
struct Candidate {
    group: u32,
    columns: Vec<u32>,
    dual_norm: f64,
}

impl WorkingSet {
    /// Takes every non-zero entry of `latent`, and the entries that `gradient` shows to be in or
    /// near violation. Returns the set and the value of each slot.
    pub fn select(
        penalty: &Penalty,
        lambda: f64,
        latent: &Latent,
        gradient: &[f64],
        hessian: &mut Hessian,
    ) -> Result<(Self, Vec<f64>)> {
        let design = hessian.design();
        let (pulls, gradient) = (gradient, &*design.usable(gradient));
        let mut set = Self::default();
        let mut values = Vec::new();
        let mut candidates = Vec::new();
        let mut active = latent.vectors().peekable();
        let group_level = lambda * (1.0 - GROUP_MARGIN);
        let slot_level = lambda * (1.0 - SLOT_MARGIN);
        let mut groups = penalty.violators(gradient, group_level);
        groups.extend(latent.vectors().map(|vector| vector[0].group as usize));
        groups.sort();
        groups.dedup();
        for group in groups {
            let (members, weights) = (penalty.groups.members(group), penalty.weights[group]);
            let group = group as u32;
            let vector = active.next_if(|vector| vector[0].group == group).unwrap_or_default();
            if !weights.is_on() {
                continue;
            }
            let is_near = |j: u32| gradient[j as usize].abs() > slot_level * weights.l1;
            let mut consider = |columns: &[u32]| {
                if weights.is_violated(columns, gradient, group_level) {
                    let columns: Vec<u32> =
                        columns.iter().copied().filter(|&j| is_near(j)).collect();
                    let dual_norm = weights
                        .dual_norm(columns.iter().map(|&j| gradient[j as usize]), group_level);
                    candidates.push(Candidate { group, columns, dual_norm });
                }
            };
            let mut entries = vector.iter().peekable();
            let mut value_of = |j: u32| entries.next_if(|e| e.column == j).map(|e| e.value);
            if weights.l2 == 0.0 {
                // Without the Euclidean norm nothing ties the entries together.
                for &j in members {
                    match value_of(j) {
                        Some(value) => {
                            set.push(group, weights.at(lambda), [(j, value)], &mut values)
                        }
                        None => consider(&[j]),
                    }
                }
            } else if vector.is_empty() {
                consider(members);
            } else {
                let slots = members
                    .iter()
                    .filter_map(|&j| Some((j, value_of(j).or(is_near(j).then_some(0.0))?)));
                set.push(group, weights.at(lambda), slots, &mut values);
            }
        }
        set.admit(candidates, penalty, lambda, &mut values);

        hessian.include(&set.columns)?;
        set.places = set.columns.iter().map(|&j| hessian.place(j)).collect();
        set.width = hessian.size() * hessian.copies();
        if design.has_signs() {
            set.signs = set.columns.iter().map(|&j| design.sign(j as usize)).collect();
            let pulls = set.columns.iter().map(|&j| pulls[j as usize].abs());
            let prices = set.blocks.iter().map(|block| block.weights.l2 + block.weights.l1);
            set.wall = WALL * pulls.chain(prices).fold(0.0, f64::max);
        }
        for block in &mut set.blocks {
            let columns = set.columns[block.slots.clone()].iter().map(|&j| j as usize);
            let leading = columns.max_by(|&a, &b| gradient[a].abs().total_cmp(&gradient[b].abs()));
            block.scale = leading.map_or(1.0, |j| hessian.scale(j)).max(f64::MIN_POSITIVE);
        }
        Ok((set, values))
    }

    fn push(
        &mut self,
        group: u32,
        weights: Weights,
        slots: impl IntoIterator<Item = (u32, f64)>,
        values: &mut Vec<f64>,
    ) {
        let start = self.columns.len();
        for (column, value) in slots {
            self.columns.push(column);
            values.push(value);
        }
        self.blocks.push(Block { group, slots: start..self.columns.len(), weights, scale: 1.0 });
    }

    /// Adds the worst violators, so that the set at most doubles.
    fn admit(
        &mut self,
        mut candidates: Vec<Candidate>,
        penalty: &Penalty,
        lambda: f64,
        values: &mut Vec<f64>,
    ) {
        candidates.sort_by(|a, b| b.dual_norm.total_cmp(&a.dual_norm));
        let limit = 2 * self.blocks.len() + MIN_ADMITTED;
        // Many groups offer the same single column, and only the cheapest of them can win it.
        let mut prices = HashMap::new();
        let price = |weights: Weights| weights.l2 + weights.l1;
        for block in self.blocks.iter().filter(|block| block.slots.len() == 1) {
            prices.insert(self.columns[block.slots.start], price(block.weights));
        }
        for Candidate { group, columns, .. } in candidates {
            if self.blocks.len() >= limit {
                break;
            }
            let weights = penalty.weights[group as usize].at(lambda);
            if let [column] = columns[..] {
                if prices.get(&column).is_some_and(|&known| known <= price(weights)) {
                    continue;
                }
                prices.insert(column, price(weights));
            }
            self.push(group, weights, columns.into_iter().map(|j| (j, 0.0)), values);
        }
    }

    /// The sign that a slot must have, or 0.
    #[inline]
    pub fn sign(&self, slot: usize) -> f64 {
        self.signs.get(slot).copied().unwrap_or(0.0)
    }

    /// `z`, or 0 if the slot may not have its sign.
    #[inline]
    pub fn allowed(&self, slot: usize, z: f64) -> f64 {
        match self.signs.get(slot) {
            Some(sign) if sign * z < 0.0 => 0.0,
            _ => z,
        }
    }

    /// Adds up a value per slot into a value per place.
    pub fn sum_by_place(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.width];
        self.places.iter().zip(values).for_each(|(&place, value)| sums[place as usize] += value);
        sums
    }

    /// Hands each slot the value of its place.
    pub fn spread(&self, by_place: &[f64]) -> Vec<f64> {
        self.places.iter().map(|&place| by_place[place as usize]).collect()
    }

    /// The inner product of two values per slot, within each block.
    pub fn dot_by_block(&self, a: &[f64], b: &[f64]) -> Vec<f64> {
        self.blocks
            .iter()
            .map(|block| block.slots.clone().map(|slot| a[slot] * b[slot]).sum())
            .collect()
    }

    /// The penalty, times lambda, on a value per slot.
    pub fn penalty(&self, values: &[f64]) -> f64 {
        let cost = |block: &Block| block.weights.cost(values[block.slots.clone()].iter().copied());
        let forbidden = self.signs.iter().zip(values).map(|(sign, value)| (-sign * value).max(0.0));
        self.blocks.iter().map(cost).sum::<f64>() + self.wall * forbidden.sum::<f64>()
    }

    /// The latent vectors with a value per slot, but for any of a forbidden sign.
    pub fn latent(&self, values: &[f64]) -> Latent {
        let entries = self.blocks.iter().flat_map(|block| {
            block.slots.clone().map(|slot| Entry {
                group: block.group,
                column: self.columns[slot],
                value: self.allowed(slot, values[slot]),
            })
        });
        entries.collect()
    }
}
