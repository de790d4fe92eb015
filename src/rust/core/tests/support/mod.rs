//! Random problems.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use sglig_core::design::Matrix;
use sglig_core::loss::{Noise, Survival, Ties};
use sglig_core::model::family::Family;
use sglig_core::model::groups::Groups;
use sglig_core::model::penalty::PenaltyKind;
use sglig_core::model::problem::Model;
use sglig_core::model::solving::{Algorithm, Settings};
use sglig_core::model::tau::TauRule;
use sglig_core::path::job::{run_jobs, Job, Outcome};
use sglig_core::path::{Lambdas, PathPlan};
use sglig_core::run::monitor::Monitor;

mod gap;

pub const TOL: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Gaussian,
    Binomial,
    Threshold(Noise),
    Multinomial,
    Poisson,
    NegativeBinomial,
    Gamma,
    Cox(Ties),
}

pub struct Case {
    pub points: usize,
    pub min_ratio: f64,
    columns: Vec<Vec<f64>>,
    /// One response after another.
    y: Vec<f64>,
    start: Option<Vec<f64>>,
    pub signs: Vec<i32>,
    pub penalty_factor: Vec<f64>,
    pub max_nonzero: usize,
    pub relax: bool,
    status: Vec<f64>,
    kind: Kind,
    weights: Vec<f64>,
    groups: Vec<Vec<u32>>,
    tau: Vec<f64>,
    alpha: f64,
    standardize: bool,
}

fn normals(rng: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    rng.sample_iter(StandardNormal).take(count).collect()
}

/// Independent, nearly collinear, duplicated, constant, sparse and badly scaled columns.
fn random_columns(rng: &mut ChaCha8Rng, n: usize, p: usize) -> Vec<Vec<f64>> {
    let innovation = *[1.0, 1.0, 0.3, 1e-2, 1e-4].choose(rng).unwrap();
    let mut latest = normals(rng, n);
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for _ in 0..p {
        let fresh = normals(rng, n);
        latest
            .iter_mut()
            .zip(&fresh)
            .for_each(|(x, z)| *x = (1.0 - innovation) * *x + innovation * z);
        let column = match rng.random_range(0..20) {
            0 => columns.choose(rng).unwrap_or(&latest).clone(),
            1 => vec![3.5; n],
            2 => fresh.iter().map(|&z| f64::from(z > 1.0)).collect(),
            3 => latest.iter().map(|x| 1e3 * x + 1e5).collect(),
            4 => latest.iter().map(|x| 1e-3 * x).collect(),
            _ => latest.clone(),
        };
        columns.push(column);
    }
    columns
}

/// A response that depends on three of the columns; for the Gaussian kind, sometimes several.
fn random_response(rng: &mut ChaCha8Rng, kind: Kind, columns: &[Vec<f64>]) -> Vec<f64> {
    let n = columns[0].len();
    let responses = if kind == Kind::Gaussian { *[1, 1, 2, 4].choose(rng).unwrap() } else { 1 };
    let mut signals = normals(rng, n * responses);
    for signal in signals.chunks_mut(n) {
        for column in columns.choose_multiple(rng, 3) {
            let (mean, sd) = moments(column, &vec![1.0 / n as f64; n]);
            signal.iter_mut().zip(column).for_each(|(s, x)| *s += (x - mean) / sd.max(1e-6));
        }
    }
    if kind == Kind::Multinomial {
        let classes = rng.random_range(2..5).min(n);
        let class =
            |signal: f64| signals.iter().filter(|&&other| other < signal).count() * classes / n;
        return (0..classes * n)
            .map(|cell| f64::from(class(signals[cell % n]) == cell / n))
            .collect();
    }
    let response = |signal: f64| match kind {
        Kind::Gaussian | Kind::Multinomial => signal,
        Kind::Binomial | Kind::Threshold(_) => f64::from(signal > 0.0),
        Kind::Poisson | Kind::NegativeBinomial => signal.exp().floor(),
        Kind::Gamma => signal.exp(),
        Kind::Cox(_) => (-3.0 * signal).round(),
    };
    signals.into_iter().map(response).collect()
}

