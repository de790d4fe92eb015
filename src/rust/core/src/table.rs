//! Cuts delimited text into cells, and numbers each distinct cell.
//!
//! A network file repeats a few thousand names millions of times, so the caller gets each name
//! once. Unlike a strict CSV parser, this one never lets a stray quote swallow the lines after it:
//! the databases do not quote, and their free text holds quotes.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::{Error, Result};

/// Which cells to read. Empty rows and comments (`# ...`) are never rows.
pub struct Request<'a> {
    /// The byte between cells. A space stands for any run of spaces and tabs.
    pub separator: u8,
    /// A byte that makes a comment of any line that starts with it.
    pub comment: Option<u8>,
    /// The number of rows to pass over.
    pub skip: usize,
    /// The most rows to read.
    pub limit: usize,
    /// The columns to keep, counted from 0, or `None` for every cell.
    pub columns: Option<&'a [usize]>,
}

/// The cells of a table, as positions in `text`.
pub struct Table {
    /// The distinct cells, without quotes or the spaces around them. The first is empty.
    pub text: Vec<String>,
    /// Row after row: one cell for each column that was asked for, or else `widths` cells.
    pub cells: Vec<u32>,
    /// The position of the last cell of each row that is not empty, counted from 1.
    pub widths: Vec<u32>,
    /// The lines that were passed on the way and start no row.
    pub passed: Passed,
}

/// Counts of the lines that start no row.
#[derive(Debug, Default, PartialEq)]
pub struct Passed {
    /// Comments.
    pub comments: usize,
    /// Lines whose cells are all empty.
    pub blank: usize,
    /// Lines that start inside a quoted cell.
    pub continued: usize,
}

/// Counts lines without regard to cells, as a check on whoever accounts for them.
pub fn count_lines(bytes: &[u8]) -> usize {
    let bytes = without_mark(bytes);
    line_ends(bytes) + usize::from(bytes.last().is_some_and(|&byte| !ends_line(byte)))
}

