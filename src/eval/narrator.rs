//! Prints the steps that the kernel and the standard library take, under the user's call that led
//! to them.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Call, Frame, Interpreter};
use crate::render::{Output, Screen, steps};
use crate::value::{Error, Function, Result, Ring, Value, recent_rings, text};
use dmod_kernel::control::{catch, throw};
use dmod_kernel::explain::{self, Step};
use dmod_lang::Span;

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
        let (screen, stages, rings, told, statements) =
            (self.screen.clone(), vec![], vec![], vec![], vec![]);
        NARRATOR.set(Some(Narrator {
            screen,
            heading: None,
            stages,
            rings,
            told,
            statements,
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
            let text = call
                .frame
                .source
                .slice(call.span)
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            let name = function.name().unwrap_or_default();
            let is_fit = text.len() <= LONGEST_HEADING && text.starts_with(&format!("{name}("));
            narrator.heading = Some(if is_fit { text } else { format!("{name}(…)") });
            (
                narrator.stages,
                narrator.told,
                narrator.statements,
                narrator.line_count,
            ) = Default::default();
        }
        narrator.rings = Value::common_ring(call.arguments.iter().map(|argument| &argument.value))
            .into_iter()
            .collect();
    });
}

/// The library reads like the papers, so the values that it names are its steps.
pub(super) fn note_binding(name: &str, value: &Value, statement: Span, frame: &Frame) {
    with_narrator(|narrator| {
        let is_fresh = || {
            narrator
                .statements
                .iter()
                .filter(|span| **span == statement)
                .count()
                < MOST_REPEATS
        };
        if frame.in_library
            && !name.starts_with('_')
            && !matches!(value, Value::Function(_))
            && is_fresh()
        {
            narrator.statements.push(statement);
            narrator.write(&[], vec![format!("{name} = {}", text::brief(value))]);
        }
    });
}

impl Narrator {
    fn tell(&mut self, step: &Step) {
        if self.line_count <= MOST_LINES {
            self.write(
                &step.stages,
                steps::lines(step.sentence, &step.objects, &self.rings),
            );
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
        let shared = stages
            .iter()
            .zip(&self.stages)
            .take_while(|(new, old)| new == old)
            .count();
        for (depth, stage) in stages.iter().enumerate().skip(shared) {
            self.line(depth + 1, &format!("{stage}:"));
        }
        lines
            .iter()
            .for_each(|line| self.line(stages.len() + 1, line));
        self.stages = stages;
        self.told
            .extend((self.line_count <= MOST_LINES).then_some(lines));
    }

    fn line(&mut self, depth: usize, text: &str) {
        let text = match self.line_count.cmp(&MOST_LINES) {
            std::cmp::Ordering::Less => format!("{}{text}", "  ".repeat(depth)),
            std::cmp::Ordering::Equal => "  the later steps are left out".to_owned(),
            std::cmp::Ordering::Greater => return,
        };
        (self.line_count, self.has_told) = (self.line_count + 1, true);
        let shown = self.screen.borrow_mut().show(&Output::line(&text));
        shown.unwrap_or_else(|error| throw(Error::from_output(error)));
    }
}
