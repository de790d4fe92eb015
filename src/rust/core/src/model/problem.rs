//! From a model and its training rows to the problem that the solvers see.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::design::{Design, Matrix, Moments};
use crate::linalg::max_abs;
use crate::loss::Loss;
use crate::model::family::Family;
use crate::model::groups::Groups;
use crate::model::tau::{TauRule, Training};
use crate::run::error::require;
use crate::run::memo::{Memo, Store};
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::smooth::{Fit, Smooth};
use crate::Result;

/// Room for this many vectors of one entry per row or column must be free before a fit starts.
const WORKING_VECTORS: usize = 40;

/// The data and the choices that do not change along a path.
#[derive(Debug, Clone)]
pub struct Model<'a> {
    /// The predictors.
    pub x: Matrix<'a>,
    /// The response, or the survival times. Several responses or classes come one after another.
    pub y: &'a [f64],
    /// The kind of response.
    pub family: Family<'a>,
    /// Non-negative row weights, on any scale.
    pub weights: Option<&'a [f64]>,
    /// A fixed part of the linear predictor, laid out like `y`.
    pub offset: Option<&'a [f64]>,
    /// The supports of the latent vectors.
    pub groups: &'a Groups,
    /// Whether group `i` is the neighbourhood of column `i`.
    pub centred: bool,
    /// The rule for the group weights.
    pub tau: TauRule<'a>,
    /// What each coefficient is multiplied by in the penalty; 0 frees it and infinity excludes it.
    pub penalty_factor: Option<&'a [f64]>,
    /// The sign that each predictor's coefficients must have: 1, -1, or 0 for either.
    pub signs: Option<&'a [i32]>,
    /// Whether columns are scaled to unit variance.
    pub standardize: bool,
    /// Whether there is an intercept. A Cox model never has one.
    pub intercept: bool,
    /// Shared with other models that have the same `x`, `y`, `family`, `weights` and `offset`.
    pub store: Option<&'a Store>,
}

/// A model on its training rows: scaled, with its null model fitted and `tau` known.
pub struct Problem<'a> {
    /// The centred and scaled predictors. A constant or excluded column has multiplier 0.
    pub design: Design<'a>,
    /// The loss.
    pub loss: Box<dyn Loss>,
    /// The offset, one entry per row of the design.
    pub offset: Vec<f64>,
    /// What was subtracted from each Gaussian response, and belongs to its intercept.
    pub response_shifts: Vec<f64>,
    /// The unpenalised columns, the intercept among them.
    pub free: Vec<usize>,
    /// Which predictors left the groups: the constant, excluded and unpenalised ones.
    pub removed: Vec<bool>,
    /// The groups without those, as sets of the design's columns.
    pub groups: Cow<'a, Groups>,
    /// The weight of each group.
    pub tau: Vec<f64>,
    /// The sum of the row weights as given, which turns a loss into half a deviance.
    pub total_weight: f64,
    /// The weighted standard deviation of each column.
    pub deviations: Vec<f64>,
    /// The loss of the intercept and offset alone.
    pub intercept_only_loss: f64,
    /// Results that depend on the design and the loss, but not on the groups.
    pub memo: Memo<'a>,
}

