//! The penalty `sum_i (A_i ||V_i||_2 + B_i ||V_i||_1)` and its dual norm.

use std::cell::OnceCell;

use crate::linalg::{for_each_marked, sum_by};
use crate::model::groups::Groups;
use crate::model::latent::Latent;

/// How the two weights of a group follow from its `tau`, its size `d` and the mixing parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PenaltyKind {
    /// `A = alpha tau` and `B = (1 - alpha) sqrt(d)`.
    Sglig,
    /// `A = tau` and `B = 0`.
    Srig,
    /// `A = tau` and `B = xi`.
    Dsrig,
}

/// The two weights of one group.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weights {
    /// The weight of the Euclidean norm. Infinity switches the group off.
    pub l2: f64,
    /// The weight of the sum of absolute values.
    pub l1: f64,
}

impl Weights {
    /// The weights of a group that can never be selected.
    pub const OFF: Self = Self { l2: f64::INFINITY, l1: 0.0 };

    /// Whether the group can be selected.
    pub fn is_on(self) -> bool {
        self.l2.is_finite() && self.l1.is_finite()
    }

    /// The weights at `lambda`. A group that is off stays off at 0.
    pub fn at(self, lambda: f64) -> Self {
        if self.is_on() {
            Self { l2: lambda * self.l2, l1: lambda * self.l1 }
        } else {
            Self::OFF
        }
    }

    /// The penalty on one latent vector.
    pub fn cost(self, values: impl Iterator<Item = f64>) -> f64 {
        let (squares, sum) = values.fold((0.0, 0.0), |(s2, s1), v| (s2 + v * v, s1 + v.abs()));
        self.l2 * f64::sqrt(squares) + self.l1 * sum
    }

    /// Whether `||S(u[members], t B)||_2 > t A`, so that the group would enter at lambda `t`.
    /// Many groups are asked this at every lambda, so it is kept free of branches.
    #[inline]
    pub fn is_violated(self, members: &[u32], u: &[f64], t: f64) -> bool {
        let threshold = t * self.l1;
        let squares = sum_by(members, |j| {
            let excess = u[j as usize].abs() - threshold;
            let excess = if excess > 0.0 { excess } else { 0.0 };
            excess * excess
        });
        squares.sqrt() > t * self.l2
    }

    /// The least `t >= floor` with `||S(u, t B)||_2 <= t A`, where `S` is soft thresholding.
    pub fn dual_norm(self, u: impl Iterator<Item = f64> + Clone, floor: f64) -> f64 {
        let mut t = floor;
        // The difference of the two sides is convex and falling, so Newton's method climbs to the
        // root from below. The closed form would cancel badly for a small `A`.
        loop {
            let excesses = u.clone().map(|u| soft_threshold(u.abs(), t * self.l1));
            let (sum, squares) = excesses.fold((0.0, 0.0), |(s1, s2), e| (s1 + e, s2 + e * e));
            let norm = f64::sqrt(squares);
            let step = (norm - t * self.l2) / (self.l1 * sum / norm + self.l2);
            if step <= f64::EPSILON * t || !step.is_finite() {
                return t;
            }
            t += step;
        }
    }
}

/// Groups with their weights, before multiplication by lambda.
#[derive(Debug, Clone)]
pub struct Penalty<'a> {
    /// The supports of the latent vectors.
    pub groups: &'a Groups,
    /// The weights of each group.
    pub weights: Vec<Weights>,
    has_l1: bool,
    /// For each column, the least `B` among its groups. Found on first use.
    least_l1: OnceCell<Vec<f64>>,
}

impl<'a> Penalty<'a> {
    /// The penalty of the given kind; `mix` is its alpha or xi. Empty groups are off.
    pub fn new(kind: PenaltyKind, mix: f64, groups: &'a Groups, tau: &[f64]) -> Self {
        let weigh = |(members, &tau): (&[u32], &f64)| match kind {
            _ if members.is_empty() => Weights::OFF,
            PenaltyKind::Srig => Weights { l2: tau, l1: 0.0 },
            PenaltyKind::Dsrig => Weights { l2: tau, l1: mix },
            PenaltyKind::Sglig => Weights {
                l2: if mix == 0.0 { 0.0 } else { mix * tau },
                l1: (1.0 - mix) * ((members.len() / groups.responses()) as f64).sqrt(),
            },
        };
        Self::with_weights(groups, groups.iter().zip(tau).map(weigh).collect())
    }

    /// The penalty with the given weights for each group.
    pub fn with_weights(groups: &'a Groups, weights: Vec<Weights>) -> Self {
        let has_l1 = weights.iter().any(|weights| weights.l1 > 0.0);
        Self { groups, weights, has_l1, least_l1: OnceCell::new() }
    }

    /// The penalty on a set of latent vectors.
    pub fn value(&self, latent: &Latent) -> f64 {
        latent
            .vectors()
            .map(|vector| {
                self.weights[vector[0].group as usize].cost(vector.iter().map(|e| e.value))
            })
            .sum()
    }

    /// The larger of `floor` and the dual norm of `u`: the least lambda at which `u` meets every
    /// group's optimality inequality. A high floor saves work.
    pub fn dual_norm(&self, u: &[f64], floor: f64) -> f64 {
        self.violators(u, floor).into_iter().fold(floor, |norm, i| {
            self.weights[i].dual_norm(self.groups.members(i).iter().map(|&j| u[j as usize]), norm)
        })
    }

