//! A server of the test's own on a loopback port, and the little HTTP that it takes to talk to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::Value as Json;

use crate::support::{Scratch, program};

pub const INVERTER: &str = "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n";

/// Serves the folder `served` of its scratch folder, which starts with `c17.bench` in it.
pub struct Server {
    child: Child,
    pub address: SocketAddr,
    pub scratch: Scratch,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    /// The status line and the headers, in lower case.
    pub head: String,
    pub body: Json,
}

impl Reply {
    #[track_caller]
    pub fn ok(self) -> Json {
        assert_eq!(self.status, 200, "{}", self.body);
        self.body
    }

    /// The status, and the code of the first error.
    #[track_caller]
    pub fn refusal(&self) -> (u16, &str) {
        let diagnostics = self.body["diagnostics"].as_array().unwrap();
        let error = diagnostics.iter().find(|diagnostic| diagnostic["severity"] == "error");
        (self.status, error.unwrap_or_else(|| panic!("{self:?}"))["code"].as_str().unwrap())
    }
}

impl Server {
    pub fn start(options: &[&str]) -> Self {
        let scratch = Scratch::new();
        std::fs::create_dir_all(scratch.path("served/lab")).unwrap();
        scratch.file("served/c17.bench", include_str!("../../../benchmarks/c17.bench"));
        let mut command = program();
        command.args(["serve", &scratch.path("served"), "--port", "0"]).args(options);
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.trim().strip_prefix("Listening on http://").unwrap().parse().unwrap();
        Self { child, address, scratch }
    }

    pub fn serve(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        self.scratch.file(&format!("served/{name}"), content)
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), "Host: localhost", b"")
    }

    pub fn post(&self, path: &str, body: impl ToString) -> Reply {
        let body = body.to_string();
        let headers = format!("Host: {}\r\nContent-Length: {}", self.address, body.len());
        self.send(&format!("POST {path}"), &headers, body.as_bytes())
    }

    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream
    }

    pub fn send(&self, request: &str, headers: &str, body: &[u8]) -> Reply {
        let mut stream = self.connect();
        let head = format!("{request} HTTP/1.1\r\n{headers}\r\nConnection: close\r\n\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        let status = head.split(' ').nth(1).unwrap().parse().unwrap();
        Reply { status, head: head.to_lowercase(), body: serde_json::from_str(body).unwrap_or(Json::Null) }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
