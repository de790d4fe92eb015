//! The entry points for reading delimited text.

use extendr_api::prelude::*;
use sglig_core::run::memory;
use sglig_core::table::{self, Request};
use sglig_core::{Error, Result};

use crate::call::{respond, supervise};
use crate::convert::{count, indices, optional, Fields};

/// What a raw vector holds: `"binary"` if it has a zero byte, `"utf8"`, or `"other"` text.
#[extendr]
fn text_kind(bytes: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| {
        let bytes = raw(&bytes)?;
        let text = if std::str::from_utf8(bytes).is_ok() { "utf8" } else { "other" };
        Ok(if bytes.contains(&0) { "binary" } else { text }.into())
    })
}

/// The `text`, `cells` (counted from 1) and `widths` of a raw vector without zero bytes. `request`
/// has `separator` (a byte), `skip`, `limit` and perhaps `columns` (counted from 1).
#[extendr]
fn split_table(bytes: Robj, request: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let keys = &["separator", "skip", "limit", "columns"];
        let (bytes, request) = (raw(&bytes)?, Fields::new(&request, keys)?);
        let columns = optional(request.get("columns"), indices)?;
        let request = Request {
            separator: count(request.get("separator"))? as u8,
            skip: count(request.get("skip"))?,
            limit: count(request.get("limit"))?,
            columns: columns.as_deref(),
        };
        let table = supervise(&threads, &poll, |monitor| table::split(bytes, &request, monitor))?;
        // R would jump out of this call if it could not allocate.
        let text_size: usize = table.text.iter().map(|cell| cell.len() + 80).sum();
        memory::ensure_available(text_size + 4 * (table.cells.len() + table.widths.len()))?;
        let text: Strings = table.text.iter().collect();
        let cells = table.cells.iter().map(|&cell| cell as i32 + 1).collect_robj();
        let widths = table.widths.iter().map(|&width| width as i32).collect_robj();
        Ok(list!(text = text, cells = cells, widths = widths).into())
    })
}

fn raw(value: &Robj) -> Result<&[u8]> {
    value.as_raw_slice().ok_or_else(|| Error::Internal("expected a raw vector from R".into()))
}

extendr_module! {
    mod table;
    fn text_kind;
    fn split_table;
}
