//! Saved files: writing one safely, and reading its frame. `render::json` gives the text.

mod analytic;
mod formula;
mod numeric;
mod values;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use serde_json::Value as Json;

use crate::render::json::{SAVED_FORMAT, SAVED_VERSION};
use crate::value::{Error, ErrorKind, Result, Value, limits};

/// A record takes two levels of JSON, and the frame and the innermost value take a few.
const MOST_LEVELS: usize = 2 * limits::MAX_NESTING + 10;
const STACK_FOR_DEEPEST_FILE: usize = 32 << 20;
/// Names and punctuation come on top of the limit on a printed value.
const MOST_BYTES: u64 = 10 * limits::MAX_STRING_BYTES as u64;

/// Applies a mathematical function of the language, such as `exp`, given by its name.
pub type Functions<'a> = &'a dyn Fn(&str, Vec<Value>) -> Result<Value>;

/// The file has either its old text or the whole new one, whenever the process ends.
pub fn write(path: &Path, text: &str) -> Result<()> {
    let failed = |error: io::Error| Error::new(format!("cannot write {}: {error}", path.display()));
    // A link keeps pointing at the file.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&target).ok();
    if let Some(old) = &old
        && !is_replaceable(&target, old).map_err(failed)?
    {
        let path = path.display();
        let message = format!("{path} exists, and is not a file of saved values");
        let help = "save replaces only its own files: choose another name, or remove this one";
        return Err(Error::new(message).with_help(help));
    }

    replace(&target, text, old.map(|old| old.permissions())).map_err(failed)
}

fn is_replaceable(path: &Path, old: &fs::Metadata) -> io::Result<bool> {
    Ok(old.is_file() && (old.len() == 0 || starts_like_saved_file(path)?))
}

fn starts_like_saved_file(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(256).read_to_end(&mut start)?;
    let start = dmod_lang::decode(&start);
    Ok(start.trim_start().starts_with('{') && start.contains(SAVED_FORMAT))
}

fn replace(target: &Path, text: &str, permissions: Option<fs::Permissions>) -> io::Result<()> {
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::other("the file is read-only"));
    }
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };

    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new()
        .prefix(".dmod-save-")
        .make_in(folder, |path| File::create_new(path))?;
    draft.write_all(text.as_bytes())?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }

    draft.as_file().sync_all()?;
    draft.persist(target).map_err(|failure| failure.error)?;
    Ok(())
}

pub fn read(path: &Path, functions: Functions) -> Result<Value> {
    let mut bytes = Vec::new();
    let outcome = File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes));
    outcome.map_err(|error| {
        Error::new(format!("cannot read {}: {error}", path.display()))
            .with_help("the path starts at the folder in which dmod runs")
    })?;

    let loaded = stacker::grow(STACK_FOR_DEEPEST_FILE, || {
        parse(&dmod_lang::decode(&bytes), functions)
    });
    loaded.map_err(|error| match error.kind() {
        ErrorKind::Script => Error::new(format!("cannot load {}: {error}", path.display()))
            .with_help("load reads what save has written; `use` runs a script"),
        _ => error,
    })
}

fn parse(text: &str, functions: Functions) -> Result<Value> {
    if depth(text) > MOST_LEVELS {
        return Err(Error::new(format!(
            "it passes the limit of {} levels of nesting",
            limits::MAX_NESTING
        )));
    }

    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let documents: serde_json::Result<Vec<Json>> = parser.into_iter().take(2).collect();
    let documents = documents
        .map_err(|error| Error::new(format!("it is damaged, or no saved file: {error}")))?;
    match &documents[..] {
        [file] if file["format"] == SAVED_FORMAT => match file["version"].as_u64() {
            Some(1..=SAVED_VERSION) => values::record(&file["values"], functions),
            _ => Err(Error::new(format!(
                "it has format version {}, and this dmod reads up to version {SAVED_VERSION}",
                file["version"]
            ))),
        },
        _ => Err(Error::new("it is not a file of saved values")),
    }
}

/// How deep the brackets outside strings nest.
fn depth(text: &str) -> usize {
    let mut in_string = false;
    let mut level = 0_usize;
    let mut deepest = 0;

    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' if in_string => _ = bytes.next(),
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => level += 1,
            b']' | b'}' if !in_string => level = level.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(level);
    }
    deepest
}
