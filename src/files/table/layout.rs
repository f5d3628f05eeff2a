//! Finds the separator, the first row of numbers and the decimal mark of a table. What is ambiguous
//! is refused.

use dmod_kernel::arith::Rational;
use dmod_kernel::control::checkpoint;

use super::cell::{is_name, is_number, number};

/// What the user has said about a file.
#[derive(Clone, Copy, Default)]
pub struct Format {
    pub separator: Option<char>,
    pub decimal: Option<char>,
    pub skip: usize,
}

#[derive(Debug)]
pub struct Fault {
    pub line: Option<usize>,
    pub cause: String,
    pub help: String,
}

/// A line that is not blank, without the empty cells at its end.
struct Row {
    line: usize,
    cells: Vec<String>,
    /// With those cells.
    written_width: usize,
}

impl Row {
    fn fault(&self, cause: String, help: impl Into<String>) -> Fault {
        Fault {
            line: Some(self.line),
            cause,
            help: help.into(),
        }
    }

    /// Empty past the end.
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        let cells = self.cells.iter().map(String::as_str);
        cells.filter(|cell| !cell.is_empty())
    }
}

/// The rarest separator that stands outside quotes in the last lines, which are rows of numbers and
/// not titles.
fn find_separator(text: &str) -> char {
    let has_digit = |line: &&str| line.contains(|c: char| c.is_ascii_digit());
    let outside_quotes = |line: &str| line.split('"').step_by(2).collect();
    let last_lines = text.lines().rev().filter(has_digit).take(5);
    let bare: Vec<String> = last_lines.map(outside_quotes).collect();

    let has = |line: &str, mark: &char| line.trim_matches(' ').contains(*mark);
    let is_common = |mark: &char| 2 * bare.iter().filter(|l| has(l, mark)).count() > bare.len();
    let is_in_last = |mark: &char| bare.first().is_some_and(|line| has(line, mark));
    let is_spaced = bare.first().is_some_and(|line| {
        line.contains(' ') && line.split_whitespace().all(is_number) && !line.contains(", ")
    });

    let marks = ['\t', ';', '|', if is_spaced { ' ' } else { ',' }];
    let common = marks.into_iter().find(is_common);
    common.or(marks.into_iter().find(is_in_last)).unwrap_or(',')
}

fn split(text: &str, separator: char, skip: usize) -> Result<Vec<Row>, Fault> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator as u8)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        checkpoint();
        let record = record.map_err(|error| Fault {
            line: None,
            cause: error.to_string(),
            help: "save it as CSV".into(),
        })?;
        // The position is that of the empty lines before the record.
        let (line, byte) = match record.position() {
            Some(position) => (position.line() as usize, position.byte() as usize),
            None => (1, 0),
        };
        let empty_lines = text.bytes().skip(byte).take_while(|&byte| byte == b'\n');
        let line = line + empty_lines.count();

        let mut cells: Vec<String> = record.iter().map(|cell| cell.trim().to_owned()).collect();
        cells.retain(|cell| separator != ' ' || !cell.is_empty());
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if line > skip && !cells.is_empty() {
            rows.push(Row {
                line,
                cells,
                written_width: record.len(),
            });
        }
    }
    Ok(rows)
}

/// The number of rows above the numbers: a header, and whatever stands above that.
fn count_headings(rows: &[Row]) -> Result<usize, Fault> {
    let is_numeric = |row: &Row| row.filled().all(is_number);
    let is_header = |row: &Row| row.filled().all(is_name);
    // A year alone is a title, if the next line is a header with more columns.
    let is_title = |k: usize| {
        let is_wide_header = |next: &Row| next.cells.len() > 1 && is_header(next);
        rows[k].cells.len() == 1 && rows.get(k + 1).is_some_and(is_wide_header)
    };
    let first = (0..rows.len()).find(|&k| is_numeric(&rows[k]) && !is_title(k));
    let first = first.unwrap_or(rows.len());

    let has_columns = rows.get(first).is_some_and(|first| first.cells.len() > 1);
    let is_heading = |row: &Row| is_header(row) || (has_columns && row.cells.len() == 1);
    let last_heading = rows[..first].iter().rposition(is_heading);
    match last_heading.map_or(0, |last| last + 1) {
        count if count < rows.len() => Ok(count),
        _ => Err(Fault {
            line: None,
            cause: "there is no row of numbers".into(),
            help: "check the file, and `separator:`".into(),
        }),
    }
}

