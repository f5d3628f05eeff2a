//! A complex, as a table of its ranks, relations and shifts.

use dmod_kernel::weyl::Submodule;

use crate::value::ChainComplex;

/// One line, for a message or the inside of a list.
pub fn line(complex: &ChainComplex) -> String {
    let terms = complex.complex.terms.iter();
    let ranks: Vec<String> = terms.map(|term| term.rank.to_string()).collect();
    format!("<complex of ranks {}>", ranks.join(" <- "))
}

pub fn table(ChainComplex { ring, complex }: &ChainComplex) -> String {
    let letter = if ring.is_commutative() { "R" } else { "D" };
    let terms = &complex.terms;
    let cells = |cell: &dyn Fn(&Submodule) -> String| terms.iter().map(cell).collect();
    let degrees = (0..terms.len()).map(|degree| degree.to_string()).collect();
    let free = cells(&|term| format!("{letter}^{}", term.rank));

    let mut lines: Vec<(&str, Vec<String>)> = vec![("degree", degrees)];
    if terms.iter().all(|term| term.generators.is_empty()) {
        lines.push(("module", free));
    } else {
        let counts = cells(&|term| term.generators.len().to_string());
        lines.extend([("cover", free), ("relations", counts)]);
    }
    if let Some(shifts) = &complex.shifts {
        let rows = shifts.iter().map(|row| format!("{row:?}")).collect();
        lines.push(("shifts", rows));
    }

    let width = |degree: usize| {
        let lengths = lines.iter().map(|(_, cells)| cells[degree].len());
        lengths.max().unwrap_or(0)
    };
    let padded = |(degree, cell): (usize, &String)| format!("{cell:0$}", width(degree));

    let mut out = format!("complex over {letter} = {}", super::ring(ring));
    for (place, (title, cells)) in lines.iter().enumerate() {
        let cells: Vec<_> = cells.iter().enumerate().map(padded).collect();
        let gap = if place == 1 { " <- " } else { "    " };
        out += format!("\n  {title:9}  {}", cells.join(gap)).trim_end();
    }
    out
}
