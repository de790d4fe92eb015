//! Minimises a quadratic model of the loss, plus the penalty, over a working set.
//!
//! The method is the proximal point method, with Newton steps on the dual of each proximal problem
//! (see [`super::envelope`]). A step is *serious*, and moves the centre, if it gains a fixed share
//! of what solving that problem could gain, which is enough for convergence. Near the solution every
//! step is serious and the proximal term is faint, so the iteration is Newton's method on the
//! optimality conditions.

use super::descent::Descent;
use super::direct::{Direct, Frame};
use super::envelope::{Envelope, Linearisation, Step};
use super::factor::READ_COST;
use super::hessian::Hessian;
use super::iterate::Iterate;
use super::iterative;
use super::working_set::WorkingSet;
use crate::linalg::difference;
use crate::run::monitor::Monitor;
use crate::Result;

/// The share of the proximal problem's gap that a serious step must gain.
const SERIOUS_SHARE: f64 = 0.1;
/// The stiffness rises by its factor after a full serious step, and falls after a short step.
const FIRST_STIFFNESS: f64 = 1e6;
const MAX_STIFFNESS: f64 = 1e12;
const STIFFNESS_FACTOR: f64 = 10.0;
const SHORT_STEP: f64 = 0.5;
/// The least stiffness grows by this factor at each step, so that falls cannot go on for ever.
const FLOOR_GROWTH: f64 = 1.2;
/// How far conjugate gradients shrink the residual, unless their steps have been failing.
const USUAL_ACCURACY: f64 = 0.03;
/// A factorisation of this many multiplications is too quick to be worth avoiding.
const TRIVIAL_COST: usize = 2_000_000;
/// A step with the last factor costs a fraction of one with a new factor, and cuts the gap about
/// tenfold. It is tried within this multiple of the goal, while the gap falls to this share.
const REUSE_RANGE: f64 = 100.0;
const REUSE_SHARE: f64 = 0.25;
/// Steps without visible progress after which the iteration gives up. Badly scaled problems can
/// spend many on crossing kinks; but once the gap is a tiny share of the loss, rounding has won.
const MAX_IDLE_STEPS: usize = 300;
const MAX_IDLE_STEPS_NEAR_ROUNDING: usize = 10;
const NEAR_ROUNDING: f64 = 1e-10;
/// Steps spent on making zeros exact once the gap has been reached.
const MAX_TIDYING_STEPS: usize = 10;

/// When to stop.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The duality gap to reach.
    pub gap: f64,
    /// See [`crate::model::solving::Settings::slack`]. Newton's method goes by `gap` alone.
    pub slack: f64,
    pub max_iterations: usize,
}

/// What the iteration keeps from one working set to the next.
pub struct Newton<'a> {
    direct: Direct<'a>,
    descent: Descent,
    /// The last factorisation, while it may serve again.
    reusable: Option<Frame>,
    /// What a step by conjugate gradients is expected to cost, in products with the Hessian.
    expected_products: usize,
    accuracy: f64,
    /// Whether each step's effect on the gradient is computed afresh. The factorisation gives it for
    /// free, but in a badly scaled problem with enough rounding to stall the outer rounds.
    pub is_wary: bool,
}

/// Watches for an iteration that has stopped getting anywhere.
pub struct Patience {
    least_gap: f64,
    pub idle: usize,
}

impl Patience {
    pub fn new() -> Self {
        Self { least_gap: f64::INFINITY, idle: 0 }
    }

    /// Records a step, and returns its gap as a share of the least before it.
    pub fn record(&mut self, gap: f64, objective_fell: bool) -> f64 {
        let ratio = gap / self.least_gap;
        self.idle = if objective_fell || ratio < 0.9 { 0 } else { self.idle + 1 };
        self.least_gap = self.least_gap.min(gap);
        ratio
    }
}

impl<'a> Newton<'a> {
    pub fn new(monitor: &'a Monitor) -> Self {
        Self {
            direct: Direct::new(monitor),
            descent: Descent::new(),
            reusable: None,
            expected_products: 40,
            accuracy: USUAL_ACCURACY,
            is_wary: false,
        }
    }

    /// Forgets what belonged to the last working set.
    pub fn change_set(&mut self) {
        self.reusable = None;
    }

