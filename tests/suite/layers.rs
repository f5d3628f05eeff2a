//! Imports go one way: a folder names only those that are declared above it.

use std::path::{Path, PathBuf};

use crate::in_project;

/// The sources in a module, without those that hold only tests.
fn sources(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        let file = path.with_extension("rs");
        return if file.ends_with("tests.rs") {
            Vec::new()
        } else {
            vec![file]
        };
    }
    let entries = std::fs::read_dir(path).unwrap();
    entries
        .flat_map(|entry| sources(&entry.unwrap().path()))
        .collect()
}

/// The modules that a file declares, in its order.
fn declared_modules(text: &str) -> Vec<&str> {
    let declarations = text.lines().map(|line| line.trim_start_matches("pub "));
    declarations
        .filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'))
        .collect()
}

/// Each word that follows `root` in a path, as in `root::word` or `root::{word, other::item}`.
fn words_after<'a>(root: &str, text: &'a str) -> Vec<&'a str> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let first_word = |text: &'a str| text.trim_start().split(|c| !is_in_word(c)).next().unwrap();
    let mut words = Vec::new();
    for rest in text.split(root).skip(1) {
        let Some(group) = rest.strip_prefix('{') else {
            words.push(first_word(rest));
            continue;
        };
        words.push(first_word(group));
        let mut depth = 0;
        for (place, character) in group.char_indices() {
            match character {
                '{' => depth += 1,
                '}' if depth == 0 => break,
                '}' => depth -= 1,
                ',' if depth == 0 => words.push(first_word(&group[place + 1..])),
                _ => {}
            }
        }
    }
    words
}

/// The imports that go the wrong way among the modules that `index` declares. `root` is the path
/// that leads to those.
fn wrong_imports(index: &str, root: &str) -> Vec<String> {
    let index = in_project(index);
    let folder = index.parent().unwrap();
    let declarations = std::fs::read_to_string(&index).unwrap();
    let layers = declared_modules(&declarations);
    assert!(layers.len() > 1);

    let mut faults = Vec::new();
    for (level, layer) in layers.iter().enumerate() {
        let later = &layers[level + 1..];
        // The index hands on some items, and a layer must not reach those of a later one through
        // it.
        let handed_on = later
            .iter()
            .flat_map(|layer| words_after(&format!("pub use {layer}::"), &declarations));
        let forbidden: Vec<&str> = later.iter().copied().chain(handed_on).collect();

        for file in sources(&folder.join(layer)) {
            let text = std::fs::read_to_string(&file).unwrap();
            let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let parts = file.strip_prefix(folder).unwrap().iter().count();
            let depth = parts - usize::from(file.ends_with("mod.rs"));

            let mut named = words_after(root, text);
            named.extend(words_after(&"super::".repeat(depth), text));
            let wrong = named.into_iter().filter(|word| forbidden.contains(word));
            faults.extend(wrong.map(|word| format!("{} uses {word}", file.display())));
        }
    }
    faults
}

#[test]
fn imports_go_one_way() {
    let faults = [
        wrong_imports("src/lib.rs", "crate::"),
        wrong_imports("kernel/src/lib.rs", "crate::"),
        wrong_imports("kernel/src/holonomic/mod.rs", "crate::holonomic::"),
    ];
    assert_eq!(faults.concat(), [""; 0]);
}

#[test]
fn the_command_uses_only_the_public_api() {
    for file in sources(&in_project("src/cli")) {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(!text.contains("dmod_kernel"), "{}", file.display());
    }
}

#[test]
fn every_form_of_a_path_is_seen() {
    let text = "use crate::{a::{b, c}, d};\nlet x = crate::e::f();";
    assert_eq!(words_after("crate::", text), ["a", "d", "e"]);
}
