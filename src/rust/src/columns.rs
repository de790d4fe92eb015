//! The entry point by which R shares the core's definition of a constant column.

use extendr_api::prelude::*;
use sglig_core::design::is_constant;

use crate::call::respond;
use crate::convert::doubles;

/// For each column, given its `low`est and `high`est value, whether it is constant.
#[extendr]
fn constant_ranges(low: Robj, high: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| {
        let ranges = doubles(&low)?.iter().zip(doubles(&high)?);
        Ok(ranges.map(|(&low, &high)| is_constant(&[low, high])).collect::<Vec<bool>>().into())
    })
}

extendr_module! {
    mod columns;
    fn constant_ranges;
}
