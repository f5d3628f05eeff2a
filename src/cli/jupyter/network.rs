//! The five sockets of a kernel. They have their own thread, so heartbeats and interrupts get
//! through during a run.

use std::error::Error;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use dmod::{Control, Stop};
use serde_json::{Value as Json, json};
use tokio::sync::mpsc::{Receiver, Sender};
use zeromq::{PubSocket, RepSocket, RouterSocket, Socket, SocketRecv, SocketSend};

use super::message::{Message, Signer};

/// Printed lines that come within this time travel together.
const GATHERING_TIME: Duration = Duration::from_millis(5);
/// How long a run may take to stop, and the last messages to leave, before a shutdown ends the
/// process.
const FAREWELL_TIME: Duration = Duration::from_millis(200);

type Failure = Box<dyn Error + Send + Sync>;

/// The ends of the channels to the thread that computes.
pub struct Channels {
    pub requests: mpsc::Sender<Message>,
    pub replies: Receiver<Message>,
    pub notices: (Sender<Message>, Receiver<Message>),
    pub control: Control,
}

/// Serves until a client asks for a shutdown.
pub fn serve(connection_file: &Path, channels: Channels) -> Result<(), Failure> {
    let connection: Json = serde_json::from_slice(&std::fs::read(connection_file)?)?;
    let key = connection["key"].as_str().ok_or("it has no key")?;
    if connection["transport"] != "tcp"
        || (!key.is_empty() && connection["signature_scheme"] != "hmac-sha256")
    {
        return Err("dmod needs the transport tcp and the signature scheme hmac-sha256".into());
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    runtime.block_on(listen(&connection, &Signer::new(key), channels))
}

async fn bound<S: Socket>(connection: &Json, port: &str) -> Result<S, Failure> {
    let address = connection["ip"].as_str().ok_or("it has no ip")?;
    let port = connection[port]
        .as_u64()
        .ok_or_else(|| format!("it has no {port}"))?;
    let mut socket = S::new();
    socket.bind(&format!("tcp://{address}:{port}")).await?;
    Ok(socket)
}

async fn listen(connection: &Json, signer: &Signer, channels: Channels) -> Result<(), Failure> {
    let Channels {
        requests,
        replies,
        notices: (announce, notices),
        control,
    } = channels;

    let publisher = bound(connection, "iopub_port").await?;
    let heart = bound(connection, "hb_port").await?;
    let shell = bound(connection, "shell_port").await?;
    let commands = bound(connection, "control_port").await?;
    // The language never asks for input, but clients connect all the same.
    let _input: RouterSocket = bound(connection, "stdin_port").await?;
    tokio::select! {
        () = beat(heart) => {}
        () = publish(publisher, signer, notices) => {}
        () = relay(shell, signer, requests, replies) => {}
        () = obey(commands, signer, announce, control) => {}
    }
    Ok(())
}

// Below, a failure to send or to receive means that one client has left, and others may come.

async fn beat(mut socket: RepSocket) {
    loop {
        if let Ok(ping) = socket.recv().await {
            _ = socket.send(ping).await;
        }
    }
}

async fn publish(mut socket: PubSocket, signer: &Signer, mut notices: Receiver<Message>) {
    while let Some(mut message) = notices.recv().await {
        if message.kind() == "stream" {
            tokio::time::sleep(GATHERING_TIME).await;
        }
        for _ in 0..notices.len() {
            if let Ok(next) = notices.try_recv()
                && !message.absorb(&next)
            {
                _ = socket.send(signer.seal(&message)).await;
                message = next;
            }
        }
        _ = socket.send(signer.seal(&message)).await;
    }
}

async fn relay(
    mut socket: RouterSocket,
    signer: &Signer,
    requests: mpsc::Sender<Message>,
    mut replies: Receiver<Message>,
) {
    loop {
        tokio::select! {
            wire = socket.recv() => {
                if let Some(request) = wire.ok().and_then(|wire| signer.open(wire)) {
                    _ = requests.send(request);
                }
            }
            Some(reply) = replies.recv() => {
                _ = socket.send(signer.seal(&reply)).await;
                if reply.kind() == "shutdown_reply" {
                    return tokio::time::sleep(FAREWELL_TIME).await;
                }
            }
        }
    }
}

async fn obey(
    mut socket: RouterSocket,
    signer: &Signer,
    announce: Sender<Message>,
    control: Control,
) {
    loop {
        let Some(request) = socket.recv().await.ok().and_then(|wire| signer.open(wire)) else {
            continue;
        };
        let content = match request.kind() {
            "interrupt_request" => json!({"status": "ok"}),
            "shutdown_request" => super::farewell(&request),
            "kernel_info_request" => super::description(),
            _ => continue,
        };
        if request.kind() != "kernel_info_request" {
            control.stop(Stop::Interrupted);
        }
        _ = socket.send(signer.seal(&request.reply(content))).await;
        for state in ["busy", "idle"] {
            _ = announce.try_send(request.status(state));
        }
        if request.kind() == "shutdown_request" {
            return tokio::time::sleep(FAREWELL_TIME).await;
        }
    }
}
