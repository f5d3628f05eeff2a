//! What a function takes, and the errors for a call that does not fit.

use dmod_lang::{Source, syntax};

use super::{Error, Result, suggest, text};

pub struct Signature<'a> {
    pub text: &'a str,
    required: usize,
    /// `None` if there is no bound.
    most: Option<usize>,
    options: Vec<&'a str>,
}

impl<'a> Signature<'a> {
    /// The name and the signature in `name(a, b?, rest..., option: default)`.
    pub fn parse(text: &'a str) -> (&'a str, Self) {
        let parts = text.strip_suffix(')').and_then(|text| text.split_once('('));
        let (name, list) = parts.unwrap_or((text, ""));
        let mut signature = Signature {
            text,
            required: 0,
            most: Some(0),
            options: Vec::new(),
        };

        for parameter in list.split_terminator(", ") {
            if let Some((option, _)) = parameter.split_once(':') {
                signature.options.push(option);
            } else if parameter.ends_with("...") {
                signature.most = None;
            } else {
                signature.required += usize::from(!parameter.ends_with('?'));
                signature.most = signature.most.map(|most| most + 1);
            }
        }
        (name, signature)
    }

    /// A name without brackets stands for what the function returns.
    pub fn is_constant(&self) -> bool {
        !self.text.contains('(')
    }

    pub fn of_definition(definition: &'a syntax::Function, source: &'a Source) -> Self {
        let count = definition.parameters.len();
        let options = definition.options.iter().map(|(option, _)| &*option.name);
        Signature {
            text: source.slice(definition.signature),
            required: count,
            most: Some(count),
            options: options.collect(),
        }
    }

    pub fn check(&self, name: &str, arguments: &[syntax::Argument]) -> Result<()> {
        let mut options = arguments.iter().filter_map(|given| given.option.as_ref());
        let count = arguments.len() - options.clone().count();
        if let Some(unknown) = options.find(|option| !self.options.contains(&&*option.name)) {
            return Err(Error::new(format!("{name} has no option {}", unknown.name))
                .with_help(suggest::choices(&unknown.name, "options", &self.options))
                .at(unknown.span));
        }
        self.check_count(name, count)
    }

    pub fn check_count(&self, name: &str, count: usize) -> Result<()> {
        let takes = match self.most {
            _ if count >= self.required && self.most.is_none_or(|most| count <= most) => {
                return Ok(());
            }
            None => format!("at least {}", text::count(self.required, "argument")),
            Some(most) if most == self.required => text::count(most, "argument"),
            Some(most) => format!("{} to {most} arguments", self.required),
        };
        Err(Error::new(format!("{name} takes {takes}"))
            .with_label(format!("here it gets {count}"))
            .with_help(format!("its form is {}", self.text)))
    }
}
