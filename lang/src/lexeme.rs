//! The words and signs of the language, with the spellings that come from pasted text.

use logos::{Lexer, Logos};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;
use unicode_normalization::UnicodeNormalization;

use crate::MAX_DIGITS;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip "[ \\t\\x0b\\x0c\\x1a\\u{a0}\\u{ad}\\u{2000}-\\u{200f}\
              \\u{202f}\\u{205f}\\u{2060}\\u{2061}\\u{3000}\\u{feff}]+")]
pub enum Lexeme {
    #[regex(r"[\n\r\u{85}\u{2028}\u{2029}]")]
    NewLine,
    #[regex(r"#[^\n]*")]
    Comment,
    #[regex(r"[\p{L}_∂𝜕]", rest_of_word)]
    Word,
    #[regex(r"[0-9]+", rest_of_number)]
    Number,
    #[regex(r"[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")]
    Superscript,
    #[regex(r#"["“”„]"#)]
    Quote,
    #[token("+")]
    Plus,
    #[regex("[-−–‐‑]")]
    Minus,
    #[regex("[*·⋅×∗]")]
    Star,
    #[regex("[/∕⁄÷]")]
    Slash,
    #[token("%")]
    Percent,
    #[token("^")]
    #[token("**")]
    Caret,
    #[token("=")]
    Assign,
    #[token("==")]
    Equal,
    #[regex("!=|≠")]
    NotEqual,
    #[token("<")]
    Less,
    #[regex("<=|≤|⩽")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[regex(">=|≥|⩾")]
    GreaterOrEqual,
    #[token("∈")]
    In,
    #[token("∉")]
    NotIn,
    #[token("∞")]
    Infinity,
    #[token("..")]
    DotDot,
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("|")]
    Bar,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[regex("[⟨\u{2329}\u{3008}]")]
    OpenAngle,
    #[regex("[⟩\u{232a}\u{3009}]")]
    CloseAngle,
}

fn rest_of_word(lexer: &mut Lexer<Lexeme>) {
    let continues = |c: char| {
        c.is_alphabetic() || matches!(c, '_' | '0'..='9' | '₀'..='₉' | '\u{300}'..='\u{36f}')
    };
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !continues(c)).unwrap_or(rest.len()));
}

/// By hand, because `1..5` and `2*e` need more look-ahead than the automaton has.
fn rest_of_number(lexer: &mut Lexer<Lexeme>) {
    for prefixes in [&["."][..], &["e", "E", "e+", "E+", "e-", "E-", "e−", "E−"]] {
        let length = prefixes.iter().find_map(|prefix| {
            let rest = lexer.remainder().strip_prefix(prefix)?;
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            (digits > 0).then_some(prefix.len() + digits)
        });
        lexer.bump(length.unwrap_or(0));
    }
}

/// The one spelling of a word: `∂x` and `∂_x` are `dx`, `x₁` is `x1`, and the italic letters of a
/// PDF are plain.
pub fn plain_word(word: &str) -> String {
    if word.is_ascii() {
        return word.to_owned();
    }
    let normal: String = word.replace('ℚ', "QQ").nfkc().collect();
    normal.replace("∂_", "d").replace('∂', "d")
}

/// The digits and the sign of a superscript.
pub fn plain_superscript(superscript: &str) -> (bool, String) {
    let digits = superscript.nfkc().filter(char::is_ascii_digit).collect();
    (superscript.starts_with('⁻'), digits)
}

/// The exact value of a number, unless it passes [`MAX_DIGITS`].
pub fn number_value(text: &str) -> Option<BigRational> {
    if let Ok(small) = text.parse::<u64>() {
        return Some(BigRational::from_integer(small.into()));
    }

    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent =
        i64::from(exponent.replace('−', "-").parse::<i32>().ok()?) - fraction.len() as i64;
    let digits = whole.len() + fraction.len();
    if digits as u64 + exponent.max(0).unsigned_abs() > MAX_DIGITS as u64
        || -exponent >= MAX_DIGITS as i64
    {
        return None;
    }

    let integer: BigInt = format!("{whole}{fraction}").parse().ok()?;
    let scale = BigInt::from(10).pow(exponent.unsigned_abs());
    Some(if exponent >= 0 {
        BigRational::from_integer(integer * scale)
    } else {
        // The quotient is split off first: the gcd of a short and a very long number is slow in
        // num-bigint.
        let common = if integer == BigInt::ZERO {
            scale.clone()
        } else {
            common_factor(&integer, &scale)
        };
        BigRational::new_raw(integer / &common, scale / common)
    })
}

fn common_factor(integer: &BigInt, scale: &BigInt) -> BigInt {
    integer / BigRational::new(scale % integer, integer.clone()).denom()
}
