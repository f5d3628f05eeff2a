//! A language for computing with D-modules.
//!
//! ```
//! let session = dmod::Session::new(dmod::Settings::default(), std::io::stdout());
//! session.run("cusp", "ring R = QQ[x, y]; assert lct(x^2 - y^3) == 5/6")?;
//! # Ok::<(), dmod::Error>(())
//! ```

mod builtins;
mod interp;
mod kernel;
mod render;
mod session;

pub use builtins::help::{index, reference};
pub use interp::{Error, ErrorKind};
pub use kernel::control::{Control, Progress, Settings, Stop};
pub use render::{Output, Screen};
pub use session::Session;
