//! The entry points for reading delimited text.

use extendr_api::prelude::*;
use sglig_core::run::memory;
use sglig_core::table::{self, Passed, Request};
use sglig_core::{Error, Result};

use crate::call::{respond, supervise};
use crate::convert::{count, indices, optional, Fields};

/// The number of `lines` in a raw vector, and its `kind`: `"binary"` if it has a zero byte,
/// `"utf8"`, or `"other"` text.
#[extendr]
fn survey_text(bytes: Robj, _threads: Robj, _poll: Robj) -> Robj {
    respond(|| {
        let bytes = raw(&bytes)?;
        let text = if std::str::from_utf8(bytes).is_ok() { "utf8" } else { "other" };
        let kind = if bytes.contains(&0) { "binary" } else { text };
        Ok(list!(kind = kind, lines = table::count_lines(bytes) as i32).into())
    })
}

/// The `text`, `cells` (counted from 1) and `widths` of a raw vector without zero bytes, and the
/// counts of lines `passed`. `request` has `separator` (a byte), `skip`, `limit`, and perhaps
/// `comment` (a byte) and `columns` (counted from 1).
#[extendr]
fn split_table(bytes: Robj, request: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let keys = &["separator", "comment", "skip", "limit", "columns"];
        let (bytes, request) = (raw(&bytes)?, Fields::new(&request, keys)?);
        let columns = optional(request.get("columns"), indices)?;
        let request = Request {
            separator: count(request.get("separator"))? as u8,
            comment: optional(request.get("comment"), count)?.map(|byte| byte as u8),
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
        let Passed { comments, blank, continued } = table.passed;
        let passed =
            list!(comments = comments as i32, blank = blank as i32, continued = continued as i32);
        Ok(list!(text = text, cells = cells, widths = widths, passed = passed).into())
    })
}

fn raw(value: &Robj) -> Result<&[u8]> {
    value.as_raw_slice().ok_or_else(|| Error::Internal("expected a raw vector from R".into()))
}

extendr_module! {
    mod table;
    fn survey_text;
    fn split_table;
}
