//! FISTA's momentum.

use crate::linalg::norm;
use crate::run::memory;
use crate::Result;

/// A step of this share of the numbers that it is computed from is their rounding error.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The iterate, and the extrapolated point at which the next gradient is taken.
///
/// The momentum is dropped whenever it points against the step (O'Donoghue and Candes' restart).
/// That leaves the fixed points as they are, and reaches them in far fewer iterations.
pub(super) struct Fista {
    iterate: Vec<f64>,
    probe: Vec<f64>,
    t: f64,
}

impl Fista {
    /// Starts at zero.
    pub(super) fn new(len: usize) -> Result<Self> {
        Ok(Self { iterate: memory::filled(len, 0.0)?, probe: memory::filled(len, 0.0)?, t: 1.0 })
    }

    /// Starts at `point`.
    pub(super) fn at(point: Vec<f64>) -> Self {
        Self { probe: point.clone(), iterate: point, t: 1.0 }
    }

    /// The paper's beta^m.
    pub(super) fn iterate(&self) -> &[f64] {
        &self.iterate
    }

    /// The paper's Z^m.
    pub(super) fn probe(&self) -> &[f64] {
        &self.probe
    }

    /// Goes back to zero.
    pub(super) fn clear(&mut self) {
        self.iterate.fill(0.0);
        self.restart();
    }

    /// Keeps the iterate and drops the momentum.
    pub(super) fn restart(&mut self) {
        self.probe.copy_from_slice(&self.iterate);
        self.t = 1.0;
    }

    /// Whether a `step` of this length is more than rounding. `first_step` is the length of the
    /// gradient step from zero.
    pub(super) fn is_moving(&self, step: f64, first_step: f64) -> bool {
        step > ROUNDING * (norm(&self.iterate) + first_step)
    }

    /// Takes `next`, the result of a proximal step from the probe, and returns that step's length.
    pub(super) fn advance(&mut self, next: &[f64]) -> f64 {
        let (mut squared_length, mut agreement) = (0.0, 0.0);
        for ((next, probe), iterate) in next.iter().zip(&self.probe).zip(&self.iterate) {
            squared_length += (next - probe) * (next - probe);
            agreement += (next - probe) * (next - iterate);
        }
        if agreement < 0.0 {
            self.t = 1.0;
        }
        let t = 0.5 + (0.25 + self.t * self.t).sqrt();
        let momentum = (self.t - 1.0) / t;
        self.t = t;
        for ((next, probe), iterate) in next.iter().zip(&mut self.probe).zip(&mut self.iterate) {
            *probe = next + momentum * (next - *iterate);
            *iterate = *next;
        }
        f64::sqrt(squared_length)
    }
}
