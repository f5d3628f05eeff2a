//! The tutorial at the prompt. Its lessons are docs/tutorial.md, so the page and the course cannot
//! drift apart.

use std::io::{self, Write};
use std::path::PathBuf;

use colored::Colorize;
use dmod::ErrorKind;

use crate::terminal::{Terminal, refuse};

const PAGE: &str = include_str!("../../../docs/tutorial.md");

/// Name, argument and meaning.
pub const COMMANDS: &[(&str, &str, &str)] = &[
    (
        "answer",
        "VALUE",
        "checks your answer to the exercise; it may be any expression",
    ),
    ("hint", "", "a hint"),
    ("solution", "", "one answer that is right"),
    ("skip", "", "goes on without an answer"),
    (
        "lesson",
        "[N]",
        "goes to a lesson; alone, shows this one again",
    ),
    ("lessons", "", "lists the lessons"),
];

struct Lesson {
    title: &'static str,
    /// Prose and code in turn, starting with prose.
    parts: Vec<&'static str>,
    exercises: Vec<Exercise>,
}

struct Exercise {
    question: &'static str,
    hint: &'static str,
    solution: &'static str,
    /// A script that ends well just when `answer` is right.
    check: &'static str,
}

fn lessons(page: &'static str) -> Vec<Lesson> {
    let between = |text: &'static str, start: &str, end: &str| {
        let parts = text.split_once(start);
        let found = parts.and_then(|(_, rest)| rest.split_once(end));
        let (inside, _) = found.expect("each exercise has a hint, a solution and a check");
        inside.trim()
    };
    let exercise = |text: &'static str| Exercise {
        question: between(text, "", "<details>"),
        hint: between(text, "Hint</summary>", "</details>"),
        solution: between(text, "Solution</summary>", "</details>").trim_matches('`'),
        check: between(text, "<!--", "-->"),
    };
    let lesson = |text: &'static str| {
        let (title, text) = text.split_once('\n').unwrap_or((text, ""));
        let mut pieces = text.split("**Exercise.**");
        let body = pieces.next().unwrap_or_default();
        let parts = body.split("```");
        let parts = parts.map(|part| part.strip_prefix("dmod").unwrap_or(part).trim());
        Lesson {
            title: title.trim(),
            parts: parts.collect(),
            exercises: pieces.map(exercise).collect(),
        }
    };
    page.split("\n## ").skip(1).map(lesson).collect()
}

pub struct Course<'a> {
    terminal: &'a Terminal,
    lessons: Vec<Lesson>,
    lesson: usize,
    exercise: usize,
}

fn show(text: impl std::fmt::Display) {
    _ = writeln!(io::stdout(), "{text}");
}

fn bookmark() -> Option<PathBuf> {
    match std::env::var_os("DMOD_TUTORIAL") {
        Some(path) => Some(path.into()),
        None => Some(std::env::home_dir()?.join(".dmod_tutorial")),
    }
}

