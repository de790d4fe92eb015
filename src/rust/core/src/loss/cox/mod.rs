//! The Cox partial likelihood, in strata: half its deviance, divided by the total weight.

mod cohort;
mod intervals;
mod key;
mod nested;
mod spans;
mod tree;

pub use spans::Variances;

use self::cohort::Cohort;
use self::intervals::Intervals;
use self::nested::Nested;
use super::Loss;
use crate::run::error::require;
use crate::Result;

/// How events at the same time share their risk set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ties {
    /// The tied rows leave the risk set by equal fractions.
    Efron,
    /// Every tied event sees the whole risk set.
    Breslow,
}

/// Survival times, with one entry per row in each field.
#[derive(Debug, Clone, Copy)]
pub struct Survival<'a> {
    /// A row is at risk only after this time. Without it, every row is at risk from the first.
    pub start: Option<&'a [f64]>,
    /// The time of the event or of censoring.
    pub time: &'a [f64],
    /// 1 for an event and 0 for censoring.
    pub status: &'a [f64],
    /// Only rows of the same stratum are compared.
    pub strata: Option<&'a [i32]>,
    /// Non-negative weights, on any scale.
    pub weights: Option<&'a [f64]>,
}

impl Survival<'_> {
    /// Checks that the fields agree.
    pub fn validate(&self) -> Result<()> {
        let lengths = [self.start, Some(self.status), self.weights].map(|v| v.map(<[f64]>::len));
        let mut lengths = lengths.into_iter().chain([self.strata.map(<[i32]>::len)]).flatten();
        require(lengths.all(|len| len == self.time.len()), "The lengths differ from `nrow(x)`.")?;
        let ordered = self.start.unwrap_or_default().iter().zip(self.time).all(|(a, b)| a < b);
        require(ordered, "Each row's start time must come before its stop time.")
    }

    /// The stratum of row `k`.
    pub fn stratum(&self, k: usize) -> i32 {
        self.strata.map_or(0, |strata| strata[k])
    }

    /// The weight of row `k`.
    pub fn weight(&self, k: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[k])
    }

    /// The loss on some `rows` of positive weight.
    pub fn loss(&self, rows: &[usize], ties: Ties) -> Box<dyn Loss> {
        let cohort = Cohort::new(self, rows, ties);
        match self.start {
            Some(start) => Box::new(Intervals::new(cohort, |k| start[rows[k]])),
            None => Box::new(Nested(cohort)),
        }
    }

    /// For each row, the logarithm of the hazard that a link of 0 gathers in the row's stratum, up
    /// to and including its time. Every weight must be positive.
    pub fn log_baseline_hazards(&self, ties: Ties, link: &[f64]) -> Result<Vec<f64>> {
        self.validate()?;
        require(link.len() == self.time.len(), "The lengths differ from `nrow(x)`.")?;
        let cohort = Cohort::new(self, &Vec::from_iter(0..link.len()), ties);
        Ok(match self.start {
            Some(start) => Intervals::new(cohort, |k| start[k]).log_baseline_hazards(link),
            None => Nested(cohort).log_baseline_hazards(link),
        })
    }
}
