//! Square roots of a loss's Hessian that take O(n) to apply.

/// An n x n matrix `R` such that `R'R` is the Hessian in the linear predictor.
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
            Self::Diagonal(diagonal) => diagonal.iter().map(|entry| entry * entry).sum(),
            Self::Nested { merges, .. } => merges.iter().map(|merge| merge.scale.powi(2)).sum(),
        }
    }

    /// Replaces `z` by `R z`.
    pub fn apply(&self, z: &mut [f64]) {
        match self {
            Self::Diagonal(diagonal) => z.iter_mut().zip(diagonal).for_each(|(z, d)| *z *= d),
            Self::Nested { merges, totals } => {
                for merge in merges {
                    let difference = z[merge.from] - z[merge.into];
                    z[merge.into] += merge.share * difference;
                    z[merge.from] = merge.scale * difference;
                }
                totals.iter().for_each(|&row| z[row] = 0.0);
            }
        }
    }

    /// Replaces `z` by `R' z`.
    pub fn apply_transpose(&self, z: &mut [f64]) {
        match self {
            Self::Diagonal(_) => self.apply(z),
            Self::Nested { merges, totals } => {
                totals.iter().for_each(|&row| z[row] = 0.0);
                for merge in merges.iter().rev() {
                    z[merge.from] = merge.scale * z[merge.from] + merge.share * z[merge.into];
                    z[merge.into] -= z[merge.from];
                }
            }
        }
    }

    /// Replaces `z` by the Hessian times `z`.
    pub fn apply_hessian(&self, z: &mut [f64]) {
        self.apply(z);
        self.apply_transpose(z);
    }
}