impl Case {
    pub fn random(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let n = *[2, 5, 20, 40, 90].choose(rng).unwrap();
        let p = *[1, 3, 12, 40, 120].choose(rng).unwrap();
        let columns = random_columns(rng, n, p);
        let kinds = [
            Kind::Binomial,
            Kind::Threshold(Noise::Normal),
            Kind::Threshold(Noise::Gumbel),
            Kind::Multinomial,
            Kind::Poisson,
            Kind::NegativeBinomial,
            Kind::Gamma,
            Kind::Cox(Ties::Efron),
            Kind::Cox(Ties::Breslow),
        ];
        let kind = if rng.random_bool(0.3) { Kind::Gaussian } else { *kinds.choose(rng).unwrap() };
        let y = random_response(rng, kind, &columns);
        let start = rng
            .random_bool(0.5)
            .then(|| y.iter().map(|y| y - rng.random_range(0.5..9.0)).collect());
        let signed = rng.random_bool(0.3);
        let density = *[0.0, 0.03, 0.2, 1.0].choose(rng).unwrap();
        let group =
            |i: u32| (0..p as u32).filter(|&j| j == i || rng.random_bool(density)).collect();
        let groups: Vec<Vec<u32>> = (0..p as u32).map(group).collect();
        let spread = *[0.0, 0.3, 2.0].choose(rng).unwrap();
        let tau = |z: &f64| if *z > 2.0 { f64::INFINITY } else { (spread * z).exp() };
        let weighted = rng.random_bool(0.3);
        Self {
            points: *[2, 8, 30].choose(rng).unwrap(),
            min_ratio: *[0.1, 1e-2, 1e-4].choose(rng).unwrap(),
            y,
            start,
            signs: (0..p).map(|_| if signed { rng.random_range(-1..=1) } else { 0 }).collect(),
            penalty_factor: vec![1.0; p],
            max_nonzero: usize::MAX,
            relax: false,
            status: (0..n).map(|_| f64::from(rng.random_bool(0.7))).collect(),
            weights: (0..n)
                .map(|_| if weighted { rng.random_range(0.1..3.0) } else { 1.0 })
                .collect(),
            tau: normals(rng, p).iter().map(tau).collect(),
            alpha: *[0.0, 1e-9, 1e-4, 0.01, 0.1, 0.5, 0.9, 0.999, 1.0].choose(rng).unwrap(),
            standardize: rng.random_bool(0.8),
            columns,
            kind,
            groups,
        }
    }

    pub fn large_sparse() -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let (n, p) = (1500, 5000);
        let mut column = |_| (0..n).map(|_| f64::from(rng.random_bool(0.005))).collect();
        let columns = (0..p).map(&mut column).collect();
        Self {
            points: 8,
            min_ratio: 0.1,
            columns,
            y: normals(rng, n),
            start: None,
            signs: vec![0; p as usize],
            penalty_factor: vec![1.0; p as usize],
            max_nonzero: usize::MAX,
            relax: false,
            status: Vec::new(),
            kind: Kind::Gaussian,
            weights: vec![1.0; n],
            groups: (0..p).map(|i| (0..8).map(|k| (i + k * k) % p).collect()).collect(),
            tau: vec![1.0; p as usize],
            alpha: 0.95,
            standardize: true,
        }
    }

    pub fn gaussian(self) -> Self {
        Self { kind: Kind::Gaussian, ..self }
    }

    pub fn predictors(&self) -> usize {
        self.columns.len()
    }

    fn survival(&self) -> Survival<'_> {
        let (start, weights) = (self.start.as_deref(), Some(&self.weights[..]));
        Survival { start, time: &self.y, status: &self.status, strata: None, weights }
    }

    pub fn fit(&self, lambdas: Lambdas, sparse: bool) -> Outcome {
        let (n, p) = (self.weights.len(), self.columns.len());
        let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in &self.columns {
            for (i, &value) in column.iter().enumerate().filter(|(_, &value)| value != 0.0) {
                rows.push(i as i32);
                values.push(value);
            }
            starts.push(rows.len() as i32);
        }
        let x = match sparse {
            true => Matrix::sparse(n, &starts, &rows, &values),
            false => Matrix::dense(n, p, self.columns.concat()),
        };
        let sizes: Vec<usize> = self.groups.iter().map(Vec::len).collect();
        let groups = Groups::new(self.groups.concat(), &sizes, p).unwrap();
        let model = Model {
            x: x.unwrap(),
            y: &self.y,
            family: match self.kind {
                Kind::Gaussian => Family::Gaussian,
                Kind::Binomial => Family::Binomial,
                Kind::Threshold(noise) => Family::Threshold(noise),
                Kind::Multinomial => Family::Multinomial,
                Kind::Poisson => Family::Poisson,
                Kind::NegativeBinomial => Family::NegativeBinomial(2.0),
                Kind::Gamma => Family::Gamma,
                Kind::Cox(ties) => Family::Cox(self.survival(), ties),
            },
            weights: Some(&self.weights),
            offset: None,
            groups: &groups,
            centred: false,
            tau: TauRule::Given(&self.tau),
            penalty_factor: Some(&self.penalty_factor),
            signs: Some(&self.signs),
            standardize: self.standardize,
            intercept: true,
            store: None,
        };
        let settings = Settings {
            penalty: PenaltyKind::Sglig,
            algorithm: Algorithm::Exact,
            tol: TOL,
            slack: 0.0,
            max_iterations: 100_000,
            keep_latent: true,
        };
        let plans = vec![PathPlan {
            mixes: vec![self.alpha],
            lambdas,
            max_nonzero: self.max_nonzero,
            resume: None,
        }];
        let job = Job { model, rows: None, test: Vec::new(), settings, plans, relax: self.relax };
        run_jobs(&[job], &Monitor::default()).unwrap().remove(0)
    }
}

fn moments(values: &[f64], weights: &[f64]) -> (f64, f64) {
    let mean: f64 = values.iter().zip(weights).map(|(x, w)| w * x).sum();
    (mean, values.iter().zip(weights).map(|(x, w)| w * (x - mean).powi(2)).sum::<f64>().sqrt())
}
