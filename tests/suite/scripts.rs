//! Runs every script in a folder. A script must succeed, unless it starts with
//! `# expect-error: WORDS`: then it must be refused with those words in the report.

use std::path::Path;

use crate::{in_project, run};

/// What is wrong with the run of a script, if anything is.
fn failure(script: &Path, options: &[&str]) -> Option<String> {
    let path = script.to_str().unwrap();
    let text = std::fs::read_to_string(script).unwrap();
    let outcome = run(&[options, &[path]].concat());

    let first_line = text.lines().next().unwrap_or_default();
    let holds = match first_line.strip_prefix("# expect-error: ") {
        None => outcome.status == 0,
        Some(words) => {
            // A report quotes the script, and the words must come from dmod.
            let mut own_words = outcome.messages.clone();
            for quoted in text.lines().chain([path]) {
                own_words = own_words.replace(quoted, "");
            }
            outcome.status == 1 && own_words.contains(words)
        }
    };

    let status = outcome.status;
    (!holds).then(|| format!("{path} ends with status {status}\n{}", outcome.messages))
}

fn run_folder(folder: &str, options: &[&str]) {
    let entries = std::fs::read_dir(in_project(folder)).unwrap();
    let mut scripts: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    scripts.retain(|path| path.extension() == Some("dmod".as_ref()));
    assert!(!scripts.is_empty());

    let failures = scripts.iter().filter_map(|script| failure(script, options));
    let failures: Vec<String> = failures.collect();

    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn language() {
    run_folder("tests/scripts/language", &[]);
}

#[test]
fn algebra() {
    run_folder("tests/scripts/algebra", &[]);
}

#[test]
fn algebra_with_proofs() {
    run_folder("tests/scripts/algebra", &["--certify"]);
}

#[test]
fn restriction() {
    run_folder("tests/scripts/restriction", &[]);
}

#[test]
fn hom() {
    run_folder("tests/scripts/hom", &[]);
}

#[test]
fn morphisms() {
    run_folder("tests/scripts/morphisms", &[]);
}

#[test]
fn morphisms_with_proofs() {
    run_folder("tests/scripts/morphisms", &["--certify"]);
}

#[test]
fn without_shortcuts() {
    run_folder("tests/scripts/morphisms", &["--no-shortcuts"]);
    run_folder("tests/scripts/algebra", &["--no-shortcuts"]);
    run_folder("tests/scripts/hom", &["--no-shortcuts"]);
}

#[test]
fn cohomology() {
    run_folder("tests/scripts/cohomology", &[]);
}

#[test]
fn modules() {
    run_folder("tests/scripts/modules", &[]);
}

#[test]
fn holonomic() {
    run_folder("tests/scripts/holonomic", &[]);
}

#[test]
fn connections() {
    run_folder("tests/scripts/connections", &[]);
}

#[test]
fn connections_by_interpolation_alone() {
    run_folder("tests/scripts/connections", &["--no-shortcuts"]);
}

#[test]
fn connections_with_proofs() {
    run_folder("tests/scripts/connections", &["--certify"]);
}

#[test]
fn strata() {
    run_folder("tests/scripts/strata", &[]);
    run_folder("tests/scripts/strata", &["--no-shortcuts"]);
}

#[test]
fn numerics() {
    run_folder("tests/scripts/numerics", &[]);
}

#[test]
fn refusals() {
    run_folder("tests/scripts/refusals", &[]);
}

#[test]
fn examples() {
    run_folder("examples", &[]);
}

#[test]
fn problems() {
    run_folder("examples/problems", &[]);
}

#[test]
fn check_finds_no_fault_in_good_scripts() {
    run_folder("tests/scripts/language", &["check"]);
    run_folder("examples", &["check"]);
    run_folder("examples/problems/slow", &["check"]);
}
