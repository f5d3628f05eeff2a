//! The Jupyter kernel: what it answers to each request.

mod install;
mod message;
mod network;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::mpsc;
use std::time::Duration;

use dmod::{ErrorKind, Output, Screen};
pub use install::install;
use message::{Message, PROTOCOL_VERSION};
use serde_json::{Value as Json, json};
use tokio::sync::mpsc::{Sender, channel};

use crate::repl::{Input, completions, is_word_character, look_up};
use crate::terminal::{Setup, Status, Terminal, refuse};

/// A run that prints faster than its client reads waits once this many messages are queued.
const QUEUE_LENGTH: usize = 4096;
/// A browser takes too long to typeset a longer formula.
const LONGEST_FORMULA: usize = 10_000;
/// After an error, the cells that "run all" has sent ahead come within this time of each other.
const QUEUED_CELL_TIME: Duration = Duration::from_millis(50);

/// The running cell, to which results belong.
#[derive(Default)]
struct Cell {
    request: Message,
    number: usize,
}

#[derive(Clone)]
struct Notebook {
    cell: Rc<RefCell<Cell>>,
    notices: Sender<Message>,
}

impl Notebook {
    fn publish(&self, kind: &str, content: Json) {
        let request = &self.cell.borrow().request;
        if request.content["silent"] != true {
            _ = self.notices.blocking_send(request.notice(kind, content));
        }
    }

    fn print(&self, text: String) {
        self.publish("stream", json!({"name": "stdout", "text": text + "\n"}));
    }
}

impl Screen for Notebook {
    fn remark(&mut self, line: &str) {
        self.publish("stream", json!({"name": "stderr", "text": line}));
    }

    fn show(&mut self, output: &Output) -> io::Result<()> {
        let text = output.text();
        if !output.is_value() {
            self.print(text);
            return Ok(());
        }
        let mut data = json!({"text/plain": text});
        if let Some(picture) = output.svg() {
            data["image/svg+xml"] = json!(picture);
        } else if text.len() <= LONGEST_FORMULA && !text.starts_with('"') {
            let formula = output.latex();
            if formula.len() <= LONGEST_FORMULA {
                data["text/latex"] = json!(format!("$\\displaystyle {formula}$"));
            }
        }
        let number = self.cell.borrow().number;
        let content = json!({"execution_count": number, "data": data, "metadata": {}});
        self.publish("execute_result", content);
        Ok(())
    }
}

pub fn run(connection_file: PathBuf, setup: Setup) -> Status {
    let (request_sender, requests) = mpsc::channel();
    let (reply_sender, replies) = channel(QUEUE_LENGTH);
    let notices = channel(QUEUE_LENGTH);
    let notebook = Notebook {
        cell: Rc::default(),
        notices: notices.0.clone(),
    };
    let terminal = Terminal::new(setup, notebook.clone()).without_progress();
    terminal.catch_interrupts();
    let control = terminal.session.control().clone();
    let channels = network::Channels {
        requests: request_sender,
        replies,
        notices,
        control,
    };

    let network = std::thread::spawn(move || {
        let status = match network::serve(&connection_file, channels) {
            Ok(()) => Status::Done,
            Err(error) => {
                let file = connection_file.display();
                refuse(&format!("cannot serve the connection in {file}: {error}"))
            }
        };
        // A run that waits for a file must not keep the process.
        std::process::exit(status as i32)
    });

    // The requests that were sent before the client could know of an error.
    let mut overtaken = VecDeque::new();
    loop {
        let is_overtaken = !overtaken.is_empty();
        let Some(request) = overtaken.pop_front().or_else(|| requests.recv().ok()) else {
            break;
        };
        _ = notebook.notices.blocking_send(request.status("busy"));
        let content = match request.kind() {
            "execute_request" if is_overtaken => {
                Some(json!({"status": "aborted", "execution_count": notebook.cell.borrow().number}))
            }
            "execute_request" => Some(execute(&terminal, &notebook, &request)),
            _ => answer(&terminal, &request),
        };
        if let Some(content) = content {
            if content["status"] == "error" && request.content["stop_on_error"] != false {
                while let Ok(queued) = requests.recv_timeout(QUEUED_CELL_TIME) {
                    overtaken.push_back(queued);
                }
            }
            _ = reply_sender.blocking_send(request.reply(content));
        }
        _ = notebook.notices.blocking_send(request.status("idle"));
    }
    network.join().unwrap_or(Status::Failed)
}

