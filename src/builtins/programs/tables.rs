//! Tables of numbers, as spreadsheets save them.

use std::path::Path;

use crate::builtins::prelude::*;
use crate::files::table;

builtins!(
    /// read_table(path, separator:, decimal:, skip: 0)
    /// The rows of numbers in a CSV or TSV file, which is looked for in the working folder and then
    /// beside the script. A title, a header and blank rows are passed over, and the encoding, the
    /// separator and the decimal mark are recognized. Where a file is ambiguous, the options settle
    /// it; `skip:` is a number of lines.
    ///     fn column(path, k) = [row[k] for row in read_table(path)]
    fn read_table(call: &Call) -> Result<Value> {
        let character = |name: &str, allowed: &str| {
            let read = |given: &Argument| {
                let found = allowed
                    .chars()
                    .find(|mark| given.string().is_ok_and(|text| text == mark.to_string()));
                let choices: Vec<String> = allowed
                    .chars()
                    .map(|mark| format!("{:?}", mark.to_string()))
                    .collect();
                found.ok_or_else(|| {
                    given.wrong(&format!("one of {} as the {name}", choices.join(", ")))
                })
            };
            call.option(name).map(read).transpose()
        };
        let skip = call.option("skip").map_or(Ok(0), Argument::count)?;
        let format = table::Format {
            separator: character("separator", ",;\t| ")?,
            decimal: character("decimal", ".,")?,
            skip,
        };
        let name = call[0].string()?;
        let beside = Path::new(&call.frame.source().name)
            .with_file_name("")
            .join(name);
        let path = if Path::new(name).exists() {
            Path::new(name)
        } else {
            &beside
        };
        let bytes = std::fs::read(path)
            .map_err(|error| call[0].error(format!("cannot read {name}: {error}")))?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(call[0]
                .error(format!("{name} is a workbook, and no text"))
                .with_help("save the sheet as CSV"));
        }
        let rows = table::parse(&dmod_lang::decode(&bytes), format).map_err(|fault| {
            let place = fault
                .line
                .map_or_else(|| name.to_owned(), |line| format!("{name}, line {line}"));
            Error::new(format!("{place}: {}", fault.cause))
                .with_help(fault.help)
                .at(call[0].span)
        })?;
        Ok(rows.into_iter().map(Value::from_iter).collect())
    }
);
