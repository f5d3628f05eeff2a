//! LaTeX, JSON, export and saved files.

use std::fs;

use dmod::{ErrorKind, Session, Settings};
use serde_json::{Value as Json, json};

use crate::{Outcome, in_project, run, scratch_file};

const FIXTURE: &str = "tests/fixtures/saved_version_1.json";

/// `kept` is a record of every kind of value, and `args[1]` the path.
fn with_every_value(code: &str, path: &str) -> Outcome {
    run(&[
        "-e",
        &format!("use \"tests/fixtures/every_value.dmod\"\n{code}"),
        path,
    ])
}

fn succeeds(outcome: Outcome) -> String {
    assert_eq!(outcome.status, 0, "{}", outcome.messages);
    outcome.output
}

const COMPARISON: &str = r#"
    back = load(args[1])
    assert str(back) == str(kept)
    for name in [
      "plain", "nested", "rings", "elements", "ideals", "modules", "matrices", "map", "complexes", "expressions",
      "holonomic", "picture",
    ] { assert back[name] == kept[name], name }
    assert pi in back.balls[1] and back.balls[3..5] == kept.balls[3..5]
    assert [ring_of(v) for v in back.elements] == [ring_of(v) for v in kept.elements]
    assert ring_of(back.elements[2]*(x^2 - y)) == D"#;

#[test]
fn a_file_of_version_1_still_loads() {
    succeeds(with_every_value(COMPARISON, FIXTURE));
}

#[test]
fn every_value_comes_back_equal() {
    let code = "save(args[1], {old: 1}); save(args[1], kept)".to_owned()
        + COMPARISON
        + "; assert back == kept";
    succeeds(with_every_value(
        &code,
        &scratch_file("saved/every.json", ""),
    ));
}

#[test]
fn the_deepest_value_comes_back() {
    let code =
        "v = 1; for k in 1..999 { v = {a: v} }; save(args[1], {v: v}); assert load(args[1]).v == v";
    succeeds(run(&["-e", code, &scratch_file("saved/deep.json", "")]));
}

#[test]
fn a_refused_save_leaves_the_file_alone() {
    let (notes, old) = (
        scratch_file("saved/notes.txt", "my thesis"),
        scratch_file("saved/old.json", ""),
    );
    assert!(
        run(&["-e", "save(args[1], {n: 1})", &notes])
            .messages
            .contains("not a file of saved values")
    );
    assert_eq!(fs::read_to_string(notes).unwrap(), "my thesis");
    let outcome = run(&[
        "-e",
        "save(args[1], {n: 1}); save(args[1], {n: 2, f: [len]})",
        &old,
    ]);
    assert!(outcome.messages.contains("a function cannot be saved"));
    assert_eq!(succeeds(run(&["-e", "load(args[1])", &old])), "{n: 1}\n");
}

#[test]
fn load_runs_nothing_and_trusts_nothing() {
    let text = fs::read_to_string(in_project(FIXTURE)).unwrap();
    for (old, new, complaint) in [
        ("\"version\": 1", "\"version\": 2", "format version 2"),
        ("\"-5/6\"", "\"print(1)\"", "never run as code"),
        ("exp(x)", "eval(1)", "never run as code"),
        ("\"dy^2\"", "\"args\"", "args is no variable"),
        (
            "\"rows\":[[\"1\"]]",
            "\"rows\":[[\"x\"]]",
            "not well defined",
        ),
        ("[\"dy\",\"y\"]", "[\"dy\",\"x\"]", "two derivations"),
        (
            "\"plain\": [",
            &format!("\"plain\": {}", "[".repeat(100_000)),
            "limit",
        ),
        ("\"values\": {", "\"values\": ", "damaged"),
    ] {
        let outcome = run(&[
            "-e",
            "load(args[1])",
            &scratch_file("saved/forged.json", &text.replace(old, new)),
        ]);
        assert!(
            outcome.status == 1
                && outcome.output.is_empty()
                && outcome.messages.contains(complaint),
            "{old}\n{}",
            outcome.messages
        );
    }
}

fn parts<'a>(json: &'a Json, path: String, found: &mut Vec<(String, &'a Json)>) {
    json.as_array()
        .into_iter()
        .flatten()
        .enumerate()
        .for_each(|(k, item)| parts(item, format!("{path}/{k}"), found));
    json.as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, item)| parts(item, format!("{path}/{key}"), found));
    found.push((path, json));
}

