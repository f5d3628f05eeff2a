//! Options, streams and exit statuses.

use std::io::Read;
use std::process::Stdio;

use crate::{dmod, run, run_with_input, scratch_file};

#[test]
fn top_level_values_print_and_become_ans() {
    let script = "a = 2\na^10\nans + 1\nnone\nfor k in 1..2 { k }\n\"text\"";
    let outcome = run_with_input(&[], script);
    assert_eq!(outcome.status, 0);
    assert_eq!(outcome.output, "1024\n1025\n\"text\"\n");
    assert_eq!(outcome.messages, "");
}

#[test]
fn words_after_the_script_are_its_arguments() {
    let script = scratch_file("arguments.dmod", "args");
    for start in [&["--threads", "1"][..], &["run"], &["run", "--seed", "7"]] {
        let outcome = run(&[start, &[&script, "-1", "--timeout"]].concat());
        assert_eq!(outcome.output, "[\"-1\", \"--timeout\"]\n");
    }
}

#[test]
fn a_used_file_runs_once_and_is_found_beside_its_user() {
    let first = "use \"second.dmod\"\nfn double(n) = factor*n";
    let second = "use \"../main.dmod\"\nprint(\"loaded\")\nfactor = 2";
    let main = "use \"parts/first.dmod\"\nuse \"parts/second.dmod\"\ndouble(21)";
    scratch_file("using/parts/first.dmod", first);
    scratch_file("using/parts/second.dmod", second);
    let script = scratch_file("using/main.dmod", main);

    assert_eq!(run(&[&script]).output, "loaded\n42\n");
    assert_eq!(run(&["check", &script]).status, 0);
}

#[test]
fn check_reports_every_fault_and_runs_nothing() {
    let script = "print(1)\nfn f(a) = a + b\nlenn([])\nlen()\nf(a)";
    let outcome = run(&["check", &scratch_file("faults.dmod", script)]);

    let lines = outcome.messages.lines();
    let faults: Vec<_> = lines.filter_map(|l| l.strip_prefix("Error: ")).collect();
    assert_eq!(
        faults,
        [
            "unknown name b",
            "unknown name lenn",
            "len takes 1 argument",
            "unknown name a"
        ]
    );
    assert_eq!((outcome.status, &*outcome.output), (1, ""));
}

#[test]
fn a_wrong_call_has_status_2() {
    for call in [
        &["missing.dmod"][..],
        &["--threads", "0"],
        &["--timeout", "-1"],
        &["doc", "nothing"],
        &["check"],
    ] {
        assert_eq!(run(call).status, 2, "{call:?}");
    }
}

#[test]
fn limits_end_with_status_3_and_keep_what_was_printed() {
    let endless = "print(1); xs = []; while true { xs = append(xs, 2^10000 + len(xs)) }";
    for (limit, word) in [
        (["--timeout", "0.5"], "time"),
        (["--memory", "0.02"], "memory"),
    ] {
        let outcome = run(&[&limit[..], &["-e", endless]].concat());
        assert_eq!((outcome.status, &*outcome.output), (3, "1\n"));
        let report = outcome.messages;
        assert!(report.contains(&format!("the {word} limit")), "{report}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = dmod()
        .args(["-e", "while true { print(1) }"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut pipe = child.stdout.take().unwrap();
    pipe.read_exact(&mut [0; 2]).unwrap();
    drop(pipe);

    let finished = child.wait_with_output().unwrap();
    assert_eq!(finished.status.code(), Some(0));
    assert_eq!(finished.stderr, b"");
}

#[test]
fn a_script_from_windows_gives_the_same_result() {
    let text = "\u{feff}ring D = QQ[x]<∂x>\r\n\t∂x·x²";
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(run_with_input(&[], bytes).output, "x^2*dx + 2*x\n");
}

#[test]
fn long_sums_and_long_scripts_run() {
    let terms: Vec<_> = (0..100_000).map(|k| format!("x^{k}")).collect();
    let script = format!(
        "ring R = QQ[x]\nn = len(terms({}))\n{}n",
        terms.join(" + "),
        "n = n + 1\n".repeat(100_000)
    );
    assert_eq!(run_with_input(&[], script).output, "200000\n");
}

#[test]
fn nesting_works_to_its_limit_and_is_refused_past_it() {
    let nested =
        |open: &str, close: &str, depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    let deepest = nested("[", "]", 999);
    assert_eq!(run_with_input(&[], deepest.clone()).output, deepest + "\n");

    for (open, close) in [
        ("(", ""),
        ("[", "]"),
        ("-", ""),
        ("2^", ""),
        ("if true {", "}"),
    ] {
        let outcome = run_with_input(&[], nested(open, close, 100_000));
        assert!(
            outcome.status == 1 && outcome.messages.contains("limit of 1000"),
            "{open}"
        );
    }
}

#[test]
fn colour_comes_only_when_asked_for() {
    let colored = run(&["--color", "always", "-e", "1/0"]);
    assert!(colored.messages.contains('\x1b'));
    assert!(!run(&["-e", "1/0"]).messages.contains('\x1b'));
}

#[test]
fn the_whole_reference_is_one_page() {
    let page = run(&["doc", "--markdown"]).output;
    assert!(page.contains("[bfunction](#bfunction)") && page.contains("\n### bfunction\n"));
}

#[test]
fn a_remark_comes_only_where_an_order_is_not_proved_least() {
    let messages = |integrand: &str| {
        let code = format!("ring R = QQ[t, x, y, z]; picard_fuchs({integrand}, t)");
        run(&["-e", &code]).messages
    };
    let cubic_lattice = "1/(x*y*z*(1 - t*(x + 1/x + y + 1/y + z + 1/z)))";
    assert_eq!(messages(cubic_lattice), "");

    // This period on the torus has an equation of order 1, and the operator has order 2.
    assert!(messages("1/(x*y*z - t*(z + x*y)^2)").contains("may not be least"));
}
