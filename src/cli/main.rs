//! The `dmod` command.

mod jupyter;
mod repl;
mod terminal;

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{ColorChoice, CommandFactory, Parser, Subcommand};
use dmod::{Session, Settings};
use terminal::{Format, Limits, Setup, Status, Terminal};

/// Windows starts a process with a stack too small for the deepest script.
const STACK_SIZE: usize = 64 << 20;

const EXIT_STATUSES: &str = "\
Exit status: 0 done, 1 an error in the script, 2 a wrong call or an unreadable file,
3 the time or memory limit, 130 interrupted.";

/// A language and prompt for computing with D-modules.
///
/// With no arguments it starts the prompt, or runs standard input if that is no terminal.
#[derive(Parser)]
#[command(
    version,
    override_usage = "dmod [OPTIONS] [FILE [ARGS]...]\n       dmod [OPTIONS] <COMMAND>",
    after_help = EXIT_STATUSES
)]
struct Options {
    /// Run this code
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "CODE",
        allow_hyphen_values = true
    )]
    code: Option<String>,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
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
    /// Take the general algorithm even where a theorem gives the result at once
    #[arg(long, global = true)]
    no_shortcuts: bool,
    /// Show the steps of each algorithm
    #[arg(long, global = true)]
    explain: bool,
    /// The notation of results
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text")]
    format: Format,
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
    /// Take the guided course, from where you left it
    Tutorial {
        /// Start at the lesson of this number
        lesson: Option<usize>,
    },
    /// Use dmod in Jupyter notebooks
    #[command(subcommand)]
    Jupyter(Jupyter),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    #[command(external_subcommand)]
    Script(Vec<String>),
}

#[derive(Subcommand)]
enum Jupyter {
    /// Register the kernel; it keeps the options --threads, --timeout, --memory, --certify and
    /// --explain
    Install {
        /// Install into this Python environment, and not for the user
        #[arg(long, value_name = "FOLDER")]
        prefix: Option<PathBuf>,
    },
    /// Be the kernel; Jupyter runs this
    Kernel { connection_file: PathBuf },
}

impl Options {
    fn setup(&self) -> Setup {
        let mut settings = Settings::default();
        settings.certify = self.certify;
        settings.shortcuts = !self.no_shortcuts;
        settings.seed = self.seed.unwrap_or(settings.seed);

        let bytes = |gibibytes: f64| (gibibytes * f64::from(1 << 30)) as isize;
        let limits = Limits {
            time: self.timeout.map(Duration::from_secs_f64),
            bytes: self.memory.map(bytes),
        };
        Setup {
            settings,
            limits,
            color: self.color,
            explains: self.explain,
        }
    }

    /// Those that a notebook's kernel keeps, as words.
    fn for_kernel(&self) -> Vec<String> {
        let numbers = [
            ("threads", self.threads.map(f64::from)),
            ("timeout", self.timeout),
            ("memory", self.memory),
        ];

        let mut words = Vec::new();
        for (name, number) in numbers {
            words.extend(number.map(|number| format!("--{name}={number}")));
        }
        for (name, is_on) in [("--certify", self.certify), ("--explain", self.explain)] {
            words.extend(is_on.then(|| name.to_owned()));
        }
        words
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(number) if number > 0.0 && number < 1e9 => Ok(number),
        _ => Err("give a positive number below 10^9"),
    }
}

fn main() -> ExitCode {
    let options = Options::parse();
    // The thread that runs the script is one of the workers, so it never waits for another to wake.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads.map_or(0, usize::from))
        .use_current_thread();
    if let Err(error) = pool.build_global() {
        return terminal::refuse(&format!("cannot start the threads: {error}")).into();
    }
    let (Ok(status) | Err(status)) = stacker::grow(STACK_SIZE, || dispatch(options));
    status.into()
}

fn dispatch(options: Options) -> Result<Status, Status> {
    let terminal = &Terminal::new(options.setup(), options.format);
    let session = &terminal.session;
    Ok(match (&options.code, &options.command) {
        (Some(code), None) => terminal.run_script("<command line>", code),
        (Some(code), Some(Command::Script(arguments))) => {
            session.set_arguments(arguments);
            terminal.run_script("<command line>", code)
        }
        (Some(_), Some(_)) => terminal::refuse("-e cannot be combined with a command"),
        (None, None) if io::stdin().is_terminal() => repl::run(terminal),
        (None, None) => terminal.run_script("<stdin>", &read(Path::new("-"))?),
        (None, Some(Command::Run { words } | Command::Script(words))) => {
            session.set_arguments(&words[1..]);
            terminal.run_script(&words[0], &read(Path::new(&words[0]))?)
        }
        (None, Some(Command::Check { files })) => check(terminal, files),
        (None, Some(Command::Doc { name, markdown })) => {
            let text = documentation(session, name.as_deref(), *markdown)
                .map_err(|error| terminal.report(&error).max(Status::WrongCall))?;
            print(text.trim_end())
        }
        (None, Some(Command::Tutorial { lesson })) => repl::teach(terminal, *lesson),
        (None, Some(Command::Jupyter(Jupyter::Install { prefix }))) => {
            jupyter::install(prefix.clone(), options.for_kernel())
        }
        (None, Some(Command::Jupyter(Jupyter::Kernel { connection_file }))) => {
            jupyter::run(connection_file.clone(), options.setup())
        }
        (None, Some(Command::Completions { shell })) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut completed_command(), "dmod", &mut script);
            print(String::from_utf8_lossy(&script).trim_end())
        }
    })
}

/// Reports the faults of all the files, and gives the worst status.
fn check(terminal: &Terminal, files: &[PathBuf]) -> Status {
    let mut worst = Status::Done;
    for file in files {
        match read(file) {
            Ok(text) => {
                for error in terminal.session.check(&file.to_string_lossy(), &text) {
                    worst = worst.max(terminal.report(&error));
                }
            }
            Err(status) => worst = worst.max(status),
        }
    }
    worst
}

/// The command as a shell should know it: a file may come first, and `doc` takes the name of a
/// function.
fn completed_command() -> clap::Command {
    let names = Session::new(Settings::default(), io::sink()).names();
    let script = clap::Arg::new("FILE").value_hint(clap::ValueHint::FilePath);
    let with_names =
        |name: clap::Arg| name.value_parser(clap::builder::PossibleValuesParser::new(names));
    Options::command()
        .arg(script)
        .mut_subcommand("doc", |doc| doc.mut_arg("name", with_names))
}

fn print(text: &str) -> Status {
    // A reader that has seen enough may close the pipe.
    let _ = writeln!(io::stdout(), "{text}");
    Status::Done
}

fn documentation(
    session: &Session,
    name: Option<&str>,
    markdown: bool,
) -> Result<String, dmod::Error> {
    match name {
        Some(name) => session.help(name),
        None if markdown => Ok(dmod::reference()),
        None => Ok(format!(
            "{}\n\n`dmod doc NAME` shows the help of one function.",
            dmod::index()
        )),
    }
}

/// The text of a file; `-` is standard input.
fn read(path: &Path) -> Result<String, Status> {
    let mut bytes = Vec::new();
    let outcome = match path.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    outcome
        .map_err(|error| terminal::refuse(&format!("cannot read {}: {error}", path.display())))?;
    Ok(dmod_lang::decode(&bytes))
}
