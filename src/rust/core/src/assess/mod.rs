//! Judging a fit: held-out scores and intervals, degrees of freedom, and the input to the error bound.

pub mod cv_plus;
pub mod freedom;
pub mod score;
pub mod theory;
