//! The boundary between R and the numerical core: it converts values and polls for interrupts.

// `extendr_module!` generates public functions without documentation.
#![allow(missing_docs)]

use extendr_api::prelude::*;

mod assess;
mod call;
mod columns;
mod convert;
mod file;
mod fit;
mod graph;
mod inference;
mod simulate;
mod table;
mod theory;

extendr_module! {
    mod sglig;
    use assess;
    use columns;
    use file;
    use fit;
    use graph;
    use inference;
    use simulate;
    use table;
    use theory;
}