impl Model<'_> {
    /// The number of responses or classes.
    pub fn responses(&self) -> usize {
        (self.y.len() / self.x.nrows().max(1)).max(1)
    }

    fn validate(&self, rows: &[usize]) -> Result<()> {
        let (n, p, responses) = (self.x.nrows(), self.x.ncols(), self.responses());
        let aligned = self.y.len() == n * responses
            && self.offset.is_none_or(|offset| offset.len() == self.y.len())
            && self.weights.is_none_or(|weights| weights.len() == n);
        require(aligned, "The lengths differ from `nrow(x)`.")?;
        self.family.validate(responses)?;
        require((p + 1) * responses < 1 << 31, "The model has over 2^31 coefficients.")?;
        require(rows.iter().all(|&k| k < n), "A training row is out of range.")?;
        require(
            self.penalty_factor.is_none_or(|f| f.len() == p),
            "`penalty.factor` has the wrong length.",
        )?;
        require(self.signs.is_none_or(|s| s.len() == p), "The limits have the wrong length.")?;
        require(!self.centred || self.groups.len() >= p, "The graph has the wrong size.")?;
        require(self.centred || !self.tau.needs_centres(), "This `tau` rule needs a graph.")?;
        let tau_fits = !matches!(self.tau, TauRule::Given(tau) if tau.len() != self.groups.len());
        require(tau_fits, "`tau` needs one value per group.")
    }

    fn has_intercept(&self) -> bool {
        self.intercept && !matches!(self.family, Family::Cox(..))
    }

    fn factor(&self, j: usize) -> f64 {
        self.penalty_factor.map_or(1.0, |factors| factors[j])
    }

    /// Stands for all that the design and the loss on some `rows` depend on, beyond the data.
    fn key(&self, rows: &[usize]) -> u64 {
        let mut hasher = DefaultHasher::new();
        let factors = self.penalty_factor.filter(|factors| factors.iter().any(|&f| f != 1.0));
        let factors = factors.map(bytemuck::cast_slice::<f64, u64>);
        (rows, factors, self.signs, self.standardize, self.intercept).hash(&mut hasher);
        hasher.finish()
    }

    /// Scales each column so that the penalty falls on its coefficient as it stands.
    fn design<'m>(&self, matrix: Matrix<'m>, moments: &[Moments]) -> Design<'m> {
        let centred = self.intercept || matches!(self.family, Family::Cox(..));
        let centres = moments.iter().map(|m| if centred { m.mean } else { 0.0 }).collect();
        let multiplier = |(j, moments): (usize, &Moments)| match self.factor(j) {
            _ if moments.sd == 0.0 => 0.0,
            0.0 => 1.0 / moments.sd,
            factor if self.standardize => 1.0 / (moments.sd * factor),
            factor => 1.0 / factor,
        };
        Design::new(matrix, centres, moments.iter().enumerate().map(multiplier).collect())
            .with_moments(moments)
            .stacked(self.responses())
            .signed(self.signs.unwrap_or_default().iter().map(|&sign| sign.into()).collect())
    }

    /// Some rows of `y` or of the offset, stacked by response; zeros in place of `None`.
    pub fn select(&self, values: Option<&[f64]>, rows: &[usize]) -> Vec<f64> {
        let firsts = (0..self.responses()).map(|response| response * self.x.nrows());
        let cells = firsts.flat_map(|first| rows.iter().map(move |k| first + k));
        cells.map(|cell| values.map_or(0.0, |values| values[cell])).collect()
    }
}

/// The columns through which some predictors enter unpenalised, one predictor after another. The
/// last of several classes is left out, since only their differences can be estimated.
fn columns_of(
    design: &Design,
    loss: &dyn Loss,
    predictors: impl Iterator<Item = usize>,
) -> Vec<usize> {
    let fitted = design.responses() - usize::from(loss.compares_classes());
    predictors.flat_map(|j| (0..fitted).map(move |k| design.column_of(j, k))).collect()
}

