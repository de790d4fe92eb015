//! The estimators against plain coordinate descent, and against each other's storage.

use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cholesky::dot;
use super::estimate::{estimate_with, standardise};
use super::lasso::Lasso;
use super::panel::{Panel, Storage};
use super::products::Scratch;
use super::selection::select;
use super::shortlist::Thresholds;
use super::{is_simple_graph, Adjacency, Estimate, Method, Rule, Settings};
use crate::design::Matrix;
use crate::run::monitor::{supervise, Monitor};
use crate::Error;

type Columns = Vec<Vec<f64>>;

/// Columns that each borrow from the one before, with a share `density` of non-zeros.
fn random_columns(seed: u64, n: usize, p: usize, density: f64, noise: f64) -> Columns {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut previous: Vec<f64> = (0..n).map(|_| rng.random()).collect();
    let mut next = |_| {
        previous.iter_mut().for_each(|x| *x = 0.7 * *x + noise * rng.random_range(-1.0..1.0));
        previous.iter().map(|&x| if rng.random_bool(density) { x } else { 0.0 }).collect()
    };
    (0..p).map(&mut next).collect()
}

/// Covariances or correlations, by the textbook.
fn gram(columns: &Columns, standardize: bool) -> Columns {
    let n = columns[0].len() as f64;
    let prepare = |column: &Vec<f64>| {
        let mean = column.iter().sum::<f64>() / n;
        let centred: Vec<f64> = column.iter().map(|x| x - mean).collect();
        let squares = if standardize { dot(&centred, &centred).max(1e-300) } else { n };
        centred.iter().map(|x| x / squares.sqrt()).collect()
    };
    let z: Columns = columns.iter().map(prepare).collect();
    z.iter().map(|a| z.iter().map(|b| dot(a, b)).collect()).collect()
}

fn coordinate_descent(gram: &Columns, node: usize, lambda: f64, window: usize) -> Vec<u32> {
    let mut beta = vec![0.0; gram.len()];
    let mut change = 1.0;
    while change > 1e-13 {
        change = 0.0f64;
        let is_candidate =
            |&k: &usize| (1..=window).contains(&k.abs_diff(node)) && gram[k][k] > 0.0;
        for k in (0..gram.len()).filter(is_candidate) {
            let partial = gram[k][node] - dot(&gram[k], &beta) + gram[k][k] * beta[k];
            let new = partial.signum() * (partial.abs() - lambda).max(0.0) / gram[k][k];
            change = change.max((new - beta[k]).abs());
            beta[k] = new;
        }
    }
    (0u32..).zip(beta).filter(|&(_, b)| b != 0.0).map(|(k, _)| k).collect()
}

fn settings(method: Method, lambda: f64, standardize: bool) -> Settings {
    Settings { method, lambda, standardize, window: usize::MAX, max_edges: usize::MAX }
}

/// The estimate from each storage, dense and sparse.
fn every_estimate(columns: &Columns, settings: Settings) -> Vec<Estimate> {
    let (n, p) = (columns[0].len(), columns.len());
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in columns {
        for (row, &value) in (0..).zip(column).filter(|(_, &value)| value != 0.0) {
            rows.push(row);
            values.push(value);
        }
        starts.push(rows.len() as i32);
    }
    let dense = Matrix::dense(n, p, columns.concat()).unwrap();
    let sparse = Matrix::sparse(n, &starts, &rows, &values).unwrap();
    let cases = [
        (&dense, Storage::Gram),
        (&dense, Storage::Table),
        (&dense, Storage::Columns),
        (&sparse, Storage::Gram),
        (&sparse, Storage::Columns),
    ];
    let run = |monitor: &Monitor| {
        cases.iter().map(|&(x, kind)| estimate_with(x, settings, Some(kind), monitor)).collect()
    };
    let estimates: Vec<Option<Estimate>> = supervise(2, |_| true, run).unwrap();
    estimates.into_iter().map(Option::unwrap).collect()
}

