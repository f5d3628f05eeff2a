//! Prints the steps that the kernel and the standard library take, under the user's call that led
//! to them.

use std::cell::RefCell;
use std::rc::Rc;

use dmod_kernel::control::{catch, throw};
use dmod_kernel::explain::{self, Step};
use dmod_lang::Span;

use super::{Call, Frame, Interpreter};
use crate::render::{Output, Screen, steps};
use crate::value::{Error, Function, Result, Ring, Value, recent_rings, text};

/// For one call of the user's.
const MOST_LINES: usize = 300;
/// A statement of the library in a loop shows this many of its values.
const MOST_REPEATS: usize = 3;
const LONGEST_HEADING: usize = 80;

struct Narrator {
    screen: Rc<RefCell<Box<dyn Screen>>>,
    /// The user's call, until a step has needed it as a heading.
    heading: Option<String>,
    /// The headings that stand above the next line.
    stages: Vec<&'static str>,
    /// Those that the running builtin has used.
    rings: Vec<Ring>,
    /// What this call has told, so that a second computation of the same thing is not told again.
    told: Vec<Vec<String>>,
    statements: Vec<Span>,
    line_count: usize,
    has_told: bool,
}

thread_local! {
    static NARRATOR: RefCell<Option<Narrator>> = const { RefCell::new(None) };
}

/// Rendering may move elements between rings, and that is no news: so a narrator at work is left
/// alone.
fn with_narrator(work: impl FnOnce(&mut Narrator)) {
    NARRATOR.with(|slot| {
        if let Ok(mut slot) = slot.try_borrow_mut()
            && let Some(narrator) = slot.as_mut()
        {
            narrator.rings = recent_rings::replace(None).unwrap_or_default();
            work(narrator);
            recent_rings::replace(Some(std::mem::take(&mut narrator.rings)));
        }
    });
}

impl Interpreter {
    pub fn explaining<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        struct Dismiss;
        impl Drop for Dismiss {
            fn drop(&mut self) {
                NARRATOR.take();
                recent_rings::replace(None);
            }
        }
        if explain::is_heard() {
            return work();
        }

        NARRATOR.set(Some(Narrator {
            screen: self.screen.clone(),
            heading: None,
            stages: Vec::new(),
            rings: Vec::new(),
            told: Vec::new(),
            statements: Vec::new(),
            line_count: 0,
            has_told: false,
        }));

        let _dismiss = Dismiss;
        let listener = Rc::new(|step: Step| with_narrator(|narrator| narrator.tell(&step)));
        catch::<_, Error>(|| explain::listening(listener, work))?
    }
}

pub fn has_told() -> bool {
    NARRATOR.with_borrow(|narrator| narrator.as_ref().is_some_and(|narrator| narrator.has_told))
}

pub(super) fn note_call(function: &Function, call: &Call) {
    with_narrator(|narrator| {
        let is_provided = !matches!(function, Function::Closure(closure) if !closure.in_library);
        if is_provided && !call.frame.in_library {
            narrator.heading = Some(heading(function, call));
            narrator.stages.clear();
            narrator.told.clear();
            narrator.statements.clear();
            narrator.line_count = 0;
        }

        let values = call.arguments.iter().map(|argument| &argument.value);
        narrator.rings = Value::common_ring(values).into_iter().collect();
    });
}

/// The call as it is written, if that is short and starts with the function's name.
fn heading(function: &Function, call: &Call) -> String {
    let written = call.frame.source.slice(call.span);
    let text = written.split_whitespace().collect::<Vec<_>>().join(" ");
    let name = function.name().unwrap_or_default();
    let is_fit = text.len() <= LONGEST_HEADING && text.starts_with(&format!("{name}("));
    if is_fit { text } else { format!("{name}(…)") }
}

/// The library reads like the papers, so the values that it names are its steps.
pub(super) fn note_binding(name: &str, value: &Value, statement: Span, frame: &Frame) {
    with_narrator(|narrator| {
        let repeats = narrator
            .statements
            .iter()
            .filter(|&&span| span == statement);
        if frame.in_library
            && !name.starts_with('_')
            && !matches!(value, Value::Function(_))
            && repeats.count() < MOST_REPEATS
        {
            narrator.statements.push(statement);
            narrator.write(&[], vec![format!("{name} = {}", text::brief(value))]);
        }
    });
}

impl Narrator {
    fn tell(&mut self, step: &Step) {
        if self.line_count <= MOST_LINES {
            let lines = steps::lines(step.sentence, &step.objects, &self.rings);
            self.write(&step.stages, lines);
        }
    }

    fn write(&mut self, stages: &[&'static str], lines: Vec<String>) {
        if lines.len() > 1 && self.told.contains(&lines) {
            return self.write(stages, vec![format!("{}, as above", lines[0])]);
        }

        if let Some(heading) = self.heading.take() {
            self.line(0, &heading);
        }

        let mut stages = stages.to_vec();
        stages.dedup();
        let pairs = stages.iter().zip(&self.stages);
        let shared = pairs.take_while(|(new, old)| new == old).count();
        for (depth, stage) in stages.iter().enumerate().skip(shared) {
            self.line(depth + 1, &format!("{stage}:"));
        }
        for line in &lines {
            self.line(stages.len() + 1, line);
        }

        self.stages = stages;
        if self.line_count <= MOST_LINES {
            self.told.push(lines);
        }
    }

    fn line(&mut self, depth: usize, text: &str) {
        let text = match self.line_count.cmp(&MOST_LINES) {
            std::cmp::Ordering::Less => format!("{}{text}", "  ".repeat(depth)),
            std::cmp::Ordering::Equal => "  the later steps are left out".to_owned(),
            std::cmp::Ordering::Greater => return,
        };
        self.line_count += 1;
        self.has_told = true;

        let shown = self.screen.borrow_mut().show(&Output::line(&text));
        shown.unwrap_or_else(|error| throw(Error::from_output(error)));
    }
}
