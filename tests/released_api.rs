//! A program against the whole public API of the release 964991c. It must compile and pass
//! unchanged.

use std::cell::RefCell;
use std::fmt::Debug;
use std::io;
use std::rc::Rc;

use dmod::{Control, Error, ErrorKind, Output, Progress, Screen, Session, Settings, Stop};

/// Whether each output is a value, and its text, LaTeX, JSON and SVG.
type Shown = (bool, String, String, String, Option<String>);

#[derive(Clone, Default)]
struct Recorder(Rc<RefCell<Vec<Shown>>>);

impl Screen for Recorder {
    fn show(&mut self, output: &Output<'_>) -> io::Result<()> {
        self.0.borrow_mut().push((
            output.is_value(),
            output.text(),
            output.latex(),
            output.json(),
            output.svg(),
        ));
        Ok(())
    }

    fn remark(&mut self, _line: &str) {}
}

fn is_plain_data<T: Clone + Debug + Send + Sync + 'static>() {}

/// Neither enum may gain a variant.
fn describe(kind: ErrorKind, stop: &Stop) -> (u8, usize) {
    let kind = match kind {
        ErrorKind::Script => 0,
        ErrorKind::Interrupted => 1,
        ErrorKind::Exhausted => 2,
        ErrorKind::OutputClosed => 3,
        ErrorKind::Internal => 4,
    };
    match stop {
        Stop::Interrupted | Stop::OutOfTime | Stop::OutOfMemory => (kind, 0),
        Stop::Limit(text) => (kind, text.len()),
    }
}

#[test]
fn a_session_runs_and_answers() -> Result<(), Error> {
    let mut settings = Settings::default();
    (settings.certify, settings.seed, settings.shortcuts) = (false, 1_u64, true);
    let recorder = Recorder::default();
    let mut session = Session::new(settings, recorder.clone());
    session.set_explaining(false);
    session.set_arguments(&["word".to_owned()]);

    session.run("cusp", "ring R = QQ[x, y]; print(args[1]); lct(x^2 - y^3)")?;
    let shown = recorder.0.take();
    assert_eq!((shown[0].0, &*shown[0].1), (false, "word"));
    assert_eq!(
        (shown[1].0, &*shown[1].1, &*shown[1].2),
        (true, "5/6", r"\frac{5}{6}")
    );
    assert_eq!(
        (&*shown[1].3, &shown[1].4),
        (r#"{"type":"number","text":"5/6"}"#, &None)
    );

    let faults: Vec<Error> = session.check("typo", "bfuntion(x)");
    assert!(
        faults[0].report(false).contains("bfunction") && faults[0].to_string().contains("bfuntion")
    );
    let _: &dyn std::error::Error = &faults[0];
    assert!(session.judge("2", "assert answer == 3")?.is_err());
    assert!(
        session.help("lct")?.contains("threshold") && session.source("lct")?.contains("fn lct")
    );
    let (variables, names): (Vec<(String, String)>, Vec<String>) =
        (session.variables(), session.names());
    assert!(variables.contains(&("ans".into(), "5/6".into())) && names.contains(&"lct".into()));
    assert!(dmod::index().contains("lct") && dmod::reference().contains("### lct"));
    Ok(())
}

#[test]
fn a_control_stops_and_resumes() {
    is_plain_data::<(Error, ErrorKind, Progress, Settings, Stop)>();
    let session = Session::new(Settings::default(), io::sink());
    let control: Control = session.control().clone();
    std::thread::spawn(move || control.stop(Stop::Interrupted))
        .join()
        .unwrap();
    let kind = session.run("loop", "while true { }").unwrap_err().kind();
    assert_eq!(describe(kind, &Stop::Limit("size".into())), (1, 4));
    session.control().resume();

    let Progress { stages, basis_size } = session.control().progress();
    let rebuilt = Progress { stages, basis_size };
    assert_eq!(
        (rebuilt.stages, rebuilt.basis_size),
        (Progress::default().stages, None::<usize>)
    );
    assert_eq!(
        Control::new(Settings::default()).run(|| 1),
        Ok::<_, Stop>(1)
    );
    assert_eq!(Control::default().run(|| 2), Ok(2));
}