/// Refuses commas that may part two integers, or be the decimal commas of one column.
fn check_commas(above: Option<&Row>, rows: &[Row]) -> Result<(), Fault> {
    let may_be_one = |row: &Row| {
        row.cells.len() <= 2
            && number(&row.cells.join(","), ',').is_some()
            && !row.cells.concat().contains('.')
    };
    let has_one_name =
        above.is_some_and(|above| above.written_width == 1 && above.line + 1 == rows[0].line);
    let is_odd = |row: &Row| match row.cells.get(1) {
        Some(cell) => cell.len() > 1 && cell.starts_with('0'),
        None => true,
    };

    match rows.iter().find(|row| row.cells.len() == 2) {
        Some(row) if rows.iter().all(may_be_one) && (has_one_name || rows.iter().any(is_odd)) => {
            let text = row.cells.join(",");
            let cause = format!(
                "{text} is ambiguous: it can be two integers, or one number with a decimal comma"
            );
            let help = "say separator: \",\" for two columns, or decimal: \",\" for one";
            Err(row.fault(cause, help))
        }
        _ => Ok(()),
    }
}

/// The mark with which all cells are numbers. A cell such as 1,234 is one with either, so it needs
/// the others to tell.
fn find_decimal(rows: &[Row], separator: char) -> Result<char, Fault> {
    let cells = || {
        rows.iter()
            .flat_map(|row| row.filled().map(move |cell| (row, cell)))
    };
    let needs = |mark: char, other: char| {
        cells().find(|(_, cell)| {
            cell.contains(['.', ','])
                && number(cell, other).is_none()
                && number(cell, mark).is_some()
        })
    };
    let unclear = |mark: char| {
        cells().find(|(_, cell)| {
            cell.contains(mark) && number(cell, '.').is_some() && number(cell, ',').is_some()
        })
    };
    let is_grouping_seen = || cells().any(|(_, cell)| cell.contains('.') && cell.contains(','));

    let (mark, doubt) = match (needs('.', ','), needs(',', '.')) {
        (Some(a), Some(b)) => {
            let [(first, one), (row, other)] = if a.0.line <= b.0.line { [a, b] } else { [b, a] };
            let cause = format!(
                "{other} has another decimal mark than {one} in line {}",
                first.line
            );
            return Err(row.fault(cause, "write all numbers with the same mark"));
        }
        (Some(_), None) => (
            '.',
            unclear(',').filter(|_| separator != ',' && !is_grouping_seen()),
        ),
        (None, Some(_)) => (',', unclear('.').filter(|_| !is_grouping_seen())),
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        (None, None) if separator == ';' => (',', unclear('.')),
        (None, None) => ('.', unclear(',')),
    };

    let Some((row, cell)) = doubt else {
        return Ok(mark);
    };
    let cause =
        format!("{cell} is ambiguous: its mark can be a decimal one, or group the thousands");
    Err(row.fault(cause, "say decimal: \".\" or decimal: \",\""))
}

pub fn parse(text: &str, format: Format) -> Result<Vec<Vec<Rational>>, Fault> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let declared = text
        .strip_prefix("sep=")
        .and_then(|rest| rest.chars().next());
    let declared = declared.filter(|mark| mark.is_ascii() && *mark != '\n');
    let given = format.separator.or(declared);
    let separator = given.unwrap_or_else(|| match find_separator(&text) {
        ',' if format.decimal == Some(',') && !text.contains('"') => ';',
        found => found,
    });

    let skip = format.skip.max(usize::from(declared.is_some()));
    let rows = split(&text, separator, skip)?;
    let (headings, rows) = rows.split_at(count_headings(&rows)?);
    if separator == ',' && given.is_none() && format.decimal.is_none() {
        check_commas(headings.last(), rows)?;
    }
    let decimal = match format.decimal {
        Some(mark) => mark,
        None => find_decimal(rows, separator)?,
    };

    let first = &rows[0];
    let is_used = |&column: &usize| rows.iter().any(|row| !row.cell(column).is_empty());
    let columns: Vec<usize> = (0..first.cells.len()).filter(is_used).collect();
    let read = |row| numbers_in(row, first, &columns, decimal);
    rows.iter().map(read).collect()
}

/// The numbers in these columns of a row, which may be no wider than the first.
fn numbers_in(
    row: &Row,
    first: &Row,
    columns: &[usize],
    decimal: char,
) -> Result<Vec<Rational>, Fault> {
    checkpoint();
    let mut numbers = Vec::new();
    for &column in columns {
        let found = number(row.cell(column), decimal);
        numbers.push(found.ok_or_else(|| no_number(row, column, row.line == first.line))?);
    }

    let (count, width) = (row.cells.len(), first.cells.len());
    if count > width {
        let line = first.line;
        let cause = format!("there are {count} columns, and line {line} has {width}");
        return Err(row.fault(cause, "give every row the same columns"));
    }
    Ok(numbers)
}

fn no_number(row: &Row, column: usize, may_be_header: bool) -> Fault {
    let shown: String = row.cell(column).chars().take(40).collect();
    let state = match shown.is_empty() {
        true => "is empty".into(),
        false => format!("holds {shown:?}, which is not a number"),
    };

    let line = row.line;
    let help = match may_be_header {
        true => format!("mend the cell; if the line is a header, say skip: {line}"),
        false => "mend the cell, or delete the row".into(),
    };
    row.fault(format!("column {} {state}", column + 1), help)
}
