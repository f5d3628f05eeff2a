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
        let found = text
            .split_once(start)
            .and_then(|(_, rest)| rest.split_once(end));
        found
            .expect("each exercise has a hint, a solution and a check")
            .0
            .trim()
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
        let parts = pieces
            .next()
            .unwrap_or_default()
            .split("```")
            .map(|part| part.strip_prefix("dmod").unwrap_or(part).trim());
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
    std::env::var_os("DMOD_TUTORIAL")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".dmod_tutorial")))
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
            "Type anything to try it. :answer VALUE answers the exercise, and :help lists the other commands.",
        );
        course.teach();
        Some(course)
    }

    fn find(&self, number: Option<usize>) -> Option<usize> {
        let found = number
            .and_then(|number| number.checked_sub(1))
            .filter(|index| *index < self.lessons.len());
        if found.is_none() {
            refuse(&format!(
                "the lessons are numbered from 1 to {}",
                self.lessons.len()
            ));
        }
        found
    }

    fn marked_place(&self) -> Option<(usize, usize)> {
        let text = std::fs::read_to_string(bookmark()?).ok()?;
        let mut numbers = text
            .split_whitespace()
            .filter_map(|word| word.parse::<usize>().ok()?.checked_sub(1));
        let (lesson, exercise) = (numbers.next()?, numbers.next()?);
        self.lessons
            .get(lesson)?
            .exercises
            .get(exercise)
            .map(|_| (lesson, exercise))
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
        for (index, part) in lesson
            .parts
            .iter()
            .enumerate()
            .filter(|(_, part)| !part.is_empty())
        {
            show("");
            if index % 2 == 0 {
                show(prose(part));
                continue;
            }
            for line in part.lines() {
                let code = line
                    .split_once("  # ")
                    .map_or(line, |(code, _)| code.trim_end());
                show(format!("{} {}", "dmod>".dimmed(), code.cyan()));
                self.terminal.run_input("<lesson>", code);
            }
        }
        self.ask();
    }

    fn ask(&self) {
        let title = format!(
            "Exercise {} of {}.",
            self.exercise + 1,
            self.lessons[self.lesson].exercises.len()
        );
        show(format!(
            "\n{}\n{}",
            title.bold(),
            prose(self.current().question)
        ));
        // The course works the same without a file for the place.
        _ = bookmark().map(|path| {
            std::fs::write(
                path,
                format!(
                    "lesson {} exercise {}\n",
                    self.lesson + 1,
                    self.exercise + 1
                ),
            )
        });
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
                "\nThat was the last exercise. ? lists all functions, :lesson N goes back, and :quit leaves.",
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
                    show(format!(
                        "{} {}",
                        if index == self.lesson { ">" } else { " " },
                        lesson.title
                    ));
                }
            }
            _ => return false,
        }
        true
    }

    fn judge(&mut self, attempt: &str) {
        match self
            .terminal
            .attempt(|session| session.judge(attempt, self.current().check))
        {
            Ok(Ok(())) => {
                show("Right.".green().bold());
                self.advance();
            }
            Ok(Err(objection)) if objection.kind() == ErrorKind::Script => {
                let text = objection.to_string();
                let reason = text
                    .strip_prefix("assertion failed: ")
                    .unwrap_or("that is not the kind of value asked for");
                show(format!(
                    "{} {reason}. :hint may help.",
                    "Not yet:".yellow().bold()
                ));
            }
            Ok(Err(error)) | Err(error) => _ = self.terminal.report(&error),
        }
    }
}

/// Markdown for the terminal: code in colour, and no marks.
fn prose(text: &str) -> String {
    let text = text.replace("**", "");
    let pieces = text.split('`').enumerate();
    pieces
        .map(|(index, piece)| {
            if index % 2 == 1 {
                piece.cyan().to_string()
            } else {
                piece.to_owned()
            }
        })
        .collect()
}