    /// The groups that would enter at `lambda`, in order.
    pub fn violators(&self, u: &[f64], lambda: f64) -> Vec<usize> {
        let groups = 0..self.groups.len();
        let squares = match lambda > 0.0 && self.has_l1 {
            true => self.sum_excesses_by_column(u, lambda),
            false => Some(self.sum_squares(u)),
        };
        match squares {
            Some(squares) => {
                marked(groups.end, |i| squares[i].sqrt() > lambda * self.weights[i].l2)
            }
            None => groups
                .filter(|&i| self.weights[i].is_violated(self.groups.members(i), u, lambda))
                .collect(),
        }
    }

    /// `||u[members]||^2` for each group. Each predictor's responses are summed only once.
    fn sum_squares(&self, u: &[f64]) -> Vec<f64> {
        let responses = self.groups.responses();
        let mut squares = vec![0.0; u.len() / responses];
        for part in u.chunks(squares.len().max(1)) {
            squares.iter_mut().zip(part).for_each(|(square, u)| *square += u * u);
        }
        let total = |members: &[u32]| match members {
            &[j] => squares[j as usize],
            _ if responses == 1 => sum_by(members, |j| squares[j as usize]),
            _ => sum_by(&members[..members.len() / responses], |j| squares[j as usize]),
        };
        self.groups.iter().map(total).collect()
    }

    /// `||S(u[members], lambda B)||^2` for each group, from just the columns that pass a threshold.
    /// `None` if those are too many for that to be quicker than reading every group.
    fn sum_excesses_by_column(&self, u: &[f64], lambda: f64) -> Option<Vec<f64>> {
        let holders = self.groups.by_column()?;
        let least = |groups: &[u32]| {
            let weights = groups.iter().map(|&i| self.weights[i as usize]);
            weights
                .filter(|weights| weights.is_on())
                .fold(f64::INFINITY, |least, weights| least.min(weights.l1))
        };
        let least_l1 = self.least_l1.get_or_init(|| holders.iter().map(least).collect());
        let passing = marked(holders.len(), |j| u[j].abs() > lambda * least_l1[j]);
        if 2 * passing.len() > holders.len() {
            return None;
        }
        let weights = &self.weights[..];
        let mut squares = vec![0.0; weights.len()];
        for j in passing {
            let pull = u[j];
            for i in holders.members(j).iter().map(|&i| i as usize) {
                squares[i] += soft_threshold(pull, lambda * weights[i].l1).powi(2);
            }
        }
        Some(squares)
    }

    /// Whether the dual norm of `u` is above `lambda`.
    pub fn is_violated(&self, u: &[f64], lambda: f64) -> bool {
        self.groups
            .iter()
            .zip(&self.weights)
            .any(|(members, weights)| weights.is_violated(members, u, lambda))
    }

    /// Switches off the groups that cost nothing at `lambda`, and returns their columns, each once
    /// and with the first such group that holds it. Those columns must be fitted unpenalised.
    pub fn release_costless(&mut self, lambda: f64) -> Vec<(u32, u32)> {
        self.least_l1.take();
        let mut released = Vec::new();
        for (group, weights) in self.weights.iter_mut().enumerate() {
            if weights.at(lambda) == (Weights { l2: 0.0, l1: 0.0 }) {
                *weights = Weights::OFF;
                released.extend(self.groups.members(group).iter().map(|&j| (j, group as u32)));
            }
        }
        released.sort_unstable();
        released.dedup_by_key(|&mut (column, _)| column);
        released
    }
}

/// The numbers under `count` that are marked.
fn marked(count: usize, is_marked: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut found = Vec::new();
    for_each_marked(count, is_marked, |k| found.push(k));
    found
}

/// Soft thresholding: `z` moved towards 0 by `threshold`, and no further.
#[inline]
pub fn soft_threshold(z: f64, threshold: f64) -> f64 {
    // Comparisons, unlike `min` and `max`, compile to one instruction each.
    let floored = if z > -threshold { z } else { -threshold };
    z - if floored < threshold { floored } else { threshold }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn reading_by_column_finds_the_same_violators() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let sets: Vec<Vec<u32>> =
            (0..200).map(|_| (0..100).filter(|_| rng.random_bool(0.05)).collect()).collect();
        let groups =
            Groups::new(sets.concat(), &sets.iter().map(Vec::len).collect::<Vec<_>>(), 100)
                .unwrap();
        let tau: Vec<f64> =
            (0..200).map(|_| *[0.0, 0.1, 1.0, f64::INFINITY].choose(rng).unwrap()).collect();
        let penalty = Penalty::new(PenaltyKind::Sglig, 0.5, &groups, &tau);
        let u: Vec<f64> = (0..100).map(|_| rng.random_range(-1.0..1.0)).collect();
        let is_violated = |&i: &usize| penalty.weights[i].is_violated(&sets[i], &u, 0.8);
        let expected: Vec<usize> = (0..200).filter(is_violated).collect();
        assert!(!expected.is_empty() && penalty.sum_excesses_by_column(&u, 0.8).is_some());
        assert_eq!(penalty.violators(&u, 0.8), expected);
    }

    #[test]
    fn the_dual_norm_is_where_a_group_stops_being_violated() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..2000 {
            let members: Vec<u32> = (0..rng.random_range(1..30)).collect();
            let u: Vec<f64> =
                members.iter().map(|_| f64::from(rng.random_range(1..40)) - 20.5).collect();
            let l2 = *[0.0, 1e-9, 0.3, 1.0, 50.0, 1e300].choose(rng).unwrap();
            let weights = Weights { l2, l1: if l2 > 0.0 && rng.random() { 0.0 } else { 1.0 } };
            let norm = weights.dual_norm(u.iter().copied(), 0.0);
            assert!(weights.is_violated(&members, &u, norm * (1.0 - 1e-12)), "{weights:?}");
            assert!(!weights.is_violated(&members, &u, norm * (1.0 + 1e-12)), "{weights:?}");
        }
    }
}
