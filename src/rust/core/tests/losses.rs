//! Each loss against finite differences of itself, and against its own dual bound.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use sglig_core::linalg::{add_scaled, difference, dot, max_abs, towards};
use sglig_core::loss::{
    Binomial, Gamma, Gaussian, Loss, Multinomial, NegativeBinomial, Noise, Poisson, Survival,
    Threshold, Ties,
};

const N: usize = 40;

fn draw(rng: &mut ChaCha8Rng, value: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..N).map(|_| value(rng.random())).collect()
}

fn normalised(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| value / values.iter().sum::<f64>()).collect()
}

/// Cox with heavy ties, strata and both kinds of weight, with and without late entry.
fn cox_losses(rng: &mut ChaCha8Rng) -> Vec<Box<dyn Loss>> {
    let counts = draw(rng, |u| (3.0 * u).ceil());
    let (time, status) = (draw(rng, |u| (6.0 * u).floor()), draw(rng, |u| f64::from(u < 0.7)));
    let start = difference(&time, &draw(rng, |u| (4.0 * u).ceil()));
    let strata: Vec<i32> = (0..N as i32).map(|k| k % 2).collect();
    let (rows, weights) = (Vec::from_iter(0..N), normalised(&counts));
    let mut losses = Vec::new();
    for start in [None, Some(&start[..])] {
        for (weights, ties) in
            [(&weights, Ties::Breslow), (&weights, Ties::Efron), (&counts, Ties::Efron)]
        {
            let (strata, weights) = (Some(&strata[..]), Some(&weights[..]));
            let data = Survival { start, time: &time, status: &status, strata, weights };
            losses.push(data.loss(&rows, ties));
        }
    }
    losses
}

/// Every family, with weights.
fn losses(rng: &mut ChaCha8Rng) -> Vec<Box<dyn Loss>> {
    let weights = normalised(&draw(rng, |u| (3.0 * u).ceil()));
    let (shares, counts) =
        (draw(rng, |u| (2.0 * u).round() / 2.0), draw(rng, |u| (6.0 * u).floor()));
    // Ten rows in four classes, each row split between two of them.
    let classes = (0..N).map(|cell| 0.5 * f64::from((cell / 10 + cell % 10) % 4 < 2)).collect();
    let mut losses: Vec<Box<dyn Loss>> = vec![
        Box::new(Gaussian { y: draw(rng, |u| u), weights: weights.clone() }),
        Box::new(Binomial::new(shares.clone(), weights.clone())),
        Box::new(Threshold::new(Noise::Normal, shares.clone(), weights.clone())),
        Box::new(Threshold::new(Noise::Gumbel, shares, weights.clone())),
        Box::new(Poisson::new(counts.clone(), weights.clone())),
        Box::new(NegativeBinomial::new(counts, weights.clone(), 1.7)),
        Box::new(Gamma::new(&draw(rng, |u| 0.1 + u), weights.clone())),
        Box::new(Multinomial::new(classes, normalised(&weights[..10]))),
    ];
    losses.extend(cox_losses(rng));
    losses
}

fn evaluate(loss: &dyn Loss, link: &[f64]) -> (f64, Vec<f64>) {
    let mut residual = vec![0.0; N];
    (loss.evaluate(link, &mut residual), residual)
}

#[test]
fn residuals_and_hessians_are_the_derivatives() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for loss in losses(rng) {
        let (link, other) = (draw(rng, |u| 4.0 * u - 2.0), draw(rng, |u| 4.0 * u - 2.0));
        let h = 1e-5;
        let [ahead, here, behind] =
            [h, 0.0, -h].map(|step| evaluate(&*loss, &towards(&link, &other, step)));
        let mut direction = difference(&other, &link);
        assert!(((ahead.0 - behind.0) / (2.0 * h) + dot(&here.1, &direction)).abs() < 1e-8);
        loss.hessian_root(&link).apply_hessian(&mut direction);
        add_scaled(&mut direction, 0.5 / h, &difference(&ahead.1, &behind.1));
        assert!(max_abs(&direction) < 1e-8);
    }
}

