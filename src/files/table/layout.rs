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

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }
}

/// The rarest separator that stands outside quotes in the last lines, which are rows of numbers and
/// not titles.
fn find_separator(text: &str) -> char {
    let lines = text
        .lines()
        .rev()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let bare: Vec<String> = lines
        .take(5)
        .map(|line| line.split('"').step_by(2).collect())
        .collect();
    let is_common = |mark: &char| {
        2 * bare
            .iter()
            .filter(|line| line.trim_matches(' ').contains(*mark))
            .count()
            > bare.len()
    };
    let is_in_last = |mark: &char| {
        bare.first()
            .is_some_and(|line| line.trim_matches(' ').contains(*mark))
    };
    let is_spaced = bare.first().is_some_and(|line| {
        line.contains(' ') && line.split_whitespace().all(is_number) && !line.contains(", ")
    });
    let marks = ['\t', ';', '|', if is_spaced { ' ' } else { ',' }];
    marks
        .into_iter()
        .find(is_common)
        .or_else(|| marks.into_iter().find(is_in_last))
        .unwrap_or(',')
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
        let (line, byte) = record.position().map_or((1, 0), |position| {
            (position.line() as usize, position.byte() as usize)
        });
        let line = line
            + text
                .bytes()
                .skip(byte)
                .take_while(|&byte| byte == b'\n')
                .count();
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
        rows[k].cells.len() == 1
            && rows
                .get(k + 1)
                .is_some_and(|next| next.cells.len() > 1 && is_header(next))
    };
    let first = (0..rows.len())
        .find(|&k| is_numeric(&rows[k]) && !is_title(k))
        .unwrap_or(rows.len());
    let lone_title = |row: &Row| {
        row.cells.len() == 1 && rows.get(first).is_some_and(|first| first.cells.len() > 1)
    };
    match rows[..first]
        .iter()
        .rposition(|row| is_header(row) || lone_title(row))
        .map_or(0, |header| header + 1)
    {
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
    let is_odd = |row: &Row| {
        row.cells
            .get(1)
            .is_none_or(|cell| cell.len() > 1 && cell.starts_with('0'))
    };
    match rows.iter().find(|row| row.cells.len() == 2) {
        Some(row) if rows.iter().all(may_be_one) && (has_one_name || rows.iter().any(is_odd)) => {
            Err(row.fault(
                format!(
                    "{} is ambiguous: it can be two integers, or one number with a decimal comma",
                    row.cells.join(",")
                ),
                "say separator: \",\" for two columns, or decimal: \",\" for one",
            ))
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
    let help = "say decimal: \".\" or decimal: \",\"";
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
    let cause = |cell: &str| {
        format!("{cell} is ambiguous: its mark can be a decimal one, or group the thousands")
    };
    doubt.map_or(Ok(mark), |(row, cell)| Err(row.fault(cause(cell), help)))
}

pub fn parse(text: &str, format: Format) -> Result<Vec<Vec<Rational>>, Fault> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let declared = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("sep=")?.chars().next())
        .filter(char::is_ascii);
    let separator = format
        .separator
        .or(declared)
        .unwrap_or_else(|| match find_separator(&text) {
            ',' if format.decimal == Some(',') && !text.contains('"') => ';',
            found => found,
        });
    let rows = split(&text, separator, format.skip.max(declared.map_or(0, |_| 1)))?;
    let (headings, rows) = rows.split_at(count_headings(&rows)?);
    if separator == ',' && format.separator.or(declared).or(format.decimal).is_none() {
        check_commas(headings.last(), rows)?;
    }
    let decimal = format
        .decimal
        .map_or_else(|| find_decimal(rows, separator), Ok)?;
    let width = rows[0].cells.len();
    let columns: Vec<usize> = (0..width)
        .filter(|&k| {
            rows.iter()
                .any(|row| row.cells.get(k).is_some_and(|cell| !cell.is_empty()))
        })
        .collect();
    let read = |row: &Row| {
        checkpoint();
        let entry = |&column: &usize| {
            let cell = row.cells.get(column).map_or("", String::as_str);
            let shown: String = cell.chars().take(40).collect();
            let cause = if cell.is_empty() {
                "is empty".into()
            } else {
                format!("holds {shown:?}, which is not a number")
            };
            let help = match row.line == rows[0].line {
                true => format!(
                    "mend the cell; if the line is a header, say skip: {}",
                    row.line
                ),
                false => "mend the cell, or delete the row".into(),
            };
            number(cell, decimal)
                .ok_or_else(|| row.fault(format!("column {} {cause}", column + 1), help))
        };
        let entries = columns.iter().map(entry).collect::<Result<Vec<_>, _>>()?;
        let cause = || {
            format!(
                "there are {} columns, and line {} has {width}",
                row.cells.len(),
                rows[0].line
            )
        };
        (row.cells.len() <= width)
            .then_some(entries)
            .ok_or_else(|| row.fault(cause(), "give every row the same columns"))
    };
    rows.iter().map(read).collect()
}
