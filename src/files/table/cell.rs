//! Numbers as spreadsheets write them.

use dmod_kernel::arith::Rational;
use num_bigint::BigInt;

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number in a cell, if it is one with this decimal mark. The other mark, or a space, may group
/// the thousands.
pub fn number(cell: &str, decimal: char) -> Option<Rational> {
    let (cell, percent) = match cell.strip_suffix('%') {
        Some(rest) => (rest.trim_end(), 2),
        None => (cell, 0),
    };
    let (cell, sign) = match cell.strip_prefix(['-', '−']) {
        Some(rest) => (rest, -1),
        None => (cell.strip_prefix('+').unwrap_or(cell), 1),
    };

    let (mantissa, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));

    let group_marks = ['.', ',', '\'', '\u{a0}', '\u{202f}'];
    let groups: Vec<&str> = whole.split(group_marks).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat() + fraction;
    if !is_digits(&digits) || (groups.len() > 1 && !is_grouped) {
        return None;
    }

    let exponent = i64::from(exponent.parse::<i16>().ok()?) - percent - fraction.len() as i64;
    let digits = digits.parse::<BigInt>().ok()? * BigInt::from(sign);
    let power = BigInt::from(10).pow(exponent.unsigned_abs() as u32);
    Some(if exponent < 0 {
        Rational::new(digits, power)
    } else {
        (digits * power).into()
    })
}

pub fn is_number(cell: &str) -> bool {
    number(cell, '.').is_some() || number(cell, ',').is_some()
}

/// Whether it can be the name of a column, and not a number that went wrong.
pub fn is_name(cell: &str) -> bool {
    let is_gap =
        ["na", "n/a", "nan", "null", "inf", "-", "?"].contains(&cell.to_lowercase().as_str());
    let is_formula_error = cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A");
    let unsigned = cell.trim_start_matches(['-', '+', '.']);
    !is_gap && !is_formula_error && !unsigned.starts_with(|c: char| c.is_ascii_digit())
}
