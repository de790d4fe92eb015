//! Square roots of a loss's Hessian that take about O(n) to apply.

use super::cox::Variances;
use crate::linalg::elementwise::update;
use crate::linalg::{dot, vectorised};

/// A matrix `R` such that `R'R` is the Hessian in the linear predictor.
#[derive(Debug, Clone)]
pub enum Root {
    /// Independent rows: the diagonal of `R`.
    Diagonal(Vec<f64>),
    /// Nested risk sets. A weighted variance splits into one squared difference of means for each
    /// time that two sets are pooled, so a sum of variances over nested sets does too.
    Nested {
        /// The poolings, in order.
        merges: Vec<Merge>,
        /// The rows that are left holding the mean of a whole stratum, which does not count.
        totals: Vec<usize>,
    },
    /// The classes of each row, pooled in the same way: one after another into the last, for all
    /// rows at once. There are `rows` shares and scales for each class but the last.
    Classes {
        /// The number of rows in each class's part of the link.
        rows: usize,
        /// As in a [`Merge`].
        shares: Vec<f64>,
        /// As in a [`Merge`].
        scales: Vec<f64>,
        /// The probabilities of all classes, times the root of the row's weight.
        chances: Vec<f64>,
    },
    /// Risk sets that are not nested. Only `R'R` can be applied.
    Variances(Variances),
    /// The same without cancellation. Each pool is the mean of earlier nodes, and `R` has a row for
    /// each edge: the difference across it. That is more rows than `z` has room for.
    Network {
        /// The number of nodes that are rows.
        rows: usize,
        /// The number of all nodes.
        nodes: usize,
        /// The edges, with each pool complete before it joins another.
        edges: Vec<Merge>,
    },
}

/// Pools the set whose mean is held in row `from` with the one whose mean is held in row `into`.
#[derive(Debug, Clone, Copy)]
pub struct Merge {
    pub(super) from: usize,
    pub(super) into: usize,
    /// The share of the pooled mass that `from` brings.
    pub(super) share: f64,
    /// The square root of the weight on the squared difference of the means.
    pub(super) scale: f64,
}

impl Root {
    /// The trace of the Hessian, to within a factor of two.
    pub fn size(&self) -> f64 {
        match self {
            Self::Diagonal(diagonal) => dot(diagonal, diagonal),
            Self::Nested { merges, .. } => merges.iter().map(|merge| merge.scale.powi(2)).sum(),
            Self::Classes { scales, .. } => dot(scales, scales),
            Self::Variances(variances) => variances.size(),
            Self::Network { rows, edges, .. } => {
                edges.iter().filter(|edge| edge.from < *rows).map(|edge| edge.scale.powi(2)).sum()
            }
        }
    }

    /// Whether `R` and `R'` can be applied alone.
    pub fn is_square(&self) -> bool {
        !matches!(self, Self::Variances(_) | Self::Network { .. })
    }

    /// How many of the last rows of `R` are 0.
    pub fn empty_rows(&self) -> usize {
        match self {
            Self::Classes { rows, .. } => *rows,
            _ => 0,
        }
    }

    /// Replaces `z` by `R z`.
    pub fn apply(&self, z: &mut [f64]) {
        match self {
            Self::Diagonal(diagonal) => update(z, [diagonal], |z, [entry]| z * entry),
            Self::Nested { merges, totals } => {
                for_each_merge(z, merges.iter(), |merge, from, into| {
                    let difference = *from - *into;
                    *into += merge.share * difference;
                    *from = merge.scale * difference;
                });
                totals.iter().for_each(|&row| z[row] = 0.0);
            }
            Self::Classes { rows, shares, scales, .. } => vectorised(
                #[inline(always)]
                || {
                    let (classes, pool) = z.split_at_mut(shares.len());
                    let merges = shares.chunks(*rows).zip(scales.chunks(*rows));
                    for (class, (shares, scales)) in classes.chunks_mut(*rows).zip(merges) {
                        let pairs = class.iter_mut().zip(pool.iter_mut());
                        for ((from, into), (share, scale)) in pairs.zip(shares.iter().zip(scales)) {
                            let difference = *from - *into;
                            *into += share * difference;
                            *from = scale * difference;
                        }
                    }
                    pool.fill(0.0);
                },
            ),
            Self::Variances(_) | Self::Network { .. } => unreachable!("the root is not square"),
        }
    }

    /// Replaces `z` by `R' z`.
    pub fn apply_transpose(&self, z: &mut [f64]) {
        match self {
            Self::Diagonal(_) | Self::Variances(_) | Self::Network { .. } => self.apply(z),
            Self::Nested { merges, totals } => {
                totals.iter().for_each(|&row| z[row] = 0.0);
                for_each_merge(z, merges.iter().rev(), |merge, from, into| {
                    *from = merge.scale * *from + merge.share * *into;
                    *into -= *from;
                });
            }
            Self::Classes { rows, shares, scales, .. } => vectorised(
                #[inline(always)]
                || {
                    let (classes, pool) = z.split_at_mut(shares.len());
                    pool.fill(0.0);
                    let merges = shares.chunks(*rows).zip(scales.chunks(*rows));
                    for (class, (shares, scales)) in classes.chunks_mut(*rows).zip(merges).rev() {
                        let pairs = class.iter_mut().zip(pool.iter_mut());
                        for ((from, into), (share, scale)) in pairs.zip(shares.iter().zip(scales)) {
                            *from = scale * *from + share * *into;
                            *into -= *from;
                        }
                    }
                },
            ),
        }
    }

    /// Replaces `z` by the Hessian times `z`.
    pub fn apply_hessian(&self, z: &mut [f64]) {
        match self {
            Self::Diagonal(diagonal) => update(z, [diagonal], |z, [entry]| z * entry * entry),
            Self::Variances(variances) => variances.apply(z),
            Self::Network { nodes, edges, .. } => apply_network(*nodes, edges, z),
            Self::Nested { .. } | Self::Classes { .. } => {
                self.apply(z);
                self.apply_transpose(z);
            }
        }
    }
}

/// Lets `step` change the two entries of each merge. A pool's entry stays in a register for as long
/// as the merges share it, since each must wait for the last.
fn for_each_merge<'a>(
    z: &mut [f64],
    merges: impl Iterator<Item = &'a Merge>,
    step: impl Fn(&Merge, &mut f64, &mut f64),
) {
    let Some(&first) = z.first() else { return };
    let (mut row, mut held) = (0, first);
    for merge in merges {
        if merge.into != row {
            z[row] = held;
            (row, held) = (merge.into, z[merge.into]);
        }
        step(merge, &mut z[merge.from], &mut held);
    }
    z[row] = held;
}

fn apply_network(nodes: usize, edges: &[Merge], z: &mut [f64]) {
    let (mut means, mut pulls) = (z.to_vec(), vec![0.0; nodes]);
    means.resize(nodes, 0.0);
    edges.iter().for_each(|edge| means[edge.into] += edge.share * means[edge.from]);
    for edge in edges {
        let pull = edge.scale * edge.scale * (means[edge.from] - means[edge.into]);
        pulls[edge.from] += pull;
        pulls[edge.into] -= pull;
    }
    edges.iter().rev().for_each(|edge| pulls[edge.from] += edge.share * pulls[edge.into]);
    z.copy_from_slice(&pulls[..z.len()]);
}
