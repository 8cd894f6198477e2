//! A small HTTP server on loopback.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

#[derive(Default)]
struct State {
    answers: HashMap<String, Vec<u8>>,
    requests: Vec<String>,
}

pub struct Server {
    pub address: String,
    state: Arc<Mutex<State>>,
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { address: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = Arc::clone(&server.state);
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<String> =
                    BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
                let Some(target) = head.first().and_then(|line| line.split(' ').nth(1)) else { continue };
                let mut state = state.lock().unwrap();
                state.requests.push(target.to_owned());
                let _ = stream.write_all(state.answers.get(target).unwrap_or(&answer("404 Not Found", 0, b"")));
            }
        });
        server
    }

    /// Announces `length` bytes, whatever the body holds.
    pub fn answer(&self, target: &str, status: &str, length: usize, body: &[u8]) {
        self.state.lock().unwrap().answers.insert(target.to_owned(), answer(status, length, body));
    }

    pub fn serve(&self, target: &str, body: &[u8]) {
        self.answer(target, "200 OK", body.len(), body);
    }

    /// Serves a file with its checksum.
    pub fn publish(&self, target: &str, body: &[u8]) {
        let digest = ring::digest::digest(&ring::digest::SHA1_FOR_LEGACY_USE_ONLY, body);
        let sum: String = digest.as_ref().iter().map(|byte| format!("{byte:02X}")).collect();
        self.serve(target, body);
        self.serve(&format!("{target}.sha1"), format!("{sum}  some.jar\n").as_bytes());
    }

    pub fn requests(&self) -> Vec<String> {
        self.state.lock().unwrap().requests.clone()
    }
}

fn answer(status: &str, length: usize, body: &[u8]) -> Vec<u8> {
    [format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n").as_bytes(), body].concat()
}
