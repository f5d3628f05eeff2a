//! LaTeX, JSON, export and saved files.

use std::cell::Cell;
use std::fs;

use dmod::{ErrorKind, Session, Settings};
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value as Json, json};

use crate::testing::seeded;
use crate::{Outcome, in_project, run, scratch_file};

const FIXTURE: &str = "tests/fixtures/saved_version_1.json";

/// `kept` is a record of every kind of value, and `args[1]` the path.
fn with_every_value(code: &str, path: &str) -> Outcome {
    let script = format!("use \"tests/fixtures/every_value.dmod\"\n{code}");
    run(&["-e", &script, path])
}

fn succeeds(outcome: Outcome) -> String {
    assert_eq!(outcome.status, 0, "{}", outcome.messages);
    outcome.output
}

const COMPARISON: &str = r#"
    back = load(args[1])
    assert str(back) == str(kept)
    for name in [
      "plain", "nested", "rings", "elements", "ideals", "modules", "matrices", "map", "complexes",
      "expressions", "holonomic", "picture",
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
    let saving = "save(args[1], {old: 1}); save(args[1], kept)";
    let code = format!("{saving}{COMPARISON}; assert back == kept");
    let path = scratch_file("saved/every.json", "");
    succeeds(with_every_value(&code, &path));
}

#[test]
fn the_deepest_value_comes_back() {
    let code =
        "v = 1; for k in 1..999 { v = {a: v} }; save(args[1], {v: v}); assert load(args[1]).v == v";
    succeeds(run(&["-e", code, &scratch_file("saved/deep.json", "")]));
}

#[test]
fn a_refused_save_leaves_the_file_alone() {
    let notes = scratch_file("saved/notes.txt", "my thesis");
    let outcome = run(&["-e", "save(args[1], {n: 1})", &notes]);
    assert!(outcome.messages.contains("not a file of saved values"));
    assert_eq!(fs::read_to_string(notes).unwrap(), "my thesis");

    let old = scratch_file("saved/old.json", "");
    let code = "save(args[1], {n: 1}); save(args[1], {n: 2, f: [len]})";
    let outcome = run(&["-e", code, &old]);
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
        let forged = scratch_file("saved/forged.json", &text.replace(old, new));
        let outcome = run(&["-e", "load(args[1])", &forged]);

        let report = outcome.messages;
        assert!(report.contains(complaint), "{old}\n{report}");
        assert_eq!((outcome.status, &*outcome.output), (1, ""), "{old}");
    }
}

/// Every part of a document with its JSON pointer, the innermost first.
fn parts(json: &Json, path: String) -> Vec<(String, &Json)> {
    let mut found = Vec::new();
    for (k, item) in json.as_array().into_iter().flatten().enumerate() {
        found.extend(parts(item, format!("{path}/{k}")));
    }
    for (key, item) in json.as_object().into_iter().flatten() {
        found.extend(parts(item, format!("{path}/{key}")));
    }
    found.push((path, json));
    found
}

const ODD_VALUES: &str = r#"[
    0, 1, -1, 1e30, 9999999, null, [], {}, "", "0", "1/0", "1/x", "dx", "x^(1/2)", "[x]", "pi"
]"#;

/// What takes the place of a part of a value.
#[derive(Clone, Debug)]
enum Replacement {
    Odd(Json),
    PartOfValue(Index),
    PartOfFile(Index),
}

/// One of the saved values, with one part replaced.
fn damaged_values(saved: &Json) -> impl Strategy<Value = Json> {
    let mut originals = Vec::new();
    for value in saved.as_object().unwrap().values() {
        match value {
            Json::Array(items) => originals.extend(items),
            _ => originals.push(value),
        }
    }

    let odd: Vec<Json> = serde_json::from_str(ODD_VALUES).unwrap();
    let replacements = prop_oneof![
        3 => select(odd).prop_map(Replacement::Odd),
        2 => any::<Index>().prop_map(Replacement::PartOfValue),
        1 => any::<Index>().prop_map(Replacement::PartOfFile),
    ];

    let spare = parts(saved, String::new());
    let choices = (0..originals.len(), any::<Index>(), replacements);
    choices.prop_map(move |(k, place, replacement)| {
        let own = parts(originals[k], String::new());
        let new = match &replacement {
            Replacement::Odd(json) => json,
            Replacement::PartOfValue(index) => index.get(&own).1,
            Replacement::PartOfFile(index) => index.get(&spare).1,
        };

        let mut value = originals[k].clone();
        *value.pointer_mut(&place.get(&own).0).unwrap() = new.clone();
        value
    })
}