fn windows() -> impl Strategy<Value = usize> {
    prop_oneof![Just(usize::MAX), 1..20usize]
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn selection_agrees_with_coordinate_descent(
        seed: u64, n in 30..60usize, p in 1..130usize, density in 0.3..1.0,
        lambda in 0.04..0.4, standardize: bool, and: bool, window in windows(),
    ) {
        let p = if window == usize::MAX { p.div_ceil(3) } else { p };
        let columns = random_columns(seed, n, p, density, 1.0);
        let gram = gram(&columns, standardize);
        let rule = if and { Rule::And } else { Rule::Or };
        let choose = |node| coordinate_descent(&gram, node, lambda, window);
        let choices: Vec<_> = (0..p).map(choose).collect();
        let expected = Estimate {
            adjacency: Adjacency::from_choices(&choices, rule).unwrap(),
            converged: vec![true; p],
        };
        let settings = settings(Method::NeighbourhoodSelection(rule), lambda, standardize);
        for estimate in every_estimate(&columns, Settings { window, ..settings }) {
            prop_assert_eq!(&estimate, &expected);
        }
    }

    #[test]
    fn thresholding_agrees_with_the_correlation_matrix(
        seed: u64, n in 2..40usize, p in 1..220usize, density in 0.1..1.0,
        lambda in 0.001..1.0, standardize: bool, window in windows(),
    ) {
        let columns = random_columns(seed, n, p, density, 1.0);
        let gram = gram(&columns, standardize);
        let settings = Settings { window, ..settings(Method::Correlation, lambda, standardize) };
        for estimate in every_estimate(&columns, settings) {
            for (j, row) in gram.iter().enumerate() {
                let passes = |&k: &u32| {
                    (1..=window).contains(&j.abs_diff(k as usize)) && row[k as usize].abs() > lambda
                };
                let expected: Vec<u32> = (0..p as u32).filter(passes).collect();
                prop_assert_eq!(estimate.adjacency.neighbours_of(j), expected);
            }
        }
    }

    #[test]
    fn nearly_collinear_designs_converge(
        seed: u64, n in 2..25usize, p in 4..60usize, noise in 0..4, log_lambda in -7.0..0.0f64,
    ) {
        let noise = 0.7f64.powi(p as i32) * 0.1f64.powi(noise);
        let mut columns = random_columns(seed, n, p, 1.0, noise);
        columns.push(columns[0].iter().map(|x| -2.0 * x).collect());
        columns.push(columns[1].iter().zip(&columns[p - 1]).map(|(a, b)| a + b).collect());
        columns.push(vec![3.0; n]);
        let settings = settings(Method::NeighbourhoodSelection(Rule::Or), log_lambda.exp(), true);
        for estimate in every_estimate(&columns, settings) {
            prop_assert!(estimate.converged.iter().all(|&converged| converged));
            prop_assert!(estimate.adjacency.neighbours_of(p + 2).is_empty());
        }
    }

    #[test]
    fn the_lasso_meets_its_conditions_on_dependent_columns(
        seed: u64, n in 2..12usize, p in 2..40usize, log_lambda in -9.0..0.0f64,
    ) {
        let mut columns = random_columns(seed, n, p, 1.0, 0.05);
        columns.extend_from_within(1..);
        let (gram, lambda) = (gram(&columns, true), log_lambda.exp());
        let mut lasso = Lasso::default();
        lasso.restart().unwrap();
        for row in &gram[1..] {
            lasso.push(row, lambda).unwrap();
            prop_assert!(lasso.solve(&Monitor::default()).unwrap());
        }
        prop_assert!(lasso.support_size() < n);
        let coefficients = lasso.coefficients();
        for (row, &coefficient) in gram.iter().zip(coefficients).skip(1) {
            let gradient = dot(row, coefficients);
            prop_assert!(gradient.abs() <= lambda + 1e-10);
            let error = gradient + lambda * coefficient.signum();
            prop_assert!(coefficient == 0.0 || error.abs() < 1e-10);
        }
    }

    #[test]
    fn any_edges_make_a_sorted_simple_graph(
        edges in prop::collection::vec((0..12u32, 0..12u32), 0..80),
    ) {
        let graph = Adjacency::from_edges(12, edges.iter().copied()).unwrap();
        for j in 0..12 {
            let joined = |&k: &u32| k != j && (edges.contains(&(j, k)) || edges.contains(&(k, j)));
            let expected: Vec<u32> = (0..12).filter(joined).collect();
            prop_assert_eq!(graph.neighbours_of(j as usize), expected);
        }
        let signed = |slot: &[u32]| slot.iter().map(|&index| index as i32).collect::<Vec<_>>();
        let (starts, rows) = (signed(graph.starts()), signed(graph.neighbours()));
        prop_assert!(is_simple_graph(&starts, &rows));
        for entry in 0..rows.len() {
            let mut altered = rows.clone();
            altered[entry] += 1;
            prop_assert!(!is_simple_graph(&starts, &altered));
        }
    }
}

#[test]
fn a_duplicate_has_the_neighbours_of_its_twin() {
    let mut columns = random_columns(1, 40, 70, 1.0, 1.0);
    columns.push(columns[10].iter().map(|x| 5.0 - 3.0 * x).collect());
    let settings = settings(Method::NeighbourhoodSelection(Rule::Or), 0.2, true);
    for Estimate { adjacency, .. } in every_estimate(&columns, settings) {
        let (last, others) = adjacency.neighbours_of(10).split_last().unwrap();
        let mut expected = [others, &[10]].concat();
        expected.sort_unstable();
        assert!(*last == 70 && others.contains(&9));
        assert_eq!(adjacency.neighbours_of(70), expected);
    }
}