fn line_ends(bytes: &[u8]) -> usize {
    let Some((&first, later)) = bytes.split_first() else { return 0 };
    let is_end = |(&before, &byte): (&u8, &u8)| {
        u8::from((byte == b'\r') | (byte == b'\n') & (before != b'\r'))
    };
    // Sums that fit in a byte are vectorised.
    let blocks = bytes.chunks(128).zip(later.chunks(128));
    let sums = blocks.map(|(before, block)| before.iter().zip(block).map(is_end).sum::<u8>());
    usize::from(ends_line(first)) + sums.map(usize::from).sum::<usize>()
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// Reads text in UTF-8, whose lines may end in any of the three usual ways.
pub fn split(bytes: &[u8], request: &Request, monitor: &Monitor) -> Result<Table> {
    let (rest, passed) = (without_mark(bytes), Passed::default());
    let mut scanner = Scanner { rest, separator: request.separator, passed };
    let mut dictionary = Dictionary::default();
    dictionary.number(&[])?;
    let (mut cells, mut widths, mut row) = (Vec::new(), Vec::new(), Vec::new());
    let mut skip = request.skip;
    while !scanner.rest.is_empty() && widths.len() < request.limit {
        monitor.check()?;
        if scanner.pass_comment(request.comment) {
            continue;
        }
        scanner.read_row(&mut row)?;
        if row.is_empty() {
            scanner.passed.blank += 1;
            continue;
        }
        if skip > 0 {
            skip -= 1;
            continue;
        }
        let kept = request.columns.map_or(row.len(), <[usize]>::len);
        memory::reserve(&mut cells, kept)?;
        for place in 0..kept {
            let cell = row.get(request.columns.map_or(place, |columns| columns[place]));
            cells.push(cell.map_or(Ok(0), |cell| dictionary.number(cell))?);
        }
        memory::reserve(&mut widths, 1)?;
        widths.push(row.len() as u32);
    }
    Ok(Table { text: dictionary.into_text()?, cells, widths, passed: scanner.passed })
}

type Cell<'a> = Cow<'a, [u8]>;

/// The keys are copies, since look-ups into the far corners of a large file would miss the cache.
#[derive(Default)]
struct Dictionary {
    numbers: HashMap<Box<[u8]>, u32, BuildHasherDefault<WordHasher>>,
}

impl Dictionary {
    fn number(&mut self, cell: &[u8]) -> Result<u32> {
        if let Some(&number) = self.numbers.get(cell) {
            return Ok(number);
        }
        let number = self.numbers.len();
        self.numbers.try_reserve(1).map_err(|_| Error::OutOfMemory(number * size_of::<Cell>()))?;
        let mut copy = memory::with_capacity(cell.len())?;
        copy.extend_from_slice(cell);
        self.numbers.insert(copy.into(), number as u32);
        Ok(number as u32)
    }

    fn into_text(self) -> Result<Vec<String>> {
        let mut text = memory::filled(self.numbers.len(), String::new())?;
        memory::ensure_available(self.numbers.keys().map(|cell| cell.len() + 16).sum())?;
        for (cell, number) in self.numbers {
            text[number as usize] = String::from_utf8_lossy(&cell).into_owned();
        }
        Ok(text)
    }
}

/// One multiplication per eight bytes. The standard hasher would take most of the reading time.
#[derive(Default)]
struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        let mut rest = bytes;
        while let Some((word, later)) = rest.split_first_chunk() {
            self.write_u64(u64::from_le_bytes(*word));
            rest = later;
        }
        self.write_u64(rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

struct Scanner<'a> {
    rest: &'a [u8],
    separator: u8,
    passed: Passed,
}

impl<'a> Scanner<'a> {
    fn pass_comment(&mut self, mark: Option<u8>) -> bool {
        let is_comment = matches!(self.rest, [b'#'] | [b'#', b' ' | b'#' | b'\r' | b'\n', ..])
            || self.rest.first() == mark.as_ref();
        if is_comment {
            let end = self.rest.iter().position(|&byte| ends_line(byte));
            self.rest = &self.rest[end.unwrap_or(self.rest.len())..];
            self.pass_boundary();
            self.passed.comments += 1;
        }
        is_comment
    }

    /// Passes the separator or the line end after a cell, and says whether the row goes on.
    fn pass_boundary(&mut self) -> bool {
        let goes_on = self.rest.first().is_some_and(|&byte| !ends_line(byte));
        self.rest = match self.rest {
            [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest @ [] => rest,
        };
        goes_on
    }

    /// Reads up to the end of a line, leaving out the empty cells at its end.
    fn read_row(&mut self, row: &mut Vec<Cell<'a>>) -> Result<()> {
        row.clear();
        loop {
            self.rest = self.after_padding(self.rest);
            memory::reserve(row, 1)?;
            row.push(self.quoted_cell().unwrap_or_else(|| self.plain_cell()));
            if !self.pass_boundary() {
                break;
            }
        }
        while row.last().is_some_and(|cell| cell.is_empty()) {
            row.pop();
        }
        Ok(())
    }

    fn plain_cell(&mut self) -> Cell<'a> {
        let mut end = 0;
        loop {
            end += ordinary_bytes(&self.rest[end..], self.separator);
            if self.rest.get(end).is_none_or(|&byte| self.ends_cell(byte)) {
                break;
            }
            end += 1;
        }
        let (cell, rest) = self.rest.split_at(end);
        self.rest = rest;
        Cow::Borrowed(trim(cell))
    }

    /// A quote opens a cell only if the quote that closes it also ends the cell.
    fn quoted_cell(&mut self) -> Option<Cell<'a>> {
        let inside = self.rest.strip_prefix(b"\"")?;
        let (mut end, mut doubled) = (0, false);
        loop {
            end += inside[end..].iter().position(|&byte| byte == b'"')?;
            if inside.get(end + 1) != Some(&b'"') {
                break;
            }
            (end, doubled) = (end + 2, true);
        }
        let (cell, mut rest) = (&inside[..end], &inside[end + 1..]);
        if self.separator != b' ' {
            rest = self.after_padding(rest);
        }
        // Two stray quotes on different lines would otherwise enclose the rows between them.
        let wraps = cell.iter().any(|&byte| ends_line(byte));
        let spans_rows =
            wraps && matches!(self.separator, b'\t' | b' ') && cell.contains(&self.separator);
        if spans_rows || rest.first().is_some_and(|&byte| !self.ends_cell(byte)) {
            return None;
        }
        self.rest = rest;
        if wraps {
            self.passed.continued += line_ends(cell);
        }
        Some(if doubled { Cow::Owned(undouble_quotes(trim(cell))) } else { trim(cell).into() })
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || ends_line(byte) || (byte == b'\t' && self.separator == b' ')
    }

    fn after_padding(&self, bytes: &'a [u8]) -> &'a [u8] {
        let is_padding = |&&byte: &&u8| byte == b' ' || (byte == b'\t' && self.separator != b'\t');
        &bytes[bytes.iter().take_while(is_padding).count()..]
    }
}

/// Counts leading bytes that are neither the separator nor a control character, eight at a time.
/// It may stop short of the last few.
fn ordinary_bytes(bytes: &[u8], separator: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    // The lowest bit that this sets is the top bit of the first byte below the bound.
    let below = |word: u64, bound: u64| word.wrapping_sub(ONES * bound) & !word & (ONES << 7);
    let mut count = 0;
    while let Some(word) = bytes[count..].first_chunk() {
        let word = u64::from_le_bytes(*word);
        let found = below(word, 0x20) | below(word ^ (ONES * u64::from(separator)), 1);
        if found != 0 {
            return count + found.trailing_zeros() as usize / 8;
        }
        count += 8;
    }
    count
}

fn ends_line(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Strips spaces, no-break spaces, byte order marks and the Ctrl-Z that ends a DOS file.
fn trim(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell {
            [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t' | 0x1a] => rest,
            [0xc2, 0xa0, rest @ ..] | [rest @ .., 0xc2, 0xa0] => rest,
            [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            _ => return cell,
        }
    }
}

fn undouble_quotes(cell: &[u8]) -> Vec<u8> {
    let mut opens_pair = false;
    let is_kept = |&byte: &u8| {
        opens_pair = byte == b'"' && !opens_pair;
        byte != b'"' || opens_pair
    };
    cell.iter().copied().filter(is_kept).collect()
}