#[test]
fn no_damage_makes_load_panic() {
    let text = fs::read_to_string(in_project(FIXTURE)).unwrap();
    let whole: Json = serde_json::from_str(&text).unwrap();
    let path = scratch_file("saved/fuzz.json", "");
    let session = Session::new(Settings::default(), std::io::sink());
    session.set_arguments(std::slice::from_ref(&path));

    let loaded = Cell::new(0);
    let values = damaged_values(&whole["values"]);
    let stray_bytes = weighted(1.0 / 7.0, any::<(Index, u8)>());
    proptest!(seeded(6000), |(value in values, stray in stray_bytes)| {
        let file = json!({"format": whole["format"], "version": 1, "values": {"v": value}});
        let mut bytes = file.to_string().into_bytes();
        if let Some((place, byte)) = stray {
            *place.get_mut(&mut bytes) = byte;
        }
        fs::write(&path, &bytes).unwrap();

        match session.run("fuzz", "v = load(args[1]); [v, latex(v), to_json(v)]") {
            Ok(()) => loaded.set(loaded.get() + 1),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Script, "{}", error),
        }
    });
    assert!(loaded.get() > 100, "{}", loaded.get());
}

#[test]
fn every_line_of_json_output_is_json() {
    let code = "ring D = QQ(a)[x]<dx>; print(\"a \\\"b\\\"\\n\"); {r: [-1/3, 10^20]}; dx*x/a";
    let output = succeeds(run(&["--format", "json", "-e", code]));
    let parsed = |line| serde_json::from_str(line).unwrap();
    let lines: Vec<Json> = output.lines().map(parsed).collect();

    let printed = json!({"type": "printed", "text": "a \"b\"\n"});
    let number = |text: &str| json!({"type": "number", "text": text});
    let numbers = [number("-1/3"), number("100000000000000000000")];
    let record = json!({"type": "record", "fields": {"r": numbers}});
    let operator = json!({
        "type": "element",
        "ring": {
            "variables": ["a", "x"],
            "field": ["a"],
            "inverted": [],
            "derivations": [["dx", "x"]],
        },
        "text": "1/a*x*dx + 1/a",
        "terms": [
            {"coefficient": "1/a", "powers": {"x": 1, "dx": 1}},
            {"coefficient": "1/a", "powers": {}},
        ],
    });
    assert_eq!(lines, [printed, record, operator]);
}

#[test]
fn latex_of_every_value() {
    let code = r#"
        for group in [
          kept.plain, kept.rings, kept.elements, kept.ideals, kept.modules, kept.matrices,
          [kept.nested, kept.map], kept.complexes, kept.expressions, kept.holonomic, kept.balls,
          [kept.picture],
        ] { for v in group { print(latex(v)) } }
        print(latex("$x^2_% ~#& \\input\{secret} α中"))"#;
    insta::assert_snapshot!(succeeds(with_every_value(code, "")));
}

#[test]
fn programs_for_other_systems() {
    let code = r#"
        ring P = QQ[zeta, x_1, λ]
        record = {note: "\"; exit\\\n", f: zeta/x_1 + λ}
        for v in [kept.ideals[1], kept.modules[3], kept.map, record] {
          print(to_macaulay2(v)); print(to_singular(v))
        }"#;
    insta::assert_snapshot!(succeeds(with_every_value(code, "")));

    let refusal = with_every_value("to_singular(kept.ideals[3])", "");
    assert!(refusal.messages.contains("no rational Weyl algebra"));
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = succeeds(run(&["completions", shell]));
        assert!(script.contains("tutorial"), "{shell}");
    }
}

#[test]
fn a_job_of_the_sweep_gives_one_record() {
    let script = "examples/sweep/curve.dmod";
    let output = succeeds(run(&["--format", "json", script, "x^2 - y^3"]));
    let record: Json = serde_json::from_str(&output).unwrap();
    assert_eq!(record["fields"]["roots"][2]["text"], "-5/6");
}
