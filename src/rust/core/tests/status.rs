//! Each way in which the search for a point can end.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use sglig_core::design::Matrix;
use sglig_core::loss::Noise;
use sglig_core::model::family::Family;
use sglig_core::model::groups::Groups;
use sglig_core::model::penalty::PenaltyKind;
use sglig_core::model::problem::Model;
use sglig_core::model::solving::Status::{NoFiniteMinimum, OutOfIterations, Solved, Stalled};
use sglig_core::model::solving::{Algorithm, Settings, Status};
use sglig_core::model::tau::TauRule;
use sglig_core::path::job::{run_jobs, Job, Outcome};
use sglig_core::path::{Lambdas, PathPlan, Point};
use sglig_core::run::monitor::Monitor;

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Exact, Algorithm::Pocs, Algorithm::Dykstra, Algorithm::Duplication];

/// Normal columns, each in a group with the next.
struct Example {
    columns: Vec<Vec<f64>>,
    y: Vec<f64>,
    family: Family<'static>,
    penalty_factor: Vec<f64>,
    settings: Settings,
}

impl Example {
    fn gaussian(n: usize, p: usize) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let mut normals = || rng.sample_iter(StandardNormal).take(n).collect::<Vec<f64>>();
        let columns: Vec<_> = (0..p).map(|_| normals()).collect();
        let y = normals().iter().zip(&columns[0]).map(|(noise, x)| noise + x).collect();
        let settings = Settings {
            penalty: PenaltyKind::Sglig,
            algorithm: Algorithm::Exact,
            tol: 1e-6,
            slack: 0.0,
            max_iterations: 2000,
            keep_latent: false,
        };
        Self { columns, y, family: Family::Gaussian, penalty_factor: vec![1.0; p], settings }
    }

    /// The response is 1 where the first column is positive, and 0 elsewhere.
    fn separated(family: Family<'static>) -> Self {
        let example = Self::gaussian(40, 4);
        let y = example.columns[0].iter().map(|&x| f64::from(x > 0.0)).collect();
        Self { y, family, ..example }
    }

    fn fit(&self, lambdas: &[f64], relax: bool) -> Outcome {
        let (n, p) = (self.y.len(), self.columns.len());
        let members = (0..p as u32 - 1).flat_map(|j| [j, j + 1]).collect();
        let groups = Groups::new(members, &vec![2; p - 1], p).unwrap();
        let tau = vec![1.0; p - 1];
        let model = Model {
            x: Matrix::dense(n, p, self.columns.concat()).unwrap(),
            y: &self.y,
            family: self.family,
            weights: None,
            offset: None,
            groups: &groups,
            centred: false,
            tau: TauRule::Given(&tau),
            penalty_factor: Some(&self.penalty_factor),
            signs: None,
            standardize: true,
            intercept: true,
            store: None,
        };
        let lambdas = Lambdas::Given(lambdas.to_vec());
        let plans = vec![PathPlan { mixes: vec![0.5], lambdas, max_nonzero: p, resume: None }];
        let job =
            Job { model, rows: None, test: Vec::new(), settings: self.settings, plans, relax };
        run_jobs(&[job], &Monitor::default()).unwrap().remove(0)
    }

    fn statuses(&self, lambdas: &[f64]) -> Vec<Status> {
        self.fit(lambdas, false).paths[0].0.points.iter().map(|point| point.status).collect()
    }

    /// The point at `lambda`, and its refit.
    fn relaxed(&self, lambda: f64) -> (Point, Point) {
        let mut outcome = self.fit(&[lambda], true);
        (outcome.paths[0].0.points.remove(0), outcome.relaxed[0].0.points.remove(0))
    }
}

#[test]
fn every_algorithm_runs_out_of_iterations_and_is_cured_by_more() {
    let mut example = Example::gaussian(40, 12);
    for algorithm in ALGORITHMS {
        example.settings.algorithm = algorithm;
        for (max_iterations, status) in [(1, OutOfIterations), (2000, Solved)] {
            example.settings.max_iterations = max_iterations;
            let statuses = example.statuses(&[100.0, 0.05, 0.0]);
            assert_eq!(statuses, [Solved, status, Solved], "{algorithm:?}");
        }
    }
}

#[test]
fn every_algorithm_stalls_at_a_tolerance_below_rounding() {
    let mut example = Example::gaussian(60, 30);
    example.settings.tol = 1e-300;
    let lambdas: Vec<f64> = (1..=8).map(|k| 0.1 - 0.01 * f64::from(k)).collect();
    for algorithm in ALGORITHMS {
        example.settings.algorithm = algorithm;
        // Enough to reach rounding, which takes longest on copied columns.
        let is_slow = algorithm == Algorithm::Duplication;
        example.settings.max_iterations = if is_slow { 10_000 } else { 600 };
        // Rounding can make a gap or a step exactly 0, which meets any tolerance.
        let mut statuses = example.statuses(&lambdas);
        statuses.retain(|&status| status != Solved);
        statuses.dedup();
        assert_eq!(statuses, [Stalled], "{algorithm:?}");
    }
}

#[test]
fn a_fit_without_a_penalty_stalls_whatever_the_limit_on_iterations() {
    let mut example = Example::gaussian(40, 12);
    (example.settings.tol, example.settings.max_iterations) = (1e-300, 1);
    assert_eq!(example.statuses(&[0.0]), [Stalled]);
}

#[test]
fn separated_outcomes_have_a_finite_minimum_only_under_a_penalty() {
    let thresholds = [Noise::Normal, Noise::Gumbel].map(Family::Threshold);
    for family in thresholds.into_iter().chain([Family::Binomial]) {
        let mut example = Example::separated(family);
        assert_eq!(example.statuses(&[0.05, 0.0]), [Solved, NoFiniteMinimum], "{family:?}");
        example.penalty_factor[0] = 0.0;
        assert_eq!(example.statuses(&[0.05]), [NoFiniteMinimum], "{family:?}");
    }
}

#[test]
fn an_unpenalised_column_that_separates_a_few_rows_has_no_finite_minimum() {
    for family in [Family::Binomial, Family::Poisson] {
        let mut example = Example::separated(family);
        example.columns[0].iter_mut().for_each(|x| *x = f64::from(*x < -1.0));
        example.penalty_factor[0] = 0.0;
        for max_iterations in [1, 2000] {
            example.settings.max_iterations = max_iterations;
            assert_eq!(example.statuses(&[100.0, 0.01]), [NoFiniteMinimum; 2], "{family:?}");
        }
    }
}

/// Newton's method crawls here, and often ends before the loss is flat or its steps have grown.
#[test]
fn counts_that_can_be_fitted_exactly_have_no_finite_minimum_if_some_are_zero() {
    for n in 10..60 {
        let mut example = Example::gaussian(n, n - 2);
        example.family = Family::Poisson;
        example.y = (0..n).map(|i| if i < 2 { 3.0 + i as f64 } else { 0.0 }).collect();
        assert_eq!(example.statuses(&[0.0]), [NoFiniteMinimum], "{n} rows");
    }
}

#[test]
fn a_point_stands_in_for_a_refit_that_does_not_exist() {
    for example in [Example::separated(Family::Binomial), Example::gaussian(6, 30)] {
        assert_eq!(example.relaxed(100.0).1.status, Solved);
        let (point, refit) = example.relaxed(0.001);
        assert_eq!((point.status, refit.status), (Solved, NoFiniteMinimum));
        assert_eq!(refit.beta, point.beta);
    }
}