impl<'a> Course<'a> {
    /// Starts at the lesson of this number, or else where the last visit ended. `None` if there is
    /// no such lesson.
    pub fn start(terminal: &'a Terminal, number: Option<usize>) -> Option<Course<'a>> {
        let mut course = Course {
            terminal,
            lessons: lessons(PAGE),
            lesson: 0,
            exercise: 0,
        };
        match number {
            Some(number) => course.lesson = course.find(Some(number))?,
            None => (course.lesson, course.exercise) = course.marked_place().unwrap_or_default(),
        }

        show(
            "Type anything to try it. :answer VALUE answers the exercise, \
             and :help lists the other commands.",
        );
        course.teach();
        Some(course)
    }

    fn find(&self, number: Option<usize>) -> Option<usize> {
        let count = self.lessons.len();
        match number {
            Some(number) if (1..=count).contains(&number) => Some(number - 1),
            _ => {
                refuse(&format!("the lessons are numbered from 1 to {count}"));
                None
            }
        }
    }

    fn marked_place(&self) -> Option<(usize, usize)> {
        let text = std::fs::read_to_string(bookmark()?).ok()?;
        let index = |word: &str| word.parse::<usize>().ok()?.checked_sub(1);
        let mut indices = text.split_whitespace().filter_map(index);
        let (lesson, exercise) = (indices.next()?, indices.next()?);

        let count = self.lessons.get(lesson)?.exercises.len();
        (exercise < count).then_some((lesson, exercise))
    }

    pub fn prompt(&self) -> String {
        format!("lesson {}> ", self.lesson + 1)
    }

    fn current(&self) -> &Exercise {
        &self.lessons[self.lesson].exercises[self.exercise]
    }

    /// Shows the lesson, and really runs its examples, so that their names are there to try.
    fn teach(&self) {
        let lesson = &self.lessons[self.lesson];
        show(format!("\n{}", format!("Lesson {}", lesson.title).bold()));
        for (index, part) in lesson.parts.iter().enumerate() {
            if part.is_empty() {
                continue;
            }
            show("");
            if index % 2 == 0 {
                show(prose(part));
                continue;
            }
            for line in part.lines() {
                let code = match line.split_once("  # ") {
                    Some((code, _)) => code.trim_end(),
                    None => line,
                };
                show(format!("{} {}", "dmod>".dimmed(), code.cyan()));
                self.terminal.run_input("<lesson>", code);
            }
        }
        self.ask();
    }

    fn ask(&self) {
        let (lesson, exercise) = (self.lesson + 1, self.exercise + 1);
        let count = self.lessons[self.lesson].exercises.len();
        let title = format!("Exercise {exercise} of {count}.").bold();
        show(format!("\n{title}\n{}", prose(self.current().question)));

        // The course works the same without a file for the place.
        if let Some(path) = bookmark() {
            _ = std::fs::write(path, format!("lesson {lesson} exercise {exercise}\n"));
        }
    }

    fn advance(&mut self) {
        if self.exercise + 1 < self.lessons[self.lesson].exercises.len() {
            self.exercise += 1;
            self.ask();
        } else if self.lesson + 1 < self.lessons.len() {
            (self.lesson, self.exercise) = (self.lesson + 1, 0);
            self.teach();
        } else {
            show(
                "\nThat was the last exercise. ? lists all functions, :lesson N goes back, \
                 and :quit leaves.",
            );
        }
    }

    /// Whether the command is one of the course's.
    pub fn obey(&mut self, command: &str, argument: &str) -> bool {
        match (command, argument) {
            ("answer" | "a", "") => {
                _ = refuse(":answer needs a value, as in :answer x*dx + 1, or :answer ans")
            }
            ("answer" | "a", attempt) => self.judge(attempt),
            ("hint", _) => show(prose(self.current().hint)),
            ("solution", _) => show(format!(":answer {}", self.current().solution)),
            ("skip", _) => self.advance(),
            ("lesson", "") => self.teach(),
            ("lesson", number) => {
                if let Some(lesson) = self.find(number.parse().ok()) {
                    (self.lesson, self.exercise) = (lesson, 0);
                    self.teach();
                }
            }
            ("lessons", _) => {
                for (index, lesson) in self.lessons.iter().enumerate() {
                    let mark = if index == self.lesson { ">" } else { " " };
                    show(format!("{mark} {}", lesson.title));
                }
            }
            _ => return false,
        }
        true
    }

    fn judge(&mut self, attempt: &str) {
        let check = self.current().check;
        let terminal = self.terminal;
        match terminal.attempt(|session| session.judge(attempt, check)) {
            Ok(Ok(())) => {
                show("Right.".green().bold());
                self.advance();
            }
            Ok(Err(objection)) if objection.kind() == ErrorKind::Script => {
                let text = objection.to_string();
                let reason = text.strip_prefix("assertion failed: ");
                let reason = reason.unwrap_or("that is not the kind of value asked for");
                let verdict = "Not yet:".yellow().bold();
                show(format!("{verdict} {reason}. :hint may help."));
            }
            Ok(Err(error)) | Err(error) => _ = self.terminal.report(&error),
        }
    }
}

/// Markdown for the terminal: code in colour, and no marks.
fn prose(text: &str) -> String {
    let text = text.replace("**", "");
    let painted = |(index, piece): (usize, &str)| match index % 2 {
        1 => piece.cyan().to_string(),
        _ => piece.to_owned(),
    };
    text.split('`').enumerate().map(painted).collect()
}
