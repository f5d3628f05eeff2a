//! The `dmod` command.

mod repl;
mod terminal;

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{ColorChoice, Parser, Subcommand};
use dmod::{Session, Settings};
use terminal::{Limits, Status, Terminal};

/// A language and prompt for computing with D-modules.
///
/// With no arguments it starts the prompt, or runs standard input if that is no terminal.
#[derive(Parser)]
#[command(version, override_usage = "dmod [OPTIONS] [FILE [ARGS]...]\n       dmod [OPTIONS] <COMMAND>")]
#[command(after_help = "Exit status: 0 done, 1 an error in the script, 2 a wrong call or an unreadable file,\n\
                        3 the time or memory limit, 130 interrupted.")]
struct Options {
    /// Run this code
    #[arg(short = 'e', long = "eval", value_name = "CODE", allow_hyphen_values = true)]
    code: Option<String>,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Stop a script, or one input at the prompt, after this time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = positive)]
    timeout: Option<f64>,
    /// Stop a computation that needs more memory
    #[arg(long, global = true, value_name = "GIB", value_parser = positive)]
    memory: Option<f64>,
    /// Prove each result over Q; the default confirms it modulo a fresh prime
    #[arg(long, global = true)]
    certify: bool,
    /// Fix the choice of primes, to repeat a run exactly
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script; the word `run` may be left out
    Run {
        /// The script, then the strings of its list `args`
        #[arg(required = true, trailing_var_arg = true, value_name = "FILE [ARGS]")]
        words: Vec<String>,
    },
    /// Find syntax errors, unknown names and wrong calls without computing
    Check {
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Show the help of one function, or the index
    Doc {
        name: Option<String>,
        /// Print the whole reference as Markdown
        #[arg(long, conflicts_with = "name")]
        markdown: bool,
    },
    #[command(external_subcommand)]
    Script(Vec<String>),
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| *number > 0.0 && *number < 1e9).ok_or("give a positive number below 10^9")
}

fn main() -> ExitCode {
    let options = Options::parse();
    if let Some(threads) = options.threads
        && let Err(error) = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()
    {
        return terminal::refuse(&format!("cannot start {threads} threads: {error}")).into();
    }
    let settings = Settings { certify: options.certify, seed: options.seed.unwrap_or(Settings::default().seed) };
    let limits = Limits {
        time: options.timeout.map(Duration::from_secs_f64),
        bytes: options.memory.map(|gibibytes| (gibibytes * f64::from(1 << 30)) as isize),
    };
    let terminal = Terminal::new(settings, limits, options.color);
    let (Ok(status) | Err(status)) = dispatch(options, &terminal);
    status.into()
}

fn dispatch(options: Options, terminal: &Terminal) -> Result<Status, Status> {
    let session = &terminal.session;
    Ok(match (options.code, options.command) {
        (Some(code), None) => terminal.run_script("<command line>", &code),
        (Some(code), Some(Command::Script(arguments))) => {
            session.set_arguments(&arguments);
            terminal.run_script("<command line>", &code)
        }
        (Some(_), Some(_)) => terminal::refuse("-e cannot be combined with a command"),
        (None, None) if io::stdin().is_terminal() => repl::run(terminal),
        (None, None) => terminal.run_script("<stdin>", &read(Path::new("-"))?),
        (None, Some(Command::Run { words } | Command::Script(words))) => {
            session.set_arguments(&words[1..]);
            terminal.run_script(&words[0], &read(Path::new(&words[0]))?)
        }
        (None, Some(Command::Check { files })) => {
            let check = |file: &PathBuf| {
                let errors = session.check(&file.to_string_lossy(), &read(file)?);
                Ok(errors.iter().map(|error| terminal.report(error)).max().unwrap_or(Status::Done))
            };
            files.iter().map(|file| check(file).unwrap_or_else(|status: Status| status)).max().unwrap_or(Status::Done)
        }
        (None, Some(Command::Doc { name, markdown })) => {
            let text = documentation(session, name, markdown)
                .map_err(|error| terminal.report(&error).max(Status::WrongCall))?;
            // A reader that has seen enough may close the pipe.
            let _ = writeln!(io::stdout(), "{}", text.trim_end());
            Status::Done
        }
    })
}

fn documentation(session: &Session, name: Option<String>, markdown: bool) -> Result<String, dmod::Error> {
    match name {
        Some(name) => session.help(&name),
        None if markdown => Ok(dmod::reference()),
        None => Ok(format!("{}\n\n`dmod doc NAME` shows the help of one function.", dmod::index())),
    }
}

/// The text of a file; `-` is standard input.
fn read(path: &Path) -> Result<String, Status> {
    let mut bytes = Vec::new();
    let outcome = match path.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    outcome.map_err(|error| terminal::refuse(&format!("cannot read {}: {error}", path.display())))?;
    Ok(dmod_lang::decode(&bytes))
}
