//! The cell parser against a slow one that works on whole lines.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sglig_core::run::monitor::Monitor;
use sglig_core::table::{count_lines, split, Passed, Request};

fn read(text: &str, separator: char) -> (Vec<Vec<String>>, Passed) {
    let separator = separator as u8;
    let request = Request { separator, comment: None, skip: 0, limit: usize::MAX, columns: None };
    let table = split(text.as_bytes(), &request, &Monitor::default()).unwrap();
    let mut cells = table.cells.iter().map(|&cell| table.text[cell as usize].clone());
    let rows = table.widths.iter().map(|&width| cells.by_ref().take(width as usize).collect());
    (rows.collect(), table.passed)
}

/// The rows of a text without quotes.
fn plain_rows(lines: &[&str], separator: char) -> Vec<Vec<String>> {
    let is_comment = |line: &str| line == "#" || line.starts_with("# ") || line.starts_with("##");
    let mut rows = Vec::new();
    for line in lines.iter().filter(|line| !is_comment(line)) {
        let mut row: Vec<String> = line
            .split(|c| c == separator || (separator == ' ' && c == '\t'))
            .filter(|cell| separator != ' ' || !cell.is_empty())
            .map(|cell| cell.trim_matches([' ', '\t', '\u{a0}']).to_string())
            .collect();
        while row.last().is_some_and(String::is_empty) {
            row.pop();
        }
        rows.extend((!row.is_empty()).then_some(row));
    }
    rows
}

fn check(text: &str, separator: char) {
    let (rows, passed) = read(text, separator);
    let unix = text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n");
    let unix = unix.replace('\r', "\n");
    let lines: Vec<&str> = unix.lines().collect();
    assert_eq!(count_lines(text.as_bytes()), lines.len());
    assert_eq!(rows.len() + passed.comments + passed.blank + passed.continued, lines.len());
    if !unix.contains(['"', '\u{feff}', '\x1a']) {
        assert_eq!(rows, plain_rows(&lines, separator));
    }
}

fn separators() -> impl Strategy<Value = char> {
    prop::sample::select(vec!['\t', ',', ';', ' '])
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn plain_text_is_cut_at_its_separators(
        text in "[ab#é\u{a0},; \t\r\n]{0,300}", separator in separators()
    ) {
        check(&text, separator);
    }

    #[test]
    fn every_line_is_counted_once(
        text in "[a#\"\u{feff}\x1a, \t\r\n]{0,60}", separator in separators()
    ) {
        check(&text, separator);
    }

    #[test]
    fn quoted_cells_come_back(
        rows in prop::collection::vec(prop::collection::vec("[a\"#][a\", \r\n]{0,9}a", 1..4), 0..6)
    ) {
        let quote = |cell: &String| format!("\"{}\"", cell.replace('"', "\"\""));
        let line = |row: &Vec<String>| row.iter().map(quote).collect::<Vec<_>>().join(",") + "\r\n";
        prop_assert_eq!(read(&rows.iter().map(line).collect::<String>(), ',').0, rows);
    }
}
