//! Runs every script in a folder. A script must succeed, unless it starts with
//! `# expect-error: WORDS`: then it must be refused with those words in the report.

use crate::{in_project, run};

fn run_folder(folder: &str, options: &[&str]) {
    let entries = std::fs::read_dir(in_project(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let scripts: Vec<_> = entries
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "dmod")
        })
        .collect();
    assert!(!scripts.is_empty());
    let mut failures = Vec::new();
    for script in &scripts {
        let (path, text) = (
            script.to_str().unwrap(),
            std::fs::read_to_string(script).unwrap(),
        );
        let outcome = run(&[options, &[path]].concat());
        let holds = match text
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("# expect-error: "))
        {
            None => outcome.status == 0,
            Some(words) => {
                // A report quotes the script, and the words must come from dmod.
                let own_words = text
                    .lines()
                    .chain([path])
                    .fold(outcome.messages.clone(), |rest, line| {
                        rest.replace(line, "")
                    });
                outcome.status == 1 && own_words.contains(words)
            }
        };
        failures.extend((!holds).then(|| {
            format!(
                "{path} ends with status {}\n{}",
                outcome.status, outcome.messages
            )
        }));
    }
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
fn without_shortcuts() {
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
