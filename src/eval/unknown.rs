//! The help for a name that has no meaning.

use super::Provided;
use crate::value::suggest::nearest;
use crate::value::{Error, Name};

/// Each row of its table has a function of dmod, and then the commands of Macaulay2 and Singular
/// that do its work.
const OTHER_SYSTEMS: &str = include_str!("../../docs/other-systems.md");

/// Each of dmod's functions in that table, with their commands.
pub fn counterparts() -> impl Iterator<Item = (&'static str, Vec<&'static str>)> {
    OTHER_SYSTEMS
        .lines()
        .skip_while(|line| *line != "## Functions")
        .filter(|line| line.starts_with("| `"))
        .filter_map(|row| {
            let mut words = row.split('`').skip(1).step_by(2);
            Some((words.next()?, words.collect()))
        })
}

pub fn unknown_name<'a>(
    name: &str,
    is_called: bool,
    known: impl IntoIterator<Item = &'a Name>,
    provided: &dyn Provided,
) -> Error {
    let own: Vec<&str> = known.into_iter().map(|name| &**name).collect();
    let provided = provided.names();
    let meant = || {
        nearest(
            name,
            own.iter()
                .copied()
                .chain(provided.iter().map(String::as_str)),
        )
    };
    let mut splits = name
        .char_indices()
        .skip(1)
        .take(20)
        .map(|(index, _)| name.split_at(index));
    let help = if let Some((ours, _)) =
        counterparts().find(|(_, theirs)| is_called && theirs.contains(&name))
    {
        format!("dmod calls this {ours}")
    } else if let Some(x) = name
        .strip_prefix('d')
        .filter(|rest| own.contains(rest) && !is_called)
    {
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
    Error::new(format!("unknown name {name}"))
        .with_label("nothing has this name")
        .with_help(help)
}
