//! The prompt.

mod course;
mod editor;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use course::Course;
use dmod::Session;
use editor::Language;
pub use editor::{completions, is_word_character};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::terminal::{Status, Terminal, refuse, say};

const HISTORY_LENGTH: usize = 10_000;

/// Name, argument and meaning.
const COMMANDS: &[(&str, &str, &str)] = &[
    (
        "help",
        "[NAME]",
        "this text, or the help of a function; ?NAME does the same, and ? lists the functions",
    ),
    (
        "source",
        "NAME",
        "the definition of a function that is written in dmod",
    ),
    ("vars", "", "your names and their values"),
    (
        "time",
        "[CODE]",
        "runs the code and shows its time; alone, turns that on or off for every input",
    ),
    ("quit", "", "leaves, as Ctrl-D does"),
];

const FIRST_STEPS: &str = "\
Declare a ring, then compute in it:

  ring D = QQ[x, y]<dx, dy>
  dx^2 * x^2
  bfunction(x^2 - y^3)

ans is the last value. Tab completes a name. An unfinished input goes on in the next line.
Ctrl-C stops a computation and keeps your names. `dmod tutorial` is a guided course.
";

pub enum Input<'a> {
    Code(&'a str),
    Command(&'a str, &'a str),
}

impl Input<'_> {
    pub fn read(text: &str) -> Input<'_> {
        let trimmed = text.trim();
        if let Some(name) = trimmed.strip_prefix('?') {
            return Input::Command("?", name.trim_start());
        }
        let Some(rest) = trimmed.strip_prefix(':') else {
            return Input::Code(text);
        };
        let (command, argument) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        Input::Command(command, argument.trim_start())
    }
}

struct Prompt<'a> {
    terminal: &'a Terminal,
    times_everything: bool,
    course: Option<Course<'a>>,
}

pub fn run(terminal: &Terminal) -> Status {
    say(&format!(
        "dmod {}. Type :help for help, and :quit to leave.\n",
        env!("CARGO_PKG_VERSION")
    ));
    converse(terminal, None)
}

/// The prompt with the tutorial, from the lesson of this number.
pub fn teach(terminal: &Terminal, lesson: Option<usize>) -> Status {
    match Course::start(terminal, lesson) {
        Some(course) => converse(terminal, Some(course)),
        None => Status::WrongCall,
    }
}

fn converse<'a>(terminal: &'a Terminal, course: Option<Course<'a>>) -> Status {
    let prompt = Prompt {
        terminal,
        times_everything: false,
        course,
    };
    match read_and_answer(prompt) {
        Ok(status) => status,
        Err(error) => refuse(&format!("cannot use the terminal: {error}")),
    }
}

fn read_and_answer(mut prompt: Prompt) -> rustyline::Result<Status> {
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .max_history_size(HISTORY_LENGTH)?
        .build();
    let mut editor: Editor<Language, FileHistory> = Editor::with_config(config)?;
    // History is a convenience: the prompt works the same without a file for it.
    let history = history_path();
    if let Some(path) = &history {
        _ = editor.load_history(path);
    }
    // The editor has just installed a handler of its own, which this must replace.
    prompt.terminal.catch_interrupts();

    loop {
        editor.set_helper(Some(Language {
            names: prompt.terminal.session.names(),
            in_course: prompt.course.is_some(),
        }));
        let sign = match &prompt.course {
            Some(course) => course.prompt(),
            None => "dmod> ".to_owned(),
        };

        let text = match editor.readline(&sign) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Status::Done),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                refuse("the terminal sent text that is not UTF-8");
                continue;
            }
            Err(error) => return Err(error),
        };

        if editor.add_history_entry(text.trim_end())?
            && let Some(path) = &history
        {
            _ = editor.append_history(path);
        }
        if !prompt.answer(Input::read(&text)) {
            return Ok(Status::Done);
        }
    }
}

fn history_path() -> Option<PathBuf> {
    match std::env::var_os("DMOD_HISTORY") {
        Some(path) => Some(path.into()),
        None => Some(std::env::home_dir()?.join(".dmod_history")),
    }
}

impl Prompt<'_> {
    /// Whether the conversation goes on.
    fn answer(&mut self, input: Input) -> bool {
        let session = &self.terminal.session;
        let is_free = |word: &str| !session.names().iter().any(|name| name == word);
        match input {
            Input::Command("quit" | "q", _) => return false,
            Input::Code(word @ ("quit" | "exit" | "quit()" | "exit()")) if is_free(&word[..4]) => {
                return false;
            }
            Input::Command("help" | "h", "") | Input::Code("help") => {
                self.show(Ok(self.overview()))
            }
            Input::Code(code) => self.run(code, self.times_everything),
            Input::Command("source", "") => {
                _ = refuse(":source needs the name of a function, as in :source lct")
            }
            Input::Command("time", "") => {
                self.times_everything ^= true;
                let state = if self.times_everything { "on" } else { "off" };
                say(&format!("Timing is {state}.\n"));
            }
            Input::Command("time", code) => self.run(code, true),
            Input::Command(command, argument) => match look_up(session, command, argument) {
                Some(text) => self.show(text),
                None => {
                    let course = self.course.as_mut();
                    if !course.is_some_and(|course| course.obey(command, argument)) {
                        refuse(&format!("there is no command :{command}; :help lists them"));
                    }
                }
            },
        }
        true
    }

    fn run(&self, code: &str, is_timed: bool) {
        let start = Instant::now();
        self.terminal.run_input("<prompt>", code);
        if is_timed {
            say(&format!("{:.3} s\n", start.elapsed().as_secs_f64()));
        }
    }

    fn show(&self, text: Result<String, dmod::Error>) {
        match text {
            Ok(text) => drop(writeln!(io::stdout(), "{text}")),
            Err(error) => _ = self.terminal.report(&error),
        }
    }

    fn overview(&self) -> String {
        let of_course = course::COMMANDS.iter().filter(|_| self.course.is_some());
        let mut text = FIRST_STEPS.to_owned();
        for (name, argument, meaning) in of_course.chain(COMMANDS) {
            let form = format!(":{name} {argument}");
            text += &format!("\n  {form:14} {meaning}");
        }
        text
    }
}

/// The answer to a command that only asks; `None` for any other.
pub fn look_up(
    session: &Session,
    command: &str,
    argument: &str,
) -> Option<Result<String, dmod::Error>> {
    Some(match (command, argument) {
        ("?" | "help" | "h", "") => Ok(dmod::index()),
        ("?" | "help" | "h", name) => session.help(name),
        ("source", name) => session.source(name),
        ("vars", _) => {
            let line = |(name, value)| format!("{name} = {value}");
            let lines: Vec<String> = session.variables().into_iter().map(line).collect();
            Ok(lines.join("\n"))
        }
        _ => return None,
    })
}
