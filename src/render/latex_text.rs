//! Names and strings in a LaTeX formula. The result means the same to pdflatex and to a notebook's
//! MathJax.

/// The Greek letters that have a command.
pub const GREEK: &[(char, &str)] = &[
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "epsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "phi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

/// `x1` is x with the index 1, and `xi_x` is ξ with the index x.
pub fn name(name: &str) -> String {
    let (stem, index) = match name.split_once('_') {
        Some((stem, index)) if !stem.is_empty() && !index.is_empty() => (stem, index),
        _ => name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()),
    };
    let is_stem = |(letter, word): &&(char, &str)| *word == stem || stem.chars().eq([*letter]);
    let stem = match GREEK.iter().find(is_stem) {
        Some((_, word)) => format!("\\{word}"),
        None if stem.is_empty() => return index.to_owned(),
        None if !stem.chars().all(|c| c.is_ascii_alphanumeric()) => format!("{{{}}}", text(stem)),
        None if stem.len() == 1 => stem.to_owned(),
        None => format!("\\mathit{{{stem}}}"),
    };
    match index {
        "" => stem,
        _ if index.matches('_').count() > 1 => format!("{stem}_{{{}}}", text(index)),
        _ => format!("{stem}_{{{}}}", self::name(index)),
    }
}

/// Any string, as text. MathJax runs no command inside `\text`, so the special characters stand
/// between such groups.
pub fn text(text: &str) -> String {
    let lines: Vec<String> = text.split('\n').map(line).collect();
    match &lines[..] {
        [only] => only.clone(),
        _ => format!(
            "\\begin{{array}}{{l}} {} \\end{{array}}",
            lines.join(" \\\\ ")
        ),
    }
}

fn line(text: &str) -> String {
    let mut out = String::from("\\text{");
    for character in text.chars() {
        match symbol(character) {
            Some(symbol) => out.extend(["}{", &symbol, "}\\text{"]),
            None if character.is_whitespace() => out.push(' '),
            None if is_in_standard_fonts(character) => out.push(character),
            None => out += &format!("[U+{:04X}]", u32::from(character)),
        }
    }
    out.push('}');
    if text.is_empty() {
        out
    } else {
        out.replace("\\text{}", "")
    }
}

fn is_in_standard_fonts(character: char) -> bool {
    character.is_ascii_graphic()
        || (('À'..='ÿ').contains(&character) && !"ÐÞðþ".contains(character))
        || "–—".contains(character)
}

fn symbol(character: char) -> Option<String> {
    let command = match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => return Some(format!("\\{character}")),
        '<' | '>' | '|' | '-' => return Some(character.to_string()),
        '\\' => "backslash",
        '^' => "wedge",
        '~' => "sim",
        '∂' => "partial",
        '…' => "ldots",
        '±' => "pm",
        '∩' => "cap",
        '⊗' => "otimes",
        _ => GREEK.iter().find(|(letter, _)| *letter == character)?.1,
    };
    Some(format!("\\{command}"))
}
