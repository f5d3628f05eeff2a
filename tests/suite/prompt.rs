//! The prompt, in a pseudo-terminal.

use std::time::Duration;

use expectrl::{Eof, Session};

use crate::{dmod, scratch_file};

fn start(history: &str) -> Session {
    let mut command = dmod();
    command
        .args(["--color", "never", "--memory", "0.05"])
        .env("DMOD_HISTORY", history)
        .env("TERM", "xterm");
    let mut session = Session::spawn(command).unwrap();
    session.set_expect_timeout(Some(Duration::from_secs(120)));
    session
}

/// Waits for the editor, which announces itself by turning on bracketed paste; then types, and
/// waits for the answer.
fn ask(session: &mut Session, keys: &str, answer: &str) {
    session.expect("\x1b[?2004h").unwrap();
    session.send(keys).unwrap();
    session.expect(answer).unwrap();
}

#[test]
fn names_outlive_faults_and_history_outlives_the_session() {
    let history = scratch_file("history", "");
    let session = &mut start(&history);
    ask(
        session,
        "ring D = QQ[x, y]<dx, dy>; f = x^2 -\ry^3; -f\r",
        "y^3 - x^2",
    );
    ask(session, "f/0\r", "division by zero");
    ask(session, "print(6*7); while true { }\r", "42");
    session.expect("running").unwrap();
    session.send("\x03").unwrap();
    session.expect("interrupted").unwrap();
    ask(
        session,
        "len([2^100000 + k for k in 1..100000])\r",
        "memory limit",
    );
    ask(session, "bfunc\t(f)\r", "(s + 5/6)*(s + 1)*(s + 7/6)");
    ask(session, "?lct\r", "log canonical threshold");
    ask(session, ":source lct\r", "fn lct(f)");
    ask(session, ":vars\r", "f = -y^3 + x^2");
    ask(session, "m = 111\rm = m*1001\rm + 5\r", "111116");
    ask(session, ":time 2^20\r", "1048576");
    ask(session, "\x04", "\n");
    session.expect(Eof).unwrap();

    ask(&mut start(&history), "\x1b[A\r", "1048576");
}
