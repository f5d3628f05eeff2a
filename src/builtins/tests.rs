//! Checks that hold for every provided function.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use dmod_lang::Source;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use super::help::{EXAMPLE_RING, Help};
use super::*;
use crate::eval::Interpreter;
use crate::testing::seeded;
use crate::{ErrorKind, Session, Settings};

#[derive(Clone, Default)]
struct Transcript(Rc<RefCell<Vec<u8>>>);

impl Write for Transcript {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Examples and random calls write files.
fn leave_the_checkout() {
    static FOLDER: LazyLock<std::io::Result<()>> = LazyLock::new(|| {
        let folder = std::env::current_exe()?.with_extension("files");
        std::fs::create_dir_all(&folder).and_then(|()| std::env::set_current_dir(folder))
    });
    FOLDER.as_ref().unwrap();
}

fn functions() -> impl Iterator<Item = Function> {
    by_topic().into_iter().flat_map(|(_, functions)| functions)
}

/// Runs the lines one statement at a time, and lists those that fail or print other than their
/// comment says.
fn faults_of_example<'a>(lines: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    leave_the_checkout();
    let transcript = Transcript::default();
    let session = Session::new(Settings::default(), transcript.clone());
    let mut faults = Vec::new();
    let mut statement = String::new();
    for line in [EXAMPLE_RING].into_iter().chain(lines) {
        statement += line;
        if dmod_lang::is_incomplete(&statement) {
            statement.push('\n');
            continue;
        }
        if let Err(error) = session.run("example", &std::mem::take(&mut statement)) {
            faults.push(error.report(false));
        }

        let printed = String::from_utf8(transcript.0.take()).unwrap();
        if let Some((_, expected)) = line.split_once("  # ")
            && expected != printed.trim_end()
        {
            faults.push(format!("{line}\nprints {printed}"));
        }
    }
    faults
}

