//! A store that R holds while it searches, and hands to each job.

use extendr_api::prelude::*;
use sglig_core::run::memo::Store;
use sglig_core::{Error, Result};

use crate::call::respond;

pub fn read_store(pointer: &Robj) -> Result<&Store> {
    let store = <&ExternalPtr<Store>>::try_from(pointer).and_then(ExternalPtr::try_addr);
    store.map_err(|cause| Error::Internal(cause.to_string()))
}

#[extendr]
fn new_store(_threads: Robj, _poll: Robj) -> Robj {
    respond(|| Ok(ExternalPtr::new(Store::default()).into()))
}

#[extendr]
fn clear_store(store: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| read_store(&store).map(Store::clear).map(Robj::from))
}

extendr_module! {
    mod store;
    fn new_store;
    fn clear_store;
}
