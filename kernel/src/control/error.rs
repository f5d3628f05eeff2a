//! A hypothesis that failed. Interrupts and limits are not errors: they unwind.

pub type Result<T> = std::result::Result<T, Error>;

/// Why an algorithm refuses its input, in the words of the mathematics.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub message: String,
    /// What the user can do about it.
    pub help: Option<String>,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Error {
            message: message.into(),
            help: None,
        }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Error {
            help: Some(help.into()),
            ..self
        }
    }
}
