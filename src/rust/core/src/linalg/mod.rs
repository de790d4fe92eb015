//! Linear algebra: vector kernels, dense matrices through faer, and conjugate gradients.

mod conjugate_gradients;
pub mod dense;
mod vector;

pub use conjugate_gradients::conjugate_gradients;
pub use vector::{add_scaled, add_scaled_shifted, dot, dot_shifted, max_abs, norm, sum};
