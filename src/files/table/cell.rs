//! Numbers as spreadsheets write them.

use dmod_kernel::arith::Rational;
use num_bigint::BigInt;

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number in a cell, if it is one with this decimal mark. The other mark, or a space, may group
/// the thousands.
pub fn number(cell: &str, decimal: char) -> Option<Rational> {
    let (cell, percent) = cell
        .strip_suffix('%')
        .map_or((cell, 0), |rest| (rest.trim_end(), 2));
    let (cell, sign) = cell
        .strip_prefix(['-', '−'])
        .map_or((cell.strip_prefix('+').unwrap_or(cell), 1), |rest| {
            (rest, -1)
        });
    let (mantissa, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole
        .split(['.', ',', '\'', '\u{a0}', '\u{202f}'])
        .collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat() + fraction;
    if !is_digits(&digits) || (groups.len() > 1 && !is_grouped) {
        return None;
    }
    let exponent = i64::from(exponent.parse::<i16>().ok()?) - percent - fraction.len() as i64;
    let (digits, power) = (
        digits.parse::<BigInt>().ok()? * BigInt::from(sign),
        BigInt::from(10).pow(exponent.unsigned_abs() as u32),
    );
    Some(if exponent < 0 {
        Rational::new(digits, power)
    } else {
        (digits * power).into()
    })
}

pub fn is_number(cell: &str) -> bool {
    ['.', ',']
        .into_iter()
        .any(|decimal| number(cell, decimal).is_some())
}

/// Whether it can be the name of a column, and not a number that went wrong.
pub fn is_name(cell: &str) -> bool {
    let is_gap =
        ["na", "n/a", "nan", "null", "inf", "-", "?"].contains(&cell.to_lowercase().as_str());
    let is_formula_error = cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A");
    !is_gap
        && !is_formula_error
        && !cell
            .trim_start_matches(['-', '+', '.'])
            .starts_with(|c: char| c.is_ascii_digit())
}