/// Weak duality: the scaled residual and its slack give a line that no link gets below.
#[test]
fn the_dual_slack_gives_a_lower_bound() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for loss in losses(rng) {
        for shrink in [0.0, 1e-3, 0.1, 0.7] {
            let link = draw(rng, |u| 4.0 * u - 2.0);
            let (value, residual) = evaluate(&*loss, &link);
            let bound = value - loss.dual_slack(&link, shrink);
            // Gradient descent looks for the link that comes closest to breaking the bound.
            let mut rival = link.clone();
            for _ in 0..3000 {
                let (rival_value, mut slope) = evaluate(&*loss, &rival);
                let tilt = (1.0 - shrink) * dot(&residual, &difference(&rival, &link));
                assert!(rival_value + tilt >= bound - 1e-12);
                add_scaled(&mut slope, shrink - 1.0, &residual);
                add_scaled(&mut rival, 2.0, &slope);
            }
        }
    }
}

#[test]
fn a_link_beyond_the_range_of_exp_leaves_cox_finite() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for loss in cox_losses(rng) {
        let (value, residual) = evaluate(&*loss, &draw(rng, |u| 5000.0 * u));
        assert!(value.is_finite() && residual.iter().all(|r| r.is_finite()));
    }
}

#[test]
fn late_entry_leaves_just_the_rows_at_risk() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for spread in [1.0, 28.0, 300.0] {
        let (time, status) = (draw(rng, |u| u), draw(rng, |u| f64::from(u < 0.7)));
        let start = difference(&time, &draw(rng, |u| 0.5 * u));
        let link = draw(rng, |u| spread * u);
        let at_event = |k: usize| {
            let at_risk = (0..N).filter(|&i| start[i] < time[k] && time[k] <= time[i]);
            status[k] * at_risk.map(|i| (link[i] - link[k]).exp()).sum::<f64>().ln()
        };
        let expected = (0..N).map(at_event).sum::<f64>() / N as f64;
        let data = Survival {
            start: Some(&start),
            time: &time,
            status: &status,
            strata: None,
            weights: None,
        };
        let found = evaluate(&*data.loss(&Vec::from_iter(0..N), Ties::Efron), &link).0;
        assert!((found - expected).abs() < 1e-12 * expected);
    }
}

#[test]
fn the_tails_of_the_probit_and_cloglog_links_join_smoothly() {
    for (noise, seam) in [(Noise::Normal, -8.0), (Noise::Gumbel, 1e-8_f64.ln())] {
        let loss = Threshold::new(noise, vec![1.0; N], vec![1.0; N]);
        let [below, above] = [-1e-12, 1e-12].map(|step| evaluate(&loss, &[seam + step; N]));
        assert!((below.0 / above.0 - 1.0).abs() < 1e-11);
        assert!((below.1[0] / above.1[0] - 1.0).abs() < 1e-11);
        assert!(evaluate(&loss, &[-1e4; N]).0.is_finite() && evaluate(&loss, &[1e4; N]).0 == 0.0);
    }
}

/// Right-censored times, running sums and the tree are three ways to the same numbers.
#[test]
fn an_early_entry_changes_nothing_at_any_spread() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    let (rows, strata) = (Vec::from_iter(0..N), Vec::from_iter((0..N as i32).map(|k| k % 3 - 1)));
    for spread in [1.0, 20.0, 28.0, 40.0, 3000.0] {
        let (time, status) = (draw(rng, |u| (9.0 * u).floor() - 4.0), draw(rng, f64::round));
        let (weights, link) = (draw(rng, |u| u), draw(rng, |u| spread * u));
        let direction = draw(rng, |u| u);
        let [plain, late] = [None, Some(&[-5.0; N][..])].map(|start| {
            let (strata, weights) = (Some(&strata[..]), Some(&weights[..]));
            let data = Survival { start, time: &time, status: &status, strata, weights };
            let (loss, mut image) = (data.loss(&rows, Ties::Efron), direction.clone());
            loss.hessian_root(&link).apply_hessian(&mut image);
            let (value, residual) = evaluate(&*loss, &link);
            [vec![value / spread, loss.dual_slack(&link, 1e-3) / spread], residual, image].concat()
        });
        assert!(difference(&plain, &late).iter().all(|error| error.abs() < 1e-13), "{spread}");
    }
}

#[test]
fn a_column_that_is_constant_in_each_risk_set_has_no_curvature() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    let time = draw(rng, |u| 3.0 * u);
    let start: Vec<f64> = time.iter().map(|time| time.floor()).collect();
    let data = Survival {
        start: Some(&start),
        time: &time,
        status: &[1.0; N],
        strata: None,
        weights: None,
    };
    let root = data.loss(&Vec::from_iter(0..N), Ties::Efron).hessian_root(&draw(rng, |u| u));
    let mut period: Vec<f64> = start.iter().map(|start| start.sin()).collect();
    root.apply_hessian(&mut period);
    assert_eq!(period, [0.0; N]);
}
