//! Regression under a latent sparse group penalty, certified by a duality gap.
//!
//! With each `V_i` supported on group `i` and `beta = sum_i V_i`, the crate minimises
//!
//! ```text
//! loss(b0 + X beta) + lambda * sum_i (A_i ||V_i||_2 + B_i ||V_i||_1)
//! ```
//!
//! [`job::run_jobs`] is the way in. The crate knows nothing of R.

pub mod certificate;
pub mod design;
pub mod dppa;
pub mod error;
pub mod freedom;
pub mod graph;
pub mod groups;
pub mod job;
pub mod lanczos;
pub mod latent;
pub mod linalg;
pub mod loss;
pub mod memory;
pub mod monitor;
pub mod path;
pub mod penalty;
pub mod problem;
pub mod score;
pub mod simulate;
pub mod smooth;
pub mod solver;
pub mod tau;
pub mod theory;

pub use error::{Error, Result};
