//! What went wrong and where, and its report.

use std::sync::Arc;

use ariadne::{Color, Config, Label, Report, ReportKind};

use crate::{Source, Span};

/// A report shows this many characters of a line on each side of the fault, and this many of the
/// fault.
const EXCERPT_WIDTH: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Diagnostic {
    pub message: String,
    /// Said of the text at `span`.
    pub label: Option<String>,
    /// The way out.
    pub help: Option<String>,
    pub span: Option<Span>,
    pub source: Option<Arc<Source>>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>, span: Span) -> Self {
        Diagnostic {
            message: message.into(),
            span: Some(span),
            ..Self::default()
        }
    }

    pub fn with_label(self, label: impl Into<String>) -> Self {
        Diagnostic {
            label: Some(label.into()),
            ..self
        }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Diagnostic {
            help: Some(help.into()),
            ..self
        }
    }

    /// The message, the quoted source and the help, ending in a new line.
    pub fn report(&self, color: bool) -> String {
        if let Some(report) = self.report_with_excerpt(color) {
            return report;
        }

        let mut report = format!("Error: {}\n", self.message);
        if let Some(label) = &self.label {
            report += &format!("  {label}\n");
        }
        if let Some(help) = &self.help {
            report += &format!("Help: {help}\n");
        }
        report
    }

    fn report_with_excerpt(&self, color: bool) -> Option<String> {
        let source = self.source.as_ref()?;
        let excerpt = Excerpt::new(&source.text, self.span?)?;
        let place = (source.name.as_str(), excerpt.fault);
        let label = Label::new(place.clone()).with_color(Color::Red);
        let mut report = Report::build(ReportKind::Error, place)
            .with_config(Config::default().with_color(color))
            .with_message(&self.message)
            .with_label(label.with_message(self.label.as_deref().unwrap_or("here")));

        if let Some(help) = &self.help {
            report.set_help(help);
        }

        let cache = (source.name.as_str(), ariadne::Source::from(excerpt.text));
        let mut bytes = Vec::new();
        report.finish().write(cache, &mut bytes).ok()?;

        let text = String::from_utf8_lossy(&bytes);
        let trimmed = text.lines().flat_map(|line| [line.trim_end(), "\n"]);
        Some(trimmed.collect())
    }
}

/// The line on which a fault starts, cut short: generated scripts have lines of megabytes.
struct Excerpt {
    /// The lines above are left empty, and keep the numbering.
    text: String,
    /// In characters.
    fault: std::ops::Range<usize>,
}

impl Excerpt {
    fn new(text: &str, span: Span) -> Option<Excerpt> {
        let (above, rest) = text.split_at_checked(span.start)?;
        let line = rest.split('\n').next()?;
        let (fault, after) = line.split_at_checked((span.end - span.start).min(line.len()))?;
        let mut shown = shorten(above.rsplit('\n').next()?.chars().rev());
        shown.extend(above.matches('\n').map(|_| '\n'));
        shown.reverse();

        let start = shown.len();
        shown.extend(shorten(fault.chars()));
        let end = shown.len().max(start + 1);
        shown.extend(shorten(after.chars()));
        shown.push(' ');
        Some(Excerpt {
            text: shown.into_iter().collect(),
            fault: start..end,
        })
    }
}

fn shorten(characters: impl Iterator<Item = char>) -> Vec<char> {
    let breaks_layout =
        |c: char| (c.is_control() && c != '\t') || matches!(c, '\u{2028}' | '\u{2029}');
    let mut kept: Vec<char> = characters
        .take(EXCERPT_WIDTH + 1)
        .map(|c| if breaks_layout(c) { '�' } else { c })
        .collect();
    if let Some(last) = kept.get_mut(EXCERPT_WIDTH) {
        *last = '…';
    }
    kept
}
