//! How faults read. `cargo insta review` shows a change.

use crate::run_with_input;

#[test]
fn reports_point_at_the_fault() {
    let faults = [
        "2x + 1",
        "f = ideal(dx, dy\ng = 1",
        "bfuntion(x)",
        "xy - 1",
        "bfunction(x*dx)",
        "holonomic_rank([dx, dy])",
        "sum([1, 2], 3)",
        "groebner(ideal(dx), weight: [0, 0, 1, 1])",
        "groebner(ideal(dx), weights: [1, 1])",
        "x/(y - y)",
        "[x, y][0]",
        "lct(\"x\")",
        "gkz(D, [[1, 1/2]], [0])",
        "map(|k| 1/k, 0..1)",
        "assert x == x and dx*x == x*dx",
        "subs(x*dx, [x], [2*x])",
    ];
    let report =
        |fault| run_with_input(&[], format!("ring D = QQ[x, y]<dx, dy>\n{fault}")).messages;
    insta::assert_snapshot!(faults.map(report).join("\n"));
}
