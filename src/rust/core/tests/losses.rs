//! Each loss against finite differences of itself, and against its own dual bound.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use sglig_core::linalg::{add_scaled, difference, dot, max_abs, towards};
use sglig_core::loss::{Binomial, Cox, Gaussian, Loss, Poisson, Ties};

const N: usize = 40;

fn draw(rng: &mut ChaCha8Rng, value: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..N).map(|_| value(rng.random())).collect()
}

/// Every family, with weights; Cox with heavy ties, strata, and both kinds of weight.
fn losses(rng: &mut ChaCha8Rng) -> Vec<Box<dyn Loss>> {
    let counts = draw(rng, |u| (3.0 * u).ceil());
    let weights: Vec<f64> = counts.iter().map(|c| c / counts.iter().sum::<f64>()).collect();
    let (time, status) = (draw(rng, |u| (6.0 * u).floor()), draw(rng, |u| f64::from(u < 0.7)));
    let strata: Vec<i32> = (0..N as i32).map(|k| k % 2).collect();
    let cox = |weights: &[f64], ties| Box::new(Cox::new(&time, &status, &strata, weights, ties));
    vec![
        Box::new(Gaussian { y: draw(rng, |u| u), weights: weights.clone() }),
        Box::new(Binomial::new(draw(rng, |u| (2.0 * u).round() / 2.0), weights.clone())),
        Box::new(Poisson::new(time.clone(), weights.clone())),
        cox(&weights, Ties::Breslow),
        cox(&weights, Ties::Efron),
        cox(&counts, Ties::Efron),
    ]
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
    for loss in losses(rng).split_off(3) {
        let (value, residual) = evaluate(&*loss, &draw(rng, |u| 5000.0 * u));
        assert!(value.is_finite() && residual.iter().all(|r| r.is_finite()));
    }
}
