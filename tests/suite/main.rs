//! Tests of the `dmod` command, as a user runs it.

mod command;
mod exchange;
mod jupyter;
mod layers;
#[cfg(unix)]
mod prompt;
mod reports;
mod scripts;
mod teaching;
#[path = "../../src/testing.rs"]
mod testing;

use std::path::{Path, PathBuf};
use std::process::Command;

struct Outcome {
    status: i32,
    output: String,
    messages: String,
}

fn dmod() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dmod"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

fn run_with_input(arguments: &[&str], input: impl Into<Vec<u8>>) -> Outcome {
    let finished = assert_cmd::Command::from_std(dmod())
        .args(arguments)
        .write_stdin(input)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: finished.status.code().unwrap(),
        output: text(finished.stdout),
        messages: text(finished.stderr),
    }
}

fn run(arguments: &[&str]) -> Outcome {
    run_with_input(arguments, "")
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Writes a file under the build directory, and gives its path.
fn scratch_file(name: &str, text: &str) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}
