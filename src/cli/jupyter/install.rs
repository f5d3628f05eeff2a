//! Tells Jupyter where the kernel is.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use serde_json::json;

use crate::terminal::{Status, refuse, say};

/// The kernel will start with `options`.
pub fn install(prefix: Option<PathBuf>, options: Vec<String>) -> Status {
    let in_prefix = prefix.map(|prefix| prefix.join("share").join("jupyter"));
    let Some(data) = in_prefix.or_else(user_folder) else {
        return refuse("cannot find Jupyter's folder: give --prefix, or set JUPYTER_DATA_DIR");
    };

    let folder = data.join("kernels").join("dmod");
    let place = folder.display();
    match write_specification(&folder, options) {
        Ok(()) => {
            say(&format!(
                "The kernel is installed in {place}. In Jupyter, choose the kernel dmod.\n"
            ));
            Status::Done
        }
        Err(error) => refuse(&format!("cannot install the kernel in {place}: {error}")),
    }
}

fn user_folder() -> Option<PathBuf> {
    let variable = |name| {
        let value = env::var_os(name)?;
        (!value.is_empty()).then(|| PathBuf::from(value))
    };
    variable("JUPYTER_DATA_DIR").or_else(|| match env::consts::OS {
        "windows" => Some(variable("APPDATA")?.join("jupyter")),
        "macos" => Some(env::home_dir()?.join("Library/Jupyter")),
        _ => match variable("XDG_DATA_HOME") {
            Some(data) => Some(data.join("jupyter")),
            None => Some(env::home_dir()?.join(".local/share").join("jupyter")),
        },
    })
}

fn write_specification(folder: &Path, options: Vec<String>) -> io::Result<()> {
    let program = env::current_exe()?.into_os_string().into_string();
    let program = program.map_err(|_| io::Error::other("the path of dmod is not Unicode"))?;

    let call = ["jupyter", "kernel", "{connection_file}"].map(String::from);
    let words: Vec<String> = [program].into_iter().chain(options).chain(call).collect();
    // Windows has no signal for an interrupt, and a message works everywhere.
    let specification = json!({
        "argv": words,
        "display_name": "dmod",
        "language": "dmod",
        "interrupt_mode": "message",
    });

    fs::create_dir_all(folder)?;
    fs::write(folder.join("kernel.json"), format!("{specification:#}\n"))
}
