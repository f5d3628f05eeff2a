//! "Did you mean".

use super::{Error, Name};
use crate::builtins;

/// Commands of Macaulay2 and Singular, by the function that does their work here.
const OTHER_SYSTEMS: &[(&str, &[&str])] = &[
    ("ann_fs", &["AnnFs", "Sannfs", "SannfsBM"]),
    ("bfunction", &["globalBFunction", "bFunction", "bfct", "bfctAnn", "bernsteinBM"]),
    ("characteristic_ideal", &["charIdeal", "charVariety"]),
    ("dimension", &["dim", "Ddim", "GKdim"]),
    ("groebner", &["gb", "gbw", "std", "slimgb"]),
    ("holonomic_rank", &["holonomicRank", "rank"]),
    ("initial", &["inw", "initialIdealW"]),
    ("len", &["size", "length"]),
    ("reduce", &["NF"]),
    ("roots", &["bFunctionRoots"]),
    ("subs", &["sub", "substitute", "subst"]),
];

/// The candidate that a slip of the fingers would explain, if there is one.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| text.to_lowercase().replace('_', "");
    let (wanted, tolerance) = (plain(name), name.chars().count() / 3);
    let similar =
        candidates.into_iter().filter(|candidate| candidate.len().abs_diff(name.len()) < 8 && name.len() < 100);
    let scored = similar.map(|candidate| (strsim::damerau_levenshtein(&wanted, &plain(candidate)), candidate));
    scored.min().filter(|(distance, _)| *distance <= tolerance).map(|(_, candidate)| candidate)
}

/// Help for a name that is none of a few: the nearest, or else all.
pub fn choices(name: &str, noun: &str, names: &[&str]) -> String {
    match nearest(name, names.iter().copied()) {
        Some(meant) => format!("did you mean {meant}?"),
        None if names.is_empty() => format!("it has no {noun}"),
        None => format!("its {noun} are {}", names.join(", ")),
    }
}

pub fn unknown_name<'a>(name: &str, is_called: bool, known: impl IntoIterator<Item = &'a Name>) -> Error {
    let own: Vec<&str> = known.into_iter().map(|name| &**name).collect();
    let provided = builtins::names();
    let meant = || nearest(name, own.iter().copied().chain(provided.iter().map(String::as_str)));
    let mut splits = name.char_indices().skip(1).take(20).map(|(index, _)| name.split_at(index));
    let help = if let Some((ours, _)) = OTHER_SYSTEMS.iter().find(|(_, theirs)| is_called && theirs.contains(&name)) {
        format!("dmod calls this {ours}")
    } else if let Some(x) = name.strip_prefix('d').filter(|rest| own.contains(rest) && !is_called) {
        format!("declare the derivation: ring D = QQ[{x}]<{name}>")
    } else if let Some((left, right)) =
        splits.find(|(left, right)| !is_called && own.contains(left) && own.contains(right))
    {
        format!("there is no implicit product: write {left}*{right}")
    } else if let Some(meant) = meant().filter(|_| is_called || name.chars().count() > 3) {
        format!("did you mean {meant}?")
    } else if is_called {
        "help() lists the functions".to_owned()
    } else {
        format!("bind it with {name} = …, or declare it as a variable: ring R = QQ[{name}]")
    };
    Error::new(format!("unknown name {name}")).with_label("nothing has this name").with_help(help)
}
