//! The Jupyter kernel, through its sockets.

use std::net::TcpListener;
use std::process::Child;
use std::time::Duration;

use hmac::{Hmac, Mac};
use serde_json::{Value as Json, json};
use sha2::Sha256;
use zeromq::{DealerSocket, Socket, SocketRecv, SocketSend, SubSocket, ZmqMessage};

use crate::{dmod, in_project, run, scratch_file};

const KEY: &str = "a key for the test";

fn signature(key: &str, parts: &[impl AsRef<[u8]>]) -> String {
    let keyed = Hmac::<Sha256>::new_from_slice(key.as_bytes()).unwrap();
    let digest = parts.iter().fold(keyed, Mac::chain_update);
    hex::encode(digest.finalize().into_bytes())
}

async fn send(socket: &mut DealerSocket, key: &str, kind: &str, content: Json) {
    let header = json!({"msg_id": "1", "msg_type": kind});
    let parts = [header, json!({}), json!({}), content].map(|part| part.to_string());

    let mut wire = ZmqMessage::from("<IDS|MSG>");
    wire.push_back(signature(key, &parts).into());
    for part in parts {
        wire.push_back(part.into());
    }
    socket.send(wire).await.unwrap();
}

/// The type and the content of the next message, whose signature must be right.
async fn receive(socket: &mut impl SocketRecv) -> (Json, Json) {
    let frames = socket.recv().await.unwrap().into_vec();
    let (start, parts) = frames.split_at(frames.len() - 4);
    assert_eq!(start[start.len() - 1], signature(KEY, parts));
    let [header, content]: [Json; 2] =
        [0, 3].map(|place| serde_json::from_slice(&parts[place]).unwrap());
    (header["msg_type"].clone(), content)
}

struct Client {
    kernel: Child,
    shell: DealerSocket,
    control: DealerSocket,
    notices: SubSocket,
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.kernel.kill();
        _ = self.kernel.wait();
    }
}

impl Client {
    async fn start() -> Client {
        let ports = [0; 5]
            .map(|_| TcpListener::bind("127.0.0.1:0").unwrap())
            .map(|free| free.local_addr().unwrap().port());
        let connection = json!({
            "transport": "tcp", "ip": "127.0.0.1", "key": KEY, "signature_scheme": "hmac-sha256",
            "shell_port": ports[0], "control_port": ports[1], "iopub_port": ports[2],
            "stdin_port": ports[3], "hb_port": ports[4],
        });
        let file = scratch_file("connection.json", &connection.to_string());
        let kernel = dmod().args(["jupyter", "kernel", &file]).spawn().unwrap();

        let mut client = Client {
            kernel,
            shell: Socket::new(),
            control: Socket::new(),
            notices: Socket::new(),
        };
        let address = |place: usize| format!("tcp://127.0.0.1:{}", ports[place]);
        client.shell.connect(&address(0)).await.unwrap();
        client.control.connect(&address(1)).await.unwrap();
        client.notices.connect(&address(2)).await.unwrap();
        client.notices.subscribe("").await.unwrap();

        // What is published before the subscription arrives is lost.
        loop {
            let info = client.ask("kernel_info_request", json!({})).await;
            assert_eq!(info["language_info"]["name"], "dmod");

            let patience = Duration::from_millis(100);
            let notice = tokio::time::timeout(patience, receive(&mut client.notices));
            if notice.await.is_ok() {
                return client;
            }
        }
    }

    /// Sends code to run, and waits for no reply.
    async fn submit(&mut self, key: &str, code: &str) {
        let content = json!({"code": code});
        send(&mut self.shell, key, "execute_request", content).await;
    }

    async fn ask(&mut self, kind: &str, content: Json) -> Json {
        send(&mut self.shell, KEY, kind, content).await;
        receive(&mut self.shell).await.1
    }

    async fn notice(&mut self, wanted: &str) -> Json {
        loop {
            let (kind, content) = receive(&mut self.notices).await;
            if kind == wanted {
                return content;
            }
        }
    }

    async fn value(&mut self, code: &str) -> Json {
        let reply = self.ask("execute_request", json!({"code": code})).await;
        assert_eq!(reply["status"], "ok", "{reply}");
        self.notice("execute_result").await["data"].clone()
    }
}

async fn converse() {
    let mut client = Client::start().await;
    let data = client.value("ring D = QQ[x]<dx>; dx*x").await;
    assert_eq!(
        data,
        json!({"text/plain": "x*dx + 1", "text/latex": "$\\displaystyle x \\partial_{x} + 1$"})
    );

    let data = client.value("plot(x^2, [0, 1])").await;
    assert!(data["image/svg+xml"].as_str().unwrap().starts_with("<svg"));

    let request = json!({"code": "x·holonomic_r + 1", "cursor_pos": 13});
    let completion = client.ask("complete_request", request).await;
    assert_eq!(completion["matches"], json!(["holonomic_rank"]));
    assert_eq!(completion["cursor_start"], 2);

    let request = json!({"code": "lct(abs(1) + ", "cursor_pos": 13});
    let help = client.ask("inspect_request", request).await;
    let text = help["data"]["text/plain"].as_str().unwrap();
    assert!(text.contains("log canonical"));

    client.submit("another key", "x = 7").await;
    assert_eq!(client.value("x").await["text/plain"], "x");

    client.submit(KEY, "n = 6; print(n); while true { }").await;
    client.submit(KEY, "n = 0").await;
    assert_eq!(client.notice("stream").await["text"], "6\n");
    send(&mut client.control, KEY, "interrupt_request", json!({})).await;
    assert_eq!(receive(&mut client.shell).await.1["ename"], "Interrupted");
    assert_eq!(receive(&mut client.shell).await.1["status"], "aborted");
    assert_eq!(client.value("7*n").await["text/plain"], "42");

    let request = json!({"restart": false});
    send(&mut client.control, KEY, "shutdown_request", request).await;
    assert!(client.kernel.wait().unwrap().success());
}

#[test]
fn a_client_computes_completes_interrupts_and_leaves() {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap();
    runtime.block_on(async {
        tokio::time::timeout(Duration::from_secs(120), converse())
            .await
            .unwrap()
    });
}

#[test]
fn the_installed_kernel_keeps_its_limits() {
    let file = scratch_file("environment/share/jupyter/kernels/dmod/kernel.json", "");
    let prefix = std::path::Path::new(&file).ancestors().nth(5).unwrap();
    let prefix = prefix.to_str().unwrap();
    let outcome = run(&["--memory", "2.5", "jupyter", "install", "--prefix", prefix]);
    assert_eq!(outcome.status, 0);

    let specification: Json = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
    assert_eq!(
        specification["argv"].as_array().unwrap()[1..],
        ["--memory=2.5", "jupyter", "kernel", "{connection_file}"]
    );
}

#[test]
fn the_example_notebook_runs() {
    let bytes = std::fs::read(in_project("examples/notebook.ipynb")).unwrap();
    let notebook: Json = serde_json::from_slice(&bytes).unwrap();

    let mut code = String::new();
    for cell in notebook["cells"].as_array().unwrap() {
        if cell["cell_type"] == "code" {
            let lines = cell["source"].as_array().unwrap();
            code.extend(lines.iter().filter_map(Json::as_str));
            code.push('\n');
        }
    }

    let outcome = run(&["-e", &code]);
    assert_eq!(outcome.status, 0, "{}", outcome.messages);
    assert!(outcome.output.contains("(s + 5/6)*(s + 1)*(s + 7/6)"));
}
