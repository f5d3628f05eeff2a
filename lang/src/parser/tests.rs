use super::*;
use crate::{MAX_NESTING, decode};

/// The tree without its spans.
fn shape(text: &str) -> String {
    let tree = format!("{:?}", parse(&Source::new("test", text)).unwrap());
    tree.split("Span {")
        .map(|piece| piece.split_once('}').map_or(piece, |(_, rest)| rest))
        .collect()
}

fn fault(text: &str) -> String {
    parse(&Source::new("test", text)).unwrap_err().report(false)
}

#[test]
fn precedence_agrees_with_explicit_brackets() {
    for (bare, bracketed) in [
        ("-2^2", "-(2^2)"),
        ("2^3^2", "2^(3^2)"),
        ("x^-1*y", "(x^(-1))*y"),
        ("1..n + 1", "1..(n + 1)"),
        ("not a in b and c or d", "((not (a in b)) and c) or d"),
        ("|a| a or b", "|a| (a or b)"),
        ("-f(a)[1].b", "-(((f(a))[1]).b)"),
    ] {
        assert_eq!(shape(bare), shape(bracketed), "{bare}");
    }
}

#[test]
fn pasted_text_means_what_it_looks_like() {
    assert_eq!(
        shape("x²·∂x\u{a0}− 3×𝑦₁**2 ≤ x⁻¹"),
        shape("x^2*dx - 3*y1^2 <= x^-1")
    );
    assert_eq!(
        shape("ring D = ℚ[x]⟨∂ₓ⟩; “a”"),
        shape("ring D = QQ[x]<dx>; \"a\"")
    );
    assert_eq!(shape("0.050 + 2.5e2 + 0.0"), shape("5e-2 + 250 + 0"));
}

#[test]
fn new_lines_end_only_finished_statements() {
    assert_eq!(
        shape("a = 1 +\n 2\nf(a,\n b\n)"),
        shape("a = 1 + 2; f(a, b)")
    );
    assert_eq!(
        shape("ring D = QQ[x1..x2]<d1, d2>\nx1"),
        shape("ring D = QQ[x1, x2]<d1..d2>; x1")
    );
    assert_eq!(
        shape("f(if a {\n b\n c\n}\nelse { {\n k: 1\n} })"),
        shape("f(if a { b; c } else { {k: 1} })")
    );

    for text in ["f(1,", "1 +", "fn f(a) {", "## Help."] {
        assert!(is_incomplete(text), "{text}");
    }
    for text in ["f(1)", "1 + )", "\"open", "ring D = QQ[x]<dx>", ""] {
        assert!(!is_incomplete(text), "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "é = x² # café\n";
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        let marked = format!("{mark}{text}");
        marked.encode_utf16().flat_map(order).collect()
    };
    let files: [Vec<u8>; 6] = [
        format!("\u{feff}{text}").into_bytes(),
        text.chars().map(|character| character as u8).collect(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
    ];
    for bytes in files {
        assert_eq!(decode(&bytes), text);
    }
}

#[test]
fn faults_say_what_to_do() {
    for (text, words) in [
        ("2x", "2*x"),
        ("a\r\n\n  2x", "test:3:3"),
        ("a\r\n\n  2x", "3 │   2x"),
        ("f(1\ng = 2", "never closed"),
        ("1 < 2 < 3", "do not chain"),
        ("f(a) = 1", "fn f(a)"),
        ("x^{2}", "round brackets"),
        ("\"a {b", "not closed"),
        ("for i in xs { || if i { break } }", "inside a for"),
        ("1e99999999999", "limit"),
        ("QQ[x1..x99999999]", "limit"),
    ] {
        assert!(fault(text).contains(words), "{}", fault(text));
    }
}

#[test]
fn deep_nesting_is_refused_in_a_short_report() {
    for unit in ["(", "-", "not ", "|| ", "2^", "\"{"] {
        let report = fault(&format!("{}1", unit.repeat(20 * MAX_NESTING)));
        assert!(report.contains("limit") && report.len() < 3000, "{unit}");
    }
}