#[test]
fn sparse_screens_give_the_same_graph_for_short_and_long_columns() {
    for (n, p, density) in [(1500, 400, 0.01), (1500, 60, 0.25), (2500, 40, 0.4)] {
        let mut columns = random_columns(2, n, p, density, 1.0);
        // Positive entries make the offsets count.
        columns.iter_mut().step_by(2).flatten().for_each(|x| *x = x.abs());
        let settings = settings(Method::NeighbourhoodSelection(Rule::Or), 0.03, true);
        let estimates = every_estimate(&columns, settings);
        assert!(estimates[0].adjacency.edges() > p);
        assert!(estimates.iter().all(|estimate| *estimate == estimates[0]));
    }
}

/// Short columns that meet mostly in the first 120 rows. Every 50th is a twin of the one before.
fn short_columns(seed: u64, draw: fn(&mut ChaCha8Rng) -> f64) -> (Vec<i32>, Vec<i32>, Vec<f64>) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in 0..1200 {
        if column % 50 == 1 && seed % 2 == 1 {
            rows.extend_from_within(starts[column - 1] as usize..);
            values.extend_from_within(starts[column - 1] as usize..);
        } else {
            let end = |k: usize| if k % 3 == 1 { 120 } else { 6000 };
            let length = rng.random_range(1..16);
            let own: BTreeSet<i32> = (0..length).map(|k| rng.random_range(0..end(k))).collect();
            values.extend(own.iter().map(|_| draw(&mut rng)));
            rows.extend(own);
        }
        starts.push(rows.len() as i32);
    }
    (starts, rows, values)
}

#[test]
fn the_shortcut_finds_the_neighbours_of_the_exact_lasso() {
    let draws: [fn(&mut ChaCha8Rng) -> f64; 3] =
        [|rng| rng.random_range(-2.0..2.0), |rng| rng.random_range(0.1..2.0), |_| 1.0];
    for seed in 0..12 {
        let (starts, rows, values) = short_columns(seed, draws[seed as usize % 3]);
        let (x, p) = (Matrix::sparse(6000, &starts, &rows, &values).unwrap(), starts.len() - 1);
        let (monitor, standardize) = (Monitor::default(), seed < 6);
        let (design, scales) = standardise(&x, &monitor).unwrap();
        let lambda = if standardize { 0.04 } else { 6e-5 };
        let thresholds = Thresholds::new(lambda, &scales, standardize, usize::MAX);
        let panel = Panel { nodes: 0..p, columns: 0..p };
        let [exact, sparse] = [Storage::Gram, Storage::Columns]
            .map(|storage| panel.products(&design, storage, &thresholds, &monitor).unwrap());
        let nodes: Vec<u32> = (0..80).collect();
        let [expected, mixed] =
            [&exact, &sparse].map(|kind| select(&**kind, &thresholds, &nodes, &monitor).unwrap());
        let (mut screened, mut finished) = (vec![0.0; p], 0);
        for ((&node, expected), mixed) in nodes.iter().zip(&expected).zip(&mixed) {
            assert_eq!(mixed.neighbours, expected.neighbours);
            let scratch = &mut Scratch::default();
            let found = sparse.shortcut(&thresholds, node, &mut screened, scratch, &monitor);
            if let Some(neighbours) = found.unwrap() {
                assert_eq!(neighbours, expected.neighbours);
                finished += 1;
            }
        }
        assert!(finished >= 10, "descent finished {finished} nodes with seed {seed}");
    }
}

#[test]
fn components_are_numbered_as_they_appear() {
    let graph = Adjacency::from_edges(6, [(4, 0), (1, 3), (5, 4)].into_iter()).unwrap();
    assert_eq!(graph.components(), [0, 1, 2, 1, 0, 0]);
}

#[test]
fn an_estimate_stops_at_the_edge_limit() {
    let x = Matrix::dense(20, 100, random_columns(1, 20, 100, 1.0, 1.0).concat()).unwrap();
    let edges = |max_edges| {
        let settings = Settings { max_edges, ..settings(Method::Correlation, 0.0, true) };
        let estimate = supervise(2, |_| true, |monitor| super::estimate(&x, settings, monitor));
        estimate.unwrap().map(|estimate| estimate.adjacency.edges())
    };
    assert_eq!((edges(4950), edges(4949), edges(10)), (Some(4950), None, None));
}

#[test]
fn an_estimate_can_be_stopped() {
    let x = Matrix::dense(5, 9, random_columns(1, 5, 9, 1.0, 1.0).concat()).unwrap();
    let settings = settings(Method::NeighbourhoodSelection(Rule::Or), 0.1, true);
    let work = |monitor: &Monitor| {
        while monitor.check().is_ok() {
            std::thread::yield_now();
        }
        assert_eq!(super::estimate(&x, settings, monitor), Err(Error::Interrupted));
        Ok(())
    };
    assert_eq!(supervise(1, |_| false, work), Err(Error::Interrupted));
}