fn execute(terminal: &Terminal, notebook: &Notebook, request: &Message) -> Json {
    let counts = request.content["silent"] != true && request.content["store_history"] != false;
    let number = notebook.cell.borrow().number + usize::from(counts);
    notebook.cell.replace(Cell {
        request: request.clone(),
        number,
    });
    let code = request.content["code"].as_str().unwrap_or_default();
    let input = json!({"code": code, "execution_count": number});
    notebook.publish("execute_input", input);

    let help = match Input::read(code) {
        Input::Command(command, argument) => look_up(&terminal.session, command, argument),
        Input::Code(_) => None,
    };
    let outcome = match help {
        Some(help) => help.map(|text| notebook.print(text)),
        None => terminal.attempt(|session| session.run(&format!("<cell {number}>"), code)),
    };

    let Err(error) = outcome else {
        return json!({
            "status": "ok",
            "execution_count": number,
            "payload": [],
            "user_expressions": {},
        });
    };
    let name = if error.kind() == ErrorKind::Interrupted {
        "Interrupted"
    } else {
        "Error"
    };
    let report = error.report(true);
    let lines: Vec<&str> = report.lines().collect();
    let mut content = json!({"ename": name, "evalue": error.to_string(), "traceback": lines});
    notebook.publish("error", content.clone());

    content["status"] = json!("error");
    content["execution_count"] = json!(number);
    content
}

/// The reply to a request that runs no code; `None` for one that the kernel does not know.
fn answer(terminal: &Terminal, request: &Message) -> Option<Json> {
    let code = request.content["code"].as_str().unwrap_or_default();
    // The protocol counts characters.
    let count = request.content["cursor_pos"].as_u64();
    let position = count.and_then(|count| code.char_indices().nth(count as usize));
    let cursor = position.map_or(code.len(), |(offset, _)| offset);

    Some(match request.kind() {
        "kernel_info_request" => description(),
        "shutdown_request" => farewell(request),
        "complete_request" => {
            let (start, matches) = completions(&terminal.session.names(), &code[..cursor]);
            let [start, end] = [start, cursor].map(|offset| code[..offset].chars().count());
            json!({
                "status": "ok",
                "matches": matches,
                "cursor_start": start,
                "cursor_end": end,
                "metadata": {},
            })
        }
        "inspect_request" => {
            let help = names_around(code, cursor).find_map(|name| terminal.session.help(name).ok());
            let data = match &help {
                Some(text) => json!({"text/plain": text}),
                None => json!({}),
            };
            json!({"status": "ok", "found": help.is_some(), "data": data, "metadata": {}})
        }
        "is_complete_request" if dmod_lang::is_incomplete(code) => {
            json!({"status": "incomplete", "indent": "  "})
        }
        "is_complete_request" => json!({"status": "complete"}),
        "history_request" => json!({"status": "ok", "history": []}),
        "comm_info_request" => json!({"status": "ok", "comms": {}}),
        _ => return None,
    })
}

/// The name at the cursor, then those of the calls around it from the inside out.
fn names_around(code: &str, cursor: usize) -> impl Iterator<Item = &str> {
    let word_before =
        |end: usize| &code[code[..end].trim_end_matches(is_word_character).len()..end];
    let word_end = code.len() - code[cursor..].trim_start_matches(is_word_character).len();

    let mut ends = vec![word_end];
    let mut closed = 0;
    for (offset, bracket) in code[..cursor].rmatch_indices(['(', ')']) {
        match bracket {
            ")" => closed += 1,
            _ if closed > 0 => closed -= 1,
            _ => ends.push(offset),
        }
    }
    ends.into_iter().map(word_before)
}

fn description() -> Json {
    let version = env!("CARGO_PKG_VERSION");
    let banner = format!("dmod {version}. ? lists the functions, and ?NAME shows the help of one.");
    json!({
        "status": "ok",
        "protocol_version": PROTOCOL_VERSION,
        "implementation": "dmod",
        "implementation_version": version,
        "language_info": {
            "name": "dmod",
            "version": version,
            "mimetype": "text/x-dmod",
            "file_extension": ".dmod",
        },
        "banner": banner,
        "help_links": [],
    })
}

fn farewell(request: &Message) -> Json {
    json!({"status": "ok", "restart": request.content["restart"] == true})
}
