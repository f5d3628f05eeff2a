//! "Did you mean".

/// The candidate that a slip of the fingers would explain, if there is one.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| text.to_lowercase().replace('_', "");
    let wanted = plain(name);
    let is_similar = |other: &&str| other.len().abs_diff(name.len()) < 8 && name.len() < 100;
    let scored = |other| (strsim::damerau_levenshtein(&wanted, &plain(other)), other);

    let similar = candidates.into_iter().filter(is_similar);
    let (distance, best) = similar.map(scored).min()?;
    (distance <= name.chars().count() / 3).then_some(best)
}

/// Help for a name that is none of a few: the nearest, or else all.
pub fn choices(name: &str, noun: &str, names: &[&str]) -> String {
    match nearest(name, names.iter().copied()) {
        Some(meant) => format!("did you mean {meant}?"),
        None if names.is_empty() => format!("it has no {noun}"),
        None => format!("its {noun} are {}", names.join(", ")),
    }
}
