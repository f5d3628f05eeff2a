//! Tables as spreadsheets save them, and as they must be refused.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::layout::{Format, parse};
use crate::testing::seeded;

fn read(text: &str, format: Format) -> String {
    match parse(text, format) {
        Ok(rows) => format!("{rows:?}"),
        Err(fault) => format!("{}: {}", fault.line.unwrap_or(0), fault.cause),
    }
}

#[test]
fn one_table_in_many_forms() {
    let forms = [
        "1.5,-2\n0.25,1234",
        "x,y\r\n1.5,-2\r\n\r\n0.25,1234\r\n",
        "Survey, 2020\r,\r\"x, in m\",y\r1.5, -2\r,\r2.5E-1,1234\r",
        "Directions; first night;\n\nx;y\n1,5;-2\n;\n0,25;1234\n",
        "2024\nx\ty\t\n1,5\t−2\t\n25%\t1.234,0\t\n",
        "sep=|\n|x|y\n|1.5|-2\n|.25|+1234\n",
        "\"1,5\",\"-2\"\n\"0,25\",1234\n",
        "a,b\n1.5,-2\n0.25,\"1,234\"\n",
        "  1.5   -2\n 0.25 1234\n",
    ];
    for form in forms {
        let outcome = read(form, Format::default());
        assert_eq!(outcome, "[[3/2, -2], [1/4, 1234]]", "{form}");
    }
    assert_eq!(read("1,2\n3,4\n", Format::default()), "[[1, 2], [3, 4]]");
    assert_eq!(read("1,250;2\n", Format::default()), "[[5/4, 2]]");
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases = [
        ("x,y\n\n\n1,2\n3,oops\n", "5: column 2 holds \"oops\""),
        ("x,y\n1,N/A\n3,4\n", "2: column 2 holds \"N/A\""),
        ("#DIV/0!,NaN\n3,4\n", "1: column 1 holds"),
        ("1,2,3\n4,,6\n", "2: column 2 is empty"),
        ("1.5,2,3\n4,5\n", "2: column 3 is empty"),
        ("1.5,2\n4,5,6\n", "2: there are 3 columns"),
        ("1,2\n3,4\nmean,total\n", "3: column 1 holds \"mean\""),
        ("length\n1,5\n2,25\n", "2: 1,5 is ambiguous"),
        ("1,234\t5\n", "1: 1,234 is ambiguous"),
        (
            "1,5;2\n1.5;2\n",
            "2: 1.5 has another decimal mark than 1,5 in line 1",
        ),
        ("x,y\n", "0: there is no row of numbers"),
        ("", "0: there is no row of numbers"),
    ];
    for (text, expected) in cases {
        let outcome = read(text, Format::default());
        assert!(outcome.starts_with(expected), "{text}: {outcome}");
    }
}

#[test]
fn options_settle_what_is_ambiguous() {
    let format = |separator, decimal, skip| Format {
        separator,
        decimal,
        skip,
    };
    let text = "length\n1,5\n2,25\n";
    assert_eq!(read(text, format(None, Some(','), 0)), "[[3/2], [9/4]]");
    assert_eq!(read(text, format(Some(','), None, 0)), "[[1, 5], [2, 25]]");
    assert_eq!(read("x,2020\n1,2\n", format(None, None, 1)), "[[1, 2]]");
}

const PIECES: &[&str] = &[
    "1", "05", ".", ",", ";", "\t", "\n", "\"", "é", "e", "-", " ", "%",
];

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn no_text_makes_it_panic(pieces in vec(select(PIECES), 0..12)) {
        let rows = parse(&pieces.concat(), Format::default()).unwrap_or_default();
        for row in &rows {
            prop_assert!(!row.is_empty() && row.len() == rows[0].len());
        }
    }
}
