//! Seeded properties of the certified solver, over random groups, weights and degenerate designs.

mod support;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sglig_core::model::solving::Status;
use sglig_core::path::{Lambdas, Point};
use support::{Case, TOL};

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2026);
    ProptestConfig {
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

fn default_path(case: &Case) -> Lambdas {
    Lambdas::Default { count: case.points, min_ratio: case.min_ratio }
}

fn keeps_signs(case: &Case, point: &Point) -> bool {
    point.beta.iter().all(|&(j, value)| value * f64::from(case.signs[j % case.predictors()]) >= 0.0)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_point_converges(seed in 0..1_000_000_u64) {
        let case = Case::random(seed);
        for point in &case.fit(default_path(&case), false).paths[0].0.points {
            prop_assert!(point.gap <= Some(TOL), "{:?}", point.gap);
            prop_assert_eq!(point.status, Status::Solved);
            prop_assert!(point.beta.iter().all(|(_, value)| value.is_finite()));
            prop_assert!(keeps_signs(&case, point));
        }
    }

    #[test]
    fn a_path_ends_at_the_first_point_with_too_many_predictors(seed in 0..1_000_000_u64) {
        let mut case = Case::random(seed);
        let whole = case.fit(default_path(&case), false).paths.remove(0).0.points;
        let over = whole.iter().position(|point| point.predictors(case.predictors()).len() > 2);
        case.max_nonzero = 2;
        let cut = case.fit(default_path(&case), false).paths.remove(0).0.points;
        prop_assert_eq!(cut.len(), over.map_or(whole.len(), |first| first + 1));
    }

    #[test]
    fn unpenalised_coefficients_are_optimal_under_their_signs(seed in 0..1_000_000_u64) {
        let mut case = Case::random(seed).gaussian();
        case.penalty_factor.iter_mut().take(2).for_each(|factor| *factor = 0.0);
        case.relax = true;
        let (outcome, p) = (case.fit(default_path(&case), false), case.predictors());
        let is_optimal = |point: &Point, predictors: &[usize]| {
            let is_among = |&(j, _): &(usize, f64)| predictors.contains(&(j % p));
            let mut pulls = case.pulls(point).into_iter().enumerate().filter(is_among);
            let is_pulled = |(j, pull): (usize, f64)| {
                outcome.deviations[j % p] > 0.0 && pull * pull > 1e-10 * outcome.null_deviance + 1e-20
            };
            keeps_signs(&case, point) && !pulls.any(is_pulled)
        };
        for (point, refit) in outcome.paths[0].0.points.iter().zip(&outcome.relaxed[0].0.points) {
            prop_assert!(is_optimal(point, &[0, 1]));
            prop_assert!(refit.deviance <= point.deviance + 1e-9 * outcome.null_deviance);
            match refit.status {
                Status::Solved => prop_assert!(is_optimal(refit, &point.predictors(p))),
                _ => prop_assert_eq!(&refit.beta, &point.beta),
            }
        }
    }

    #[test]
    fn the_gap_holds_when_recomputed_from_the_definitions(seed in 0..1_000_000_u64) {
        let case = Case::random(seed).gaussian();
        let outcome = case.fit(default_path(&case), false);
        for point in outcome.paths[0].0.points.iter().filter(|point| point.lambda > 0.0) {
            let gap = case.gaussian_gap(&outcome, point);
            prop_assert!((-1e-9..=1.001 * TOL).contains(&gap), "gap {gap} at {}", point.lambda);
        }
    }

    #[test]
    fn nothing_is_selected_at_lambda_max_and_something_just_below(seed in 0..1_000_000_u64) {
        let case = Case::random(seed);
        let null = case.fit(Lambdas::Given(vec![f64::MAX.sqrt()]), false);
        let lambda_max = null.paths[0].0.lambda_max;
        prop_assume!(lambda_max > 1e-10);
        let outcome = case.fit(Lambdas::Given(vec![lambda_max, 0.9999 * lambda_max]), false);
        let points = &outcome.paths[0].0.points;
        prop_assert!(points[0].latent.entries().is_empty());
        prop_assert!(!points[1].latent.entries().is_empty());
    }

    #[test]
    fn a_sparse_design_gives_the_same_deviances(seed in 0..1_000_000_u64) {
        let case = Case::random(seed);
        let dense = case.fit(default_path(&case), false);
        let points = &dense.paths[0].0.points;
        let lambdas = points.iter().map(|point| point.lambda).collect();
        let sparse = case.fit(Lambdas::Given(lambdas), true);
        for (dense_point, sparse_point) in points.iter().zip(&sparse.paths[0].0.points) {
            // A gap of TOL bounds the error in the fitted values by its square root.
            let allowed = 4.0 * TOL.sqrt() * dense.null_deviance + 1e-9;
            prop_assert!((dense_point.deviance - sparse_point.deviance).abs() <= allowed);
            prop_assert_eq!(sparse_point.status, Status::Solved);
        }
    }
}

/// Too many rows to write the columns out, and too many active columns to factorise.
#[test]
fn a_large_sparse_design_is_certified_by_conjugate_gradients() {
    let case = Case::large_sparse();
    let outcome = case.fit(default_path(&case), true);
    let points = &outcome.paths[0].0.points;
    assert!(points.iter().all(|point| point.status == Status::Solved));
    let last = &points[points.len() - 1];
    assert!(last.beta.len() > 2500);
    assert!((-1e-9..=1.001 * TOL).contains(&case.gaussian_gap(&outcome, last)));
}
