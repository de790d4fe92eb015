//! The rules for the group weights `tau`.

use crate::design::{Column, Design, Moments};
use crate::model::chance;
use crate::model::groups::Groups;
use crate::run::memo::Memo;
use crate::Result;

/// Where `tau` comes from. The first three need group `i` to be the neighbourhood of column `i`.
/// With several responses, `|.|` is the length of the vector that has one entry for each.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TauRule<'a> {
    /// `1 / |cor(x_i, y)|`.
    Correlation,
    /// `1 / |cov(x_i, y)|`, on the columns as fitted.
    Covariance,
    /// `sqrt(d_i) / |cor(x_i, y)|`.
    Degree,
    /// `sqrt(d_i)`.
    Size,
    /// The price at which noise brings a group in as often as a single predictor.
    Chance,
    /// 1 for a single predictor, and off for any other group: the lasso.
    Singles,
    /// One value per group.
    Given(&'a [f64]),
}

/// What the rules need to know of the training data.
pub(crate) struct Training<'a> {
    pub design: &'a Design<'a>,
    pub moments: &'a [Moments],
    pub standardize: bool,
    /// Row weights that sum to one.
    pub weights: &'a [f64],
    /// The null model's residual, which stands in for y, multiplied by the weights. It is
    /// stacked by response.
    pub residual: &'a [f64],
    /// The responses whose residuals are free: those of the classes sum to zero.
    pub free_responses: usize,
}

impl TauRule<'_> {
    /// Whether the rule reads a group's centre.
    pub fn needs_centres(self) -> bool {
        matches!(self, Self::Correlation | Self::Covariance | Self::Degree)
    }

    /// `tau` for each group; infinite for an empty one.
    pub(crate) fn evaluate(
        self,
        groups: &Groups,
        data: &Training,
        memo: &Memo,
    ) -> Result<Vec<f64>> {
        let strengths = |name| memo.recall_vector(name, || Ok(self.inverse_strengths(data)));
        let priced = match self {
            Self::Chance => chance::prices(groups, data.moments.len(), data.free_responses).into(),
            Self::Correlation | Self::Degree => strengths("correlations")?,
            Self::Covariance => strengths("covariances")?,
            _ => Vec::new().into(),
        };
        let tau = |(i, members): (usize, &[u32])| match self {
            _ if members.is_empty() => f64::INFINITY,
            Self::Correlation | Self::Covariance | Self::Chance => priced[i],
            Self::Degree => (members.len() as f64).sqrt() * priced[i],
            Self::Size => (members.len() as f64).sqrt(),
            Self::Singles if members.len() == 1 => 1.0,
            Self::Singles => f64::INFINITY,
            Self::Given(values) => values[i],
        };
        Ok(groups.iter().enumerate().map(tau).collect())
    }

    /// One over each predictor's correlation or covariance with the responses.
    fn inverse_strengths(self, data: &Training) -> Vec<f64> {
        let mut inverses = vec![f64::INFINITY; data.moments.len()];
        for residual in data.residual.chunks(data.weights.len()) {
            let (covariances, sd) = standard_covariances(data, residual);
            for (j, covariance) in covariances.into_iter().enumerate().filter(|&(_, c)| c != 0.0) {
                let inverse = match self {
                    Self::Covariance if data.standardize => 1.0 / covariance.abs(),
                    Self::Covariance => 1.0 / (covariance.abs() * data.moments[j].sd),
                    _ => sd / covariance.abs(),
                };
                inverses[j] = match inverses[j] {
                    f64::INFINITY => inverse,
                    so_far => 1.0 / so_far.recip().hypot(inverse.recip()),
                };
            }
        }
        inverses
    }
}

/// The covariance of each standardised column with one response, and that response's deviation.
fn standard_covariances(data: &Training, residual: &[f64]) -> (Vec<f64>, f64) {
    let response: Vec<f64> = residual.iter().zip(data.weights).map(|(r, w)| r / w).collect();
    let Moments { mean, sd } = Moments::of(Column::Dense(&response), data.weights, &mut Vec::new());
    // Among several responses, a constant one must not add the correlations of its rounding errors.
    if residual.len() < data.residual.len() && sd <= 1e-14 * mean.abs() {
        return (Vec::new(), 0.0);
    }
    let centred: Vec<f64> =
        response.iter().zip(data.weights).map(|(y, w)| (y - mean) * w).collect();
    let mut covariances = data.design.predictor_dots(0..data.moments.len(), &centred);
    for (j, covariance) in covariances.iter_mut().enumerate().filter(|(_, c)| **c != 0.0) {
        *covariance /= data.design.multiplier(j) * data.moments[j].sd;
    }
    (covariances, sd)
}
