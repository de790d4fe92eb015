//! What all work needs to run safely: errors, allocation that can fail, threads and interrupts,
//! and results that are kept between jobs.

pub mod error;
pub mod memo;
pub mod memory;
pub mod monitor;
