//! The objective: its groups and their weights, its training data, and what counts as a solution.

pub mod certificate;
mod chance;
pub mod family;
pub mod groups;
pub mod latent;
pub mod penalty;
pub mod problem;
pub mod solving;
pub mod tau;
