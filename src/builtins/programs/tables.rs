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
        let skip = call.option("skip").map_or(Ok(0), Argument::count)?;
        let format = table::Format {
            separator: character(call, "separator", ",;\t| ")?,
            decimal: character(call, "decimal", ".,")?,
            skip,
        };

        let name = call[0].string()?;
        let script = Path::new(&call.frame.source().name);
        let beside = script.with_file_name("").join(name);
        let path = if Path::new(name).exists() {
            Path::new(name)
        } else {
            &beside
        };
        let bytes = std::fs::read(path)
            .map_err(|error| call[0].error(format!("cannot read {name}: {error}")))?;

        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let error = call[0].error(format!("{name} is a workbook, and no text"));
            return Err(error.with_help("save the sheet as CSV"));
        }

        let rows = table::parse(&dmod_lang::decode(&bytes), format).map_err(|fault| {
            let message = match fault.line {
                Some(line) => format!("{name}, line {line}: {}", fault.cause),
                None => format!("{name}: {}", fault.cause),
            };
            Error::new(message).with_help(fault.help).at(call[0].span)
        })?;
        Ok(rows.into_iter().map(Value::from_iter).collect())
    }
);

/// An option that is one of the allowed characters.
fn character(call: &Call, name: &str, allowed: &str) -> Result<Option<char>> {
    let Some(given) = call.option(name) else {
        return Ok(None);
    };
    if let Ok(mark) = given.string().unwrap_or_default().parse::<char>()
        && allowed.contains(mark)
    {
        return Ok(Some(mark));
    }

    let quoted = |mark: char| format!("{:?}", mark.to_string());
    let choices: Vec<String> = allowed.chars().map(quoted).collect();
    Err(given.wrong(&format!("one of {} as the {name}", choices.join(", "))))
}
