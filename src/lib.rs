//! A language for computing with D-modules.
//!
//! ```
//! let session = dmod::Session::new(dmod::Settings::default(), std::io::stdout());
//! session.run("cusp", "ring R = QQ[x, y]; assert lct(x^2 - y^3) == 5/6")?;
//! # Ok::<(), dmod::Error>(())
//! ```

// Each folder uses only those above it. The blank lines keep rustfmt from sorting them.
mod value;

mod render;

mod files;

mod eval;

mod builtins;

mod session;

#[cfg(test)]
mod testing;

pub use builtins::help::{index, reference};
pub use dmod_kernel::control::{Control, Progress, Settings, Stop};
pub use render::{Output, Screen};
pub use session::Session;
pub use value::{Error, ErrorKind};
