//! Linear algebra: vector kernels, dense matrices through faer, deletion from a Cholesky factor,
//! conjugate gradients, and extreme eigenvalues.

mod conjugate_gradients;
mod deletion;
pub mod dense;
pub mod elementwise;
pub mod lanczos;
mod vector;

pub use conjugate_gradients::conjugate_gradients;
pub use deletion::delete_from_cholesky;
pub use vector::{
    add_combination, add_scaled, difference, dot, dot_shifted, dots, for_each_marked, max_abs,
    norm, sum, sum_by, towards, vectorised,
};
