//! The help for a name that has no meaning.

use super::Provided;
use crate::value::suggest::nearest;
use crate::value::{Error, Name};

/// Each row of its table has a function of dmod, and then the commands of Macaulay2 and Singular
/// that do its work.
const OTHER_SYSTEMS: &str = include_str!("../../docs/other-systems.md");

/// Each of dmod's functions in that table, with their commands.
pub fn counterparts() -> impl Iterator<Item = (&'static str, Vec<&'static str>)> {
    let lines = OTHER_SYSTEMS.lines();
    let section = lines.skip_while(|line| *line != "## Functions");
    let rows = section.filter(|line| line.starts_with("| `"));
    rows.filter_map(|row| {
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
    let provided = provided.iter().map(String::as_str);
    let guess = nearest(name, own.iter().copied().chain(provided));

    let help = if is_called {
        help_for_function(name, guess)
    } else {
        help_for_value(name, &own, guess)
    };
    Error::new(format!("unknown name {name}"))
        .with_label("nothing has this name")
        .with_help(help)
}

fn help_for_function(name: &str, guess: Option<&str>) -> String {
    if let Some((ours, _)) = counterparts().find(|(_, theirs)| theirs.contains(&name)) {
        return format!("dmod calls this {ours}");
    }
    match guess {
        Some(meant) => format!("did you mean {meant}?"),
        None => "help() lists the functions".to_owned(),
    }
}

/// `own` are the user's names.
fn help_for_value(name: &str, own: &[&str], guess: Option<&str>) -> String {
    if let Some(x) = name.strip_prefix('d').filter(|x| own.contains(x)) {
        return format!("declare the derivation: ring D = QQ[{x}]<{name}>");
    }
    for (index, _) in name.char_indices().skip(1).take(20) {
        let (left, right) = name.split_at(index);
        if own.contains(&left) && own.contains(&right) {
            return format!("there is no implicit product: write {left}*{right}");
        }
    }
    match guess {
        Some(meant) if name.chars().count() > 3 => format!("did you mean {meant}?"),
        _ => format!("bind it with {name} = …, or declare it as a variable: ring R = QQ[{name}]"),
    }
}