    /// Takes at least one step from `point`. Returns the best point and the number of steps.
    pub fn minimise(
        &mut self,
        hessian: &mut Hessian,
        set: &WorkingSet,
        mut point: Iterate,
        goal: Goal,
    ) -> Result<(Iterate, usize)> {
        let mut envelope = Envelope { set, centre: point.clone(), stiffness: FIRST_STIFFNESS };
        let mut lengths = point.lengths(set);
        let (mut patience, mut tidying) = (Patience::new(), 0);
        self.direct.reset_reach();
        for iteration in 1..=goal.max_iterations {
            let model = envelope.linearise(&point.u, &lengths);
            let frame = match self.reusable.take() {
                Some(frame) if frame.may_serve(&model) => Some(frame),
                _ => self.factorise(hessian, set, &model, iteration)?,
            };
            if frame.is_none() && iteration == 1 {
                hessian.expect_products(self.expected_products, READ_COST)?;
                let (end, products) = self.descent.run(hessian, set, &point, goal.gap)?;
                if end.gap(set) <= goal.gap {
                    self.expected_products = (self.expected_products + products) / 2;
                    return Ok((end, iteration));
                }
                if end.objective(set) < point.objective(set) {
                    (lengths, envelope.centre, point) = (end.lengths(set), end.clone(), end);
                }
                continue;
            }
            let mut step = match &frame {
                Some(frame) => self.direct.step(frame, hessian, set, &model, &point.values)?,
                None => self.iterative_step(hessian, set, &model, &point.values)?,
            };
            if self.is_wary {
                let undone = difference(&point.values, &step.target);
                step.du = set.spread(&hessian.times(&set.sum_by_place(&undone))?);
            }
            let (share, is_serious);
            (point, share, is_serious) = advance(&envelope, &point, &step, goal.gap);
            lengths = step.lengths(set, &model);
            self.accuracy =
                if share < 0.1 { (0.1 * self.accuracy).max(1e-10) } else { USUAL_ACCURACY };

            let gap = point.gap(set);
            let gain = envelope.centre.objective(set) - point.objective(set);
            let progress = patience.record(gap, is_serious && gain > point.rounding(set));
            let is_close = share == 1.0 && progress < REUSE_SHARE && gap < REUSE_RANGE * goal.gap;
            self.reusable = frame.filter(|_| is_close);
            if gap <= goal.gap {
                tidying += 1;
                let tidy = without_leftovers(hessian, set, &point, &step)?;
                if share == 1.0 && tidy.gap(set) <= goal.gap {
                    return Ok((tidy, iteration));
                }
                if tidying > MAX_TIDYING_STEPS {
                    return Ok((point, iteration));
                }
                self.reusable = None;
            }
            if is_serious {
                envelope.centre = point.clone();
            }
            envelope.stiffness = next_stiffness(envelope.stiffness, share, is_serious, iteration);
            let near_rounding = gap <= NEAR_ROUNDING * point.first_loss;
            if patience.idle
                > if near_rounding { MAX_IDLE_STEPS_NEAR_ROUNDING } else { MAX_IDLE_STEPS }
            {
                return Ok((envelope.centre, iteration));
            }
        }
        Ok((envelope.centre, goal.max_iterations))
    }

    /// Factorises for `model`, unless conjugate gradients are expected to be quicker.
    fn factorise(
        &mut self,
        hessian: &mut Hessian,
        set: &WorkingSet,
        model: &Linearisation,
        iteration: usize,
    ) -> Result<Option<Frame>> {
        let budget =
            (self.expected_products * READ_COST * hessian.product_cost()).max(TRIVIAL_COST);
        // The longer the iteration takes, the more exact its steps become.
        let slack = 0.5 / iteration as f64;
        self.direct.factorise(hessian, set, model, slack, budget)
    }

    fn iterative_step(
        &mut self,
        hessian: &mut Hessian,
        set: &WorkingSet,
        model: &Linearisation,
        values: &[f64],
    ) -> Result<Step> {
        hessian.expect_products(self.expected_products, READ_COST)?;
        let (step, products) = iterative::step(hessian, set, model, values, self.accuracy)?;
        // An average that counts each product twice, since inexact steps make for more steps.
        self.expected_products = self.expected_products / 2 + products;
        Ok(step)
    }
}

/// Takes the whole step if that is serious or reaches the goal, and otherwise searches the line.
/// Returns the new point, the share of the step taken, and whether it was serious.
fn advance(envelope: &Envelope, point: &Iterate, step: &Step, goal: f64) -> (Iterate, f64, bool) {
    let set = envelope.set;
    let bar = envelope.centre.objective(set) + envelope.centre.rounding(set);
    let is_serious =
        |trial: &Iterate| bar - trial.objective(set) >= SERIOUS_SHARE * envelope.gap(trial);
    let change = difference(&step.target, &point.values);
    let whole = point.moved(&change, &step.du, 1.0);
    let whole_is_serious = is_serious(&whole);
    if whole_is_serious || whole.gap(set) <= goal {
        return (whole, 1.0, whole_is_serious);
    }
    let share = envelope.line_search(point, &change, &step.du);
    let partial = point.moved(&change, &step.du, share);
    let partial_is_serious = is_serious(&partial);
    (partial, share, partial_is_serious)
}

fn without_leftovers(
    hessian: &Hessian,
    set: &WorkingSet,
    point: &Iterate,
    step: &Step,
) -> Result<Iterate> {
    let leftovers = point.leftovers(set, &step.is_active);
    if leftovers.iter().all(|&value| value == 0.0) {
        return Ok(point.clone());
    }
    let du = set.spread(&hessian.times(&set.sum_by_place(&leftovers))?);
    let change: Vec<f64> = leftovers.iter().map(|value| -value).collect();
    Ok(point.moved(&change, &du, 1.0))
}

fn next_stiffness(stiffness: f64, share: f64, is_serious: bool, iteration: usize) -> f64 {
    if is_serious && share == 1.0 {
        (stiffness * STIFFNESS_FACTOR).min(MAX_STIFFNESS)
    } else if !is_serious && share < SHORT_STEP {
        let floor = FLOOR_GROWTH.powf(iteration as f64);
        (stiffness / STIFFNESS_FACTOR).max(floor.min(stiffness))
    } else {
        stiffness
    }
}
