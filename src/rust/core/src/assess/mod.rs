//! Judging a fit: held-out scores, intervals, degrees of freedom, and the error bound's input.

pub mod cv_plus;
pub mod freedom;
pub mod score;
pub mod theory;
