//! Explained steps, and the tutorial.

use std::fs;

use crate::{dmod, in_project, run, scratch_file};

const RING: &str = "ring D = QQ[x, y]<dx, dy>;";

#[test]
fn steps_read_like_a_textbook() {
    let calls = [
        "groebner(ideal(x*dy, y*dx))",
        "holonomic_rank(ideal(dx^2 - x, y*dy - 1))",
        "bfunction(y^2)",
        "restriction(ideal(x*dx - 2, dy - 1), [x])",
        "polynomial_solutions(ideal(x*dx + 2*y*dy - 3, dx^2 - dy))",
        "1 + 1",
    ];
    let explained = |call| run(&["-e", &format!("{RING} explain(|| {call})")]).output;
    insta::assert_snapshot!(calls.map(explained).join("\n"));
}

#[test]
fn explaining_changes_no_result() {
    for script in [
        "examples/rank_jump.dmod",
        "tests/scripts/algebra/weights.dmod",
        "tests/scripts/algebra/generic_parameters.dmod",
    ] {
        let (plain, explained) = (run(&[script]), run(&["--explain", script]));
        assert_eq!(explained.status, 0, "{}", explained.messages);
        let mut lines = explained.output.lines();
        for result in plain.output.lines() {
            assert!(lines.any(|line| line == result), "{script}");
        }
        assert!(explained.output.len() > plain.output.len(), "{script}");
    }
}

#[test]
fn large_objects_are_summarised() {
    let code = format!("{RING} n = explain(|| len(gens(ann_fs((x + y + 1)^9 + x))))");
    let output = run(&["-e", &code]).output;
    assert!(
        output.contains("terms)") && output.lines().all(|line| line.len() < 200),
        "{output}"
    );
}

fn attend(bookmark: &str, arguments: &[&str], input: &str) -> String {
    let mut command = dmod();
    command
        .arg("tutorial")
        .args(arguments)
        .env("DMOD_TUTORIAL", bookmark)
        .env("DMOD_HISTORY", format!("{bookmark}.history"));
    let finished = assert_cmd::Command::from_std(command)
        .write_stdin(input)
        .assert()
        .success()
        .stderr("");
    String::from_utf8(finished.get_output().stdout.clone()).unwrap()
}

#[test]
fn each_exercise_takes_its_solution_and_no_wrong_answer() {
    let page = fs::read_to_string(in_project("docs/tutorial.md")).unwrap();
    let after_marks = page.split("Solution</summary>").skip(1);
    let solutions: Vec<&str> = after_marks.filter_map(|s| s.split('`').nth(1)).collect();
    let wrong = ["0", "x", "ideal(1)", "\"yes\""];

    let mut input = String::new();
    for solution in &solutions {
        for attempt in wrong.iter().chain([solution]) {
            input += &format!(":answer {attempt}\n");
        }
    }

    let output = attend(&scratch_file("course/all", ""), &[], &input);
    assert_eq!(output.matches("Right.").count(), solutions.len());
    assert_eq!(
        output.matches("Not yet").count(),
        solutions.len() * wrong.len(),
        "{output}"
    );
    assert!(output.contains("the last exercise"));
}

#[test]
fn the_course_resumes_and_checks_by_meaning() {
    let bookmark = scratch_file("course/resumed", "");
    // Another right answer than the page's, after the learner has rebound a name that the check
    // uses.
    let input = "P = dx^3/3 + x^7\nx = 5\n:hint\n:answer P\n";
    assert!(attend(&bookmark, &[], input).contains("Right."));

    let second_visit = attend(&bookmark, &[], ":skip\n");
    assert!(
        second_visit.contains("Exercise 2 of 2") && second_visit.contains("Lesson 2."),
        "{second_visit}"
    );
    assert!(attend(&bookmark, &["5"], "").contains("Lesson 5."));
    assert_eq!(run(&["tutorial", "99"]).status, 2);
}