#[test]
fn every_function_has_help_and_a_true_example() {
    let mut faults = Vec::new();
    for function in functions() {
        let name = function.name().unwrap();
        let help = Help::of(&function);
        assert!(!help.description.is_empty(), "{name} has no description");
        assert!(
            help.example.iter().any(|line| line.contains(name)),
            "{name} has no example"
        );
        faults.extend(faults_of_example(help.example.iter().map(String::as_str)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_examples_in_the_manual_are_true() {
    let mut faults = Vec::new();
    for page in [
        include_str!("../../README.md"),
        include_str!("../../docs/language.md"),
        include_str!("../../docs/numerics.md"),
        include_str!("../../docs/modules.md"),
        include_str!("../../docs/strata.md"),
        include_str!("../../docs/holonomic.md"),
        include_str!("../../docs/tutorial.md"),
        include_str!("../../docs/exchange.md"),
    ] {
        assert!(page.contains("```dmod\n"));
        for rest in page.split("```dmod\n").skip(1) {
            let block = rest.split("```").next().unwrap();
            faults.extend(faults_of_example(block.lines()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_two_functions_share_a_name() {
    let mut names: Vec<_> = TOPICS.iter().flat_map(Topic::names).collect();
    names.sort();
    assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn the_commands_of_other_systems_lead_to_functions() {
    let names = Table.names();
    for (ours, theirs) in crate::eval::unknown::counterparts() {
        let name = ours.split('(').next().unwrap().to_owned();
        assert!(names.contains(&name) && !theirs.is_empty(), "{ours}");
    }
}

fn library_files() -> impl Iterator<Item = &'static library::File> {
    TOPICS.iter().flat_map(|topic| topic.2)
}

#[test]
fn the_library_keeps_its_helpers_private() {
    for name in library_files().flat_map(library::File::names) {
        let help = Help::of(&library::find(name).unwrap());
        let has_help = !help.description.is_empty();
        assert!(
            has_help != is_private(name),
            "{name} needs either help or a leading _"
        );
    }
}

#[test]
fn the_library_names_only_what_exists() {
    let texts: Vec<_> = library_files().map(|file| file.text).collect();
    let source = Source::new("stdlib", &texts.join("\n"));
    let errors = Interpreter::new(&Table, Box::new(io::sink())).check(source, true);
    assert!(errors.is_empty(), "{}", errors[0].report(false));
}

/// Values of every type, with the edge cases of each, separated by `;`.
const SAMPLES: &str = r#"none; true; 0; 2; -1; 1/2; 10^30; infinity; ""; "x"; "lex";
    []; [1, 2]; [0, 0, 1, 1]; [x]; [x, y]; [dx]; [[1, 1], [0, 1]]; [[]]; [x, "a"]; {a: 1};
    |v| v; len; D; QQ; QQ[u]; P;
    x; dx; x - x; x - x + 3; x*y - 1; x*dx - 2; 1/x; dx/y;
    a; t; dt; s; a*t^2; (s - a)*s; 1/s; u; 1/u;
    ideal(); ideal(1); ideal(D, 0); ideal(x, dy); ideal(1/x*dx, dy);
    numeric(pi); numeric(pi) - pi; complex(1, 1); real_roots(x^2 - 2); plot_roots(x);
    exp(x); sqrt(2); 1/sin(x); t^a*log(t); heaviside(x);
    holonomic(ideal(t*dt - a), at: [1], values: [1]);
    ideal(u^2); ideal(t*dt - a); D / ideal(dx, dy); D^0; D^2 / [[dx, x], [0, dy]];
    matrix([[x, 1], [0, dx]]); matrix([], columns: 2);
    identity(D / ideal(dx, dy)); resolution(ideal(dx, y))"#;

fn session_with_samples() -> (Session, usize) {
    leave_the_checkout();
    let session = Session::new(Settings::default(), io::sink());
    let setup = format!(
        "{EXAMPLE_RING}; ring P = QQ(a)[t, s]<dt>; ring U = QQ[u]; v = [{}]",
        SAMPLES.replace(';', ",")
    );
    session.run("samples", &setup).unwrap();
    (session, SAMPLES.split(';').count())
}

fn assert_no_panic(session: &Session, code: &str) {
    if let Err(error) = session.run("fuzz", code) {
        let report = error.report(false);
        assert!(
            error.kind() == ErrorKind::Script && report.contains("╭"),
            "{code}\n{report}"
        );
    }
}

/// What follows the first argument of a call: more samples, and one of the options if there is any.
fn tails(more: usize, options: &[&str], count: usize) -> BoxedStrategy<String> {
    let sample = || (1..=count).prop_map(|k| format!("v[{k}]"));
    let argument = sample().prop_map(|value| format!(", {value}"));
    let arguments = vec(argument, more).prop_map(|arguments| arguments.concat());
    if options.is_empty() {
        return arguments.boxed();
    }

    let names: Vec<String> = options.iter().map(|&name| name.to_owned()).collect();
    (arguments, select(names), sample())
        .prop_map(|(arguments, name, value)| format!("{arguments}, {name}: {value}"))
        .boxed()
}

/// The names of the options in a signature, and how many arguments it is worth to give.
fn options_and_arity(signature: &str) -> (Vec<&str>, usize) {
    let words = signature.split(['(', ' ']);
    let options: Vec<&str> = words
        .filter_map(|word| Some(word.split_once(':')?.0))
        .collect();
    let declared = signature.split(',').count() - options.len();
    (options, declared + usize::from(signature.contains("...")))
}

#[test]
fn no_value_makes_a_function_panic() {
    let (session, count) = session_with_samples();
    for function in functions() {
        let name = function.name().unwrap();
        let signature = Help::of(&function).signature;
        let (options, arity) = options_and_arity(&signature);

        // Every sample comes first once, without options and without the last of several arguments.
        let short = tails(arity.saturating_sub(2), &[], count);
        let draws = &mut TestRunner::new(seeded(1));
        for first in 1..=count {
            let tail = short.new_tree(draws).unwrap().current();
            assert_no_panic(&session, &format!("{name}(v[{first}]{tail})"));
        }

        let cases = 10 * count * (arity + options.len() - 1);
        let whole = tails(arity - 1, &options, count);
        proptest!(seeded(cases as u32), |(first in 1..=count, tail in whole)| {
            assert_no_panic(&session, &format!("{name}(v[{first}]{tail})"));
        });
    }
}

#[test]
fn no_pair_of_values_makes_an_operator_panic() {
    let (session, count) = session_with_samples();
    for sign in ["+", "-", "*", "/", "%", "^", "..", "==", "<", "in"] {
        for i in 1..=count {
            for j in 1..=count {
                assert_no_panic(&session, &format!("v[{i}] {sign} v[{j}]"));
            }
        }
    }
}

/// Tokens and fragments of them, separated by spaces.
const PIECES: &str = "x dx 2 0.5 ² ∂ é \" “ \\ { } ( ) [ ] < > QQ , : ; \n \r \0 . .. = == \
    + - * / ^ | # ## fn if else for in not ring return break assert v f";

fn texts() -> impl Strategy<Value = String> {
    let piece = select(PIECES.split(' ').collect::<Vec<_>>());
    let spaced = (piece, select(&["", " "][..])).prop_map(|(piece, gap)| [piece, gap].concat());
    vec(spaced, 1..9).prop_map(|pieces| pieces.concat())
}

#[test]
fn no_text_makes_the_parser_panic() {
    let (session, _) = session_with_samples();
    proptest!(seeded(20_000), |(text in texts())| {
        let classes = dmod_lang::classify(&text);
        prop_assert!(classes.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start));
        assert_no_panic(&session, &text);
    });
}

/// The reference as files of Markdown, each with its name: an index, and a page for each topic.
fn reference_pages() -> Vec<(String, String)> {
    let index = format!("# Reference\n\n{}", help::overview(file_name));
    let mut pages = vec![("README.md".to_owned(), index)];
    for (title, functions) in by_topic() {
        let entries = help::entries(&functions);
        let page = format!("# {title}\n\n[All topics](README.md)\n{entries}");
        pages.push((file_name(title), page));
    }
    pages
}

fn file_name(title: &str) -> String {
    let plain = title.to_lowercase().replace('ö', "oe").replace(',', "");
    format!("{}.md", plain.replace(' ', "-"))
}

#[test]
fn the_reference_is_current() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/reference");
    let pages = reference_pages();
    if std::env::var_os("UPDATE_REFERENCE").is_some() {
        _ = std::fs::remove_dir_all(&folder);
        std::fs::create_dir(&folder).unwrap();
        for (name, page) in &pages {
            std::fs::write(folder.join(name), page).unwrap();
        }
    }

    let stale = "docs/reference is stale: run the tests with UPDATE_REFERENCE=1";
    let count = std::fs::read_dir(&folder).unwrap().count();
    assert_eq!(count, pages.len(), "{stale}");
    for (name, page) in pages {
        let written = std::fs::read_to_string(folder.join(name)).unwrap_or_default();
        assert!(written.replace("\r\n", "\n") == page, "{stale}");
    }
}
