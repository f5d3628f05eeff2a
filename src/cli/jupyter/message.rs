//! Jupyter's messages, and their signed form on the wire (messaging protocol 5.3).

use std::time::SystemTime;

use hmac::{Hmac, Mac};
use serde_json::{Value as Json, json};
use sha2::Sha256;
use zeromq::ZmqMessage;

pub const PROTOCOL_VERSION: &str = "5.3";
const DELIMITER: &[u8] = b"<IDS|MSG>";

#[derive(Clone, Default)]
pub struct Message {
    /// The way back to the client that asked.
    route: Vec<Vec<u8>>,
    header: Json,
    parent: Json,
    pub content: Json,
}

impl Message {
    pub fn kind(&self) -> &str {
        self.header["msg_type"].as_str().unwrap_or_default()
    }

    pub fn reply(&self, content: Json) -> Message {
        Message {
            route: self.route.clone(),
            ..self.notice(&self.kind().replace("_request", "_reply"), content)
        }
    }

    /// A message for all clients, about this request.
    pub fn notice(&self, kind: &str, content: Json) -> Message {
        Message {
            route: vec![kind.as_bytes().to_vec()],
            header: json!({"msg_type": kind}),
            parent: self.header.clone(),
            content,
        }
    }

    pub fn status(&self, state: &str) -> Message {
        self.notice("status", json!({"execution_state": state}))
    }

    /// Takes over the text of `next`, if the two are printed text of one request.
    pub fn absorb(&mut self, next: &Message) -> bool {
        let is_stream = self.kind() == "stream" && next.kind() == "stream";
        let continues =
            is_stream && self.parent == next.parent && self.content["name"] == next.content["name"];
        if continues
            && let (Some(Json::String(text)), Some(more)) =
                (self.content.get_mut("text"), next.content["text"].as_str())
        {
            text.push_str(more);
        }
        continues
    }
}

/// Signs and checks with the key of one connection. An empty key turns that off, as the protocol
/// says.
pub struct Signer {
    key: Option<Hmac<Sha256>>,
    session: String,
}

fn fresh_id() -> String {
    format!("{:032x}", fastrand::u128(..))
}

impl Signer {
    pub fn new(key: &str) -> Signer {
        let keyed = Hmac::new_from_slice(key.as_bytes()).ok();
        Signer {
            key: keyed.filter(|_| !key.is_empty()),
            session: fresh_id(),
        }
    }

    fn digest(&self, parts: &[impl AsRef<[u8]>]) -> Option<Hmac<Sha256>> {
        let mut digest = self.key.clone()?;
        for part in parts {
            digest.update(part.as_ref());
        }
        Some(digest)
    }

    /// `None` for what is malformed or wrongly signed.
    pub fn open(&self, wire: ZmqMessage) -> Option<Message> {
        let frames = wire.into_vec();
        let (route, rest) = frames.split_at(frames.iter().position(|frame| frame == DELIMITER)?);
        let signature = rest.get(1)?;
        let parts = rest.get(2..6)?;
        if let Some(digest) = self.digest(parts) {
            digest.verify_slice(&hex::decode(signature).ok()?).ok()?;
        }

        let [header, parent, content] =
            [0, 1, 3].map(|place| serde_json::from_slice(&parts[place]).ok());
        let route = route.iter().map(|frame| frame.to_vec()).collect();
        Some(Message {
            route,
            header: header?,
            parent: parent?,
            content: content?,
        })
    }

    pub fn seal(&self, message: &Message) -> ZmqMessage {
        let header = json!({
            "msg_id": fresh_id(),
            "msg_type": message.kind(),
            "session": self.session,
            "username": "dmod",
            "date": humantime::format_rfc3339_micros(SystemTime::now()).to_string(),
            "version": PROTOCOL_VERSION,
        });
        let parts = [&header, &message.parent, &json!({}), &message.content]
            .map(|part| part.to_string().into_bytes());
        let signature = match self.digest(&parts) {
            Some(digest) => hex::encode(digest.finalize().into_bytes()),
            None => String::new(),
        };

        let mut wire = ZmqMessage::from(DELIMITER.to_vec());
        for frame in message.route.iter().rev() {
            wire.push_front(frame.clone().into());
        }
        wire.push_back(signature.into_bytes().into());
        for part in parts {
            wire.push_back(part.into());
        }
        wire
    }
}