impl<'a> Problem<'a> {
    /// Prepares `model` on the training `rows`, or on all. Rows of weight 0 are left out.
    pub fn new(model: &'a Model<'a>, rows: Option<&[usize]>, monitor: &Monitor) -> Result<Self> {
        let (n, p) = (model.x.nrows(), model.x.ncols());
        memory::ensure_available(WORKING_VECTORS * (n + p) * model.responses() * size_of::<f64>())?;
        let mut rows = rows.map_or_else(|| (0..n).collect(), <[usize]>::to_vec);
        model.validate(&rows)?;
        rows.retain(|&k| model.weights.is_none_or(|weights| weights[k] > 0.0));
        require(!rows.is_empty(), "No training row has a positive weight.")?;
        let matrix = model.x.view_rows(&rows)?;
        let memo = Memo::new(model.store, model.key(&rows));

        let mut weights: Vec<f64> =
            rows.iter().map(|&k| model.weights.map_or(1.0, |w| w[k])).collect();
        let total_weight: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total_weight);
        let mut scratch = Vec::new();
        let measure =
            |j| monitor.check().map(|()| Moments::of(matrix.column(j), &weights, &mut scratch));
        let moments = memo.recall_vector("moments", || (0..p).map(measure).collect())?;
        let finite = moments.iter().all(|m| m.sd.is_finite() && m.mean.is_finite());
        require(finite, "`x` has values too large to work with. Rescale its columns.")?;
        let design = model.design(matrix, &moments);
        let [mut y, mut offset] = [Some(model.y), model.offset].map(|v| model.select(v, &rows));
        let response_shifts = model.family.shift(&mut y, &mut offset, &weights, model.intercept);
        let loss = model.family.loss(&rows, y, &weights)?;

        let is_free = |j: usize| model.factor(j) == 0.0 && design.multiplier(j) != 0.0;
        let removed: Vec<bool> =
            (0..p).map(|j| is_free(j) || design.multiplier(j) == 0.0).collect();
        let mut groups = if removed.contains(&true) {
            Cow::Owned(model.groups.without(&removed, model.centred)?)
        } else {
            Cow::Borrowed(model.groups)
        };

        let null_fit =
            |free: &[usize]| Smooth::new(&design, &*loss, &offset, free, monitor)?.null_fit();
        let mut free = columns_of(&design, &*loss, model.has_intercept().then_some(p).into_iter());
        let mut null = null_fit(&free)?;
        let intercept_only_loss = null.loss;
        let spread = loss.as_gaussian().map_or(0.0, |loss| max_abs(&loss.y));
        let workable =
            null.loss.is_finite() && (spread == 0.0 || (1e-100..1e100).contains(&spread));
        require(
            workable,
            "`y` or `offset` has values too large or too small to work with. Rescale it.",
        )?;
        if (0..p).any(is_free) {
            free.extend(columns_of(&design, &*loss, (0..p).filter(|&j| is_free(j))));
            null = null_fit(&free)?;
        }
        if null.loss <= loss.resolution() {
            null.residual.fill(0.0);
        }
        let training = Training {
            design: &design,
            moments: &moments,
            standardize: model.standardize,
            weights: &weights,
            residual: &null.residual,
            free_responses: design.responses() - usize::from(loss.compares_classes()),
        };
        let tau = model.tau.evaluate(&groups, &training, &memo)?;
        if design.responses() > 1 {
            groups = Cow::Owned(groups.stacked(design.responses())?);
        }
        Ok(Self {
            design,
            loss,
            offset,
            response_shifts,
            free,
            removed,
            groups,
            tau,
            total_weight,
            deviations: moments.iter().map(|m| m.sd).collect(),
            intercept_only_loss,
            memo,
        })
    }

    /// The unpenalised columns, once these predictors have joined them.
    pub fn free_with(&self, predictors: impl Iterator<Item = usize>) -> Vec<usize> {
        [self.free.clone(), columns_of(&self.design, &*self.loss, predictors)].concat()
    }

    /// The null fit of `smooth`, which is this problem with any unpenalised columns.
    pub fn null_fit(&self, smooth: &Smooth) -> Result<Fit> {
        let mut fit = smooth.null_fit()?;
        if fit.loss <= self.loss.resolution() {
            // Nothing is left to explain. An intercept alone has then done all that can be asked.
            fit.residual.fill(0.0);
            fit.settled |= self.intercept_only_loss <= self.loss.resolution();
        }
        Ok(fit)
    }
}
