//! The sizes past which a value is refused, well above real use. They turn a hang into a message.

pub use dmod_lang::{MAX_DIGITS, MAX_NESTING, MAX_VARIABLES};

use dmod_kernel::control::exceed_limit;

pub const MAX_CALL_DEPTH: usize = 10_000;
pub const MAX_LIST_LENGTH: usize = 10_000_000;
pub const MAX_STRING_BYTES: usize = 100_000_000;
/// For a base of several terms. A monomial's exponents go to 2^31 - 1.
pub const MAX_POWER_OF_SUM: u64 = 10_000;
pub const MAX_MODULE_RANK: usize = 1_000_000;

const MAX_BITS: u64 = (MAX_DIGITS as f64 * std::f64::consts::LOG2_10) as u64 + 1;

pub fn check_bits(bits: u64) {
    if bits > MAX_BITS {
        exceed_limit(format!("a number passes the limit of {MAX_DIGITS} digits"));
    }
}

pub fn check_list_length(length: usize) {
    if length > MAX_LIST_LENGTH {
        exceed_limit(format!(
            "a list passes the limit of {MAX_LIST_LENGTH} items"
        ));
    }
}

pub fn check_string_length(bytes: usize) {
    if bytes > MAX_STRING_BYTES {
        exceed_limit(format!(
            "a string passes the limit of {MAX_STRING_BYTES} bytes"
        ));
    }
}

pub fn check_nesting(depth: usize) {
    if depth > MAX_NESTING {
        exceed_limit(format!(
            "a value passes the limit of {MAX_NESTING} levels of nesting"
        ));
    }
}

pub fn check_call_depth(depth: usize) {
    if depth > MAX_CALL_DEPTH {
        exceed_limit(format!(
            "recursion passes the limit of {MAX_CALL_DEPTH} nested calls"
        ));
    }
}