#[test]
fn no_damage_makes_load_panic() {
    let whole: Json =
        serde_json::from_str(&fs::read_to_string(in_project(FIXTURE)).unwrap()).unwrap();
    let values = whole["values"].as_object().unwrap().values();
    let values: Vec<Json> = values
        .flat_map(|value| value.as_array().cloned().unwrap_or(vec![value.clone()]))
        .collect();
    let odd = json!([
        0,
        1,
        -1,
        1e30,
        9_999_999,
        null,
        [],
        {},
        "",
        "0",
        "1/0",
        "1/x",
        "dx",
        "x^(1/2)",
        "[x]",
        "pi"
    ]);
    let mut spare = Vec::new();
    parts(&whole["values"], String::new(), &mut spare);
    let (session, path) = (
        Session::new(Settings::default(), std::io::sink()),
        scratch_file("saved/fuzz.json", ""),
    );
    session.set_arguments(std::slice::from_ref(&path));
    let (random, mut loaded) = (&mut fastrand::Rng::with_seed(8), 0);
    for round in 0..6000 {
        let (original, mut places) = (&values[round % values.len()], Vec::new());
        parts(original, String::new(), &mut places);
        let mut value = original.clone();
        let source = if round % 3 == 0 { &spare } else { &places };
        *value
            .pointer_mut(&random.choice(&places).unwrap().0)
            .unwrap() = if random.bool() {
            random.choice(odd.as_array().unwrap()).unwrap()
        } else {
            random.choice(source).unwrap().1
        }
        .clone();
        let mut bytes = json!({"format": whole["format"], "version": 1, "values": {"v": value}})
            .to_string()
            .into_bytes();
        if round % 7 == 0 {
            let place = random.usize(..bytes.len());
            bytes[place] = random.u8(..);
        }
        fs::write(&path, &bytes).unwrap();
        match session.run("fuzz", "v = load(args[1]); [v, latex(v), to_json(v)]") {
            Ok(()) => loaded += 1,
            Err(error) => assert!(
                error.kind() == ErrorKind::Script,
                "{}\n{error}",
                String::from_utf8_lossy(&bytes)
            ),
        }
    }
    assert!(loaded > 100, "{loaded}");
}

#[test]
fn every_line_of_json_output_is_json() {
    let code = "ring D = QQ(a)[x]<dx>; print(\"a \\\"b\\\"\\n\"); {r: [-1/3, 10^20]}; dx*x/a";
    let output = succeeds(run(&["--format", "json", "-e", code]));
    let lines: Vec<Json> = output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let number = |text: &str| json!({"type": "number", "text": text});
    let operator = json!({
        "type": "element",
        "ring": {"variables": ["a", "x"], "field": ["a"], "inverted": [], "derivations": [["dx", "x"]]},
        "text": "1/a*x*dx + 1/a",
        "terms": [{"coefficient": "1/a", "powers": {"x": 1, "dx": 1}}, {"coefficient": "1/a", "powers": {}}],
    });
    let record = json!({"type": "record", "fields": {"r": [number("-1/3"), number("100000000000000000000")]}});
    assert_eq!(
        lines,
        [
            json!({"type": "printed", "text": "a \"b\"\n"}),
            record,
            operator
        ]
    );
}

#[test]
fn latex_of_every_value() {
    let code = r#"
        for group in [
          kept.plain, kept.rings, kept.elements, kept.ideals, kept.modules, kept.matrices, [kept.nested, kept.map],
          kept.complexes, kept.expressions, kept.holonomic, kept.balls, [kept.picture],
        ] { for v in group { print(latex(v)) } }
        print(latex("$x^2_% ~#& \\input\{secret} α中"))"#;
    insta::assert_snapshot!(succeeds(with_every_value(code, "")));
}

#[test]
fn programs_for_other_systems() {
    let code = r#"
        ring P = QQ[zeta, x_1, λ]
        for v in [kept.ideals[1], kept.modules[3], kept.map, {note: "\"; exit\\\n", f: zeta/x_1 + λ}] {
          print(to_macaulay2(v)); print(to_singular(v))
        }"#;
    insta::assert_snapshot!(succeeds(with_every_value(code, "")));
    assert!(
        with_every_value("to_singular(kept.ideals[3])", "")
            .messages
            .contains("no rational Weyl algebra")
    );
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            succeeds(run(&["completions", shell])).contains("tutorial"),
            "{shell}"
        );
    }
}

#[test]
fn a_job_of_the_sweep_gives_one_record() {
    let output = succeeds(run(&[
        "--format",
        "json",
        "examples/sweep/curve.dmod",
        "x^2 - y^3",
    ]));
    let record: Json = serde_json::from_str(&output).unwrap();
    assert_eq!(record["fields"]["roots"][2]["text"], "-5/6");
}
