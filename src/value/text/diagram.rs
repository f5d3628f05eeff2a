//! A complex, as a table of its ranks, relations and shifts.

use crate::value::ChainComplex;

/// One line, for a message or the inside of a list.
pub fn line(complex: &ChainComplex) -> String {
    let ranks: Vec<String> = complex
        .complex
        .terms
        .iter()
        .map(|term| term.rank.to_string())
        .collect();
    format!("<complex of ranks {}>", ranks.join(" <- "))
}

pub fn table(ChainComplex { ring, complex }: &ChainComplex) -> String {
    let (letter, terms) = (
        if ring.is_commutative() { "R" } else { "D" },
        &complex.terms,
    );
    let is_free = terms.iter().all(|term| term.generators.is_empty());
    let mut lines: Vec<(&str, Vec<String>)> = vec![
        (
            "degree",
            (0..terms.len()).map(|degree| degree.to_string()).collect(),
        ),
        (
            if is_free { "module" } else { "cover" },
            terms
                .iter()
                .map(|term| format!("{letter}^{}", term.rank))
                .collect(),
        ),
    ];
    if !is_free {
        lines.push((
            "relations",
            terms
                .iter()
                .map(|term| term.generators.len().to_string())
                .collect(),
        ));
    }
    lines.extend(complex.shifts.iter().map(|shifts| {
        (
            "shifts",
            shifts.iter().map(|row| format!("{row:?}")).collect(),
        )
    }));
    let width = |degree: usize| {
        lines
            .iter()
            .map(|(_, cells)| cells[degree].len())
            .max()
            .unwrap_or(0)
    };
    let mut out = format!("complex over {letter} = {}", super::ring(ring));
    for (place, (title, cells)) in lines.iter().enumerate() {
        let cells: Vec<_> = cells
            .iter()
            .enumerate()
            .map(|(k, cell)| format!("{cell:0$}", width(k)))
            .collect();
        out += format!(
            "\n  {title:9}  {}",
            cells.join(if place == 1 { " <- " } else { "    " })
        )
        .trim_end();
    }
    out
}
