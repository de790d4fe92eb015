//! The entry point behind `simulate_sglig()`.

use extendr_api::prelude::*;
use sglig_core::run::memory;
use sglig_core::simulate::{simulate, Scenario, Structure};

use crate::call::{respond, supervise};
use crate::convert::{choice, count, number, Fields};

const STRUCTURES: [(&str, Structure); 5] = [
    ("two-class", Structure::TwoClass),
    ("bipartite", Structure::Bipartite),
    ("random", Structure::Random),
    ("blockwise", Structure::Blockwise),
    ("band", Structure::Band),
];

/// Data set number `replicate` on the graph that `seed` draws. Indices are counted from 1.
#[extendr]
fn simulate_data(scenario: Robj, seed: Robj, replicate: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let fields =
            Fields::new(&scenario, &["n", "p", "type", "nsignals", "covariance", "sigma"])?;
        let scenario = Scenario {
            structure: choice(fields.get("type"), &STRUCTURES)?,
            n: count(fields.get("n"))?,
            p: count(fields.get("p"))?,
            signals: count(fields.get("nsignals"))?,
            covariance: number(fields.get("covariance"))?,
            sigma: number(fields.get("sigma"))?,
        };
        let (seed, replicate) = (number(&seed)? as u64, count(&replicate)? as u32);
        let data =
            supervise(&threads, &poll, |monitor| simulate(&scenario, seed, replicate, monitor))?;
        let edges = &data.precision.edges;
        // R would jump out of this call if it could not allocate.
        memory::ensure_available(size_of_val(&data.x[..]) + size_of_val(&edges[..]))?;
        Ok(list!(
            x = data.x,
            y = data.y,
            beta = data.beta,
            signals = data.signals.iter().map(|&j| j as i32 + 1).collect_robj(),
            from = edges.iter().map(|&(i, _)| i as i32 + 1).collect_robj(),
            to = edges.iter().map(|&(_, j)| j as i32 + 1).collect_robj(),
            edge_value = data.precision.edge_value
        )
        .into())
    })
}

extendr_module! {
    mod simulate;
    fn simulate_data;
}
