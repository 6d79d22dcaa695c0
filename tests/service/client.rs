//! A small HTTP client.

use std::net::TcpStream;
use std::time::{Duration, Instant};

use serde_json::Value;
use ureq::http::{HeaderMap, Request};

#[derive(Clone)]
pub struct Client {
    pub url: String,
    headers: Vec<(&'static str, String)>,
}

pub struct Reply {
    pub status: u16,
    pub bytes: Vec<u8>,
    headers: HeaderMap,
}

impl Client {
    pub fn new(url: &str) -> Self {
        Self { url: url.to_owned(), headers: Vec::new() }
    }

    pub fn with(&self, header: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((header, value.to_owned()));
        client
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, b"")
    }

    pub fn post(&self, path: &str, body: &Value) -> Reply {
        self.send("POST", path, body.to_string().as_bytes())
    }

    pub fn send(&self, method: &str, path: &str, body: &[u8]) -> Reply {
        self.try_send(method, path, body).unwrap()
    }

    pub fn try_send(&self, method: &str, path: &str, body: &[u8]) -> Result<Reply, ureq::Error> {
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(Duration::from_mins(3))).build().new_agent();
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = self.headers.iter().fold(request, |request, (name, value)| request.header(*name, value));
        let response = if body.is_empty() { agent.run(request.body(())?) } else { agent.run(request.body(body)?) };
        let (parts, mut body) = response?.into_parts();
        Ok(Reply { status: parts.status.as_u16(), bytes: body.read_to_vec()?, headers: parts.headers })
    }

    /// For requests that no sound client would send.
    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(&self.url["http://".len()..]).unwrap();
        stream.set_read_timeout(Some(Duration::from_mins(1))).unwrap();
        stream
    }

    /// Queues a job, and returns its path.
    pub fn submit(&self, route: &str, body: &Value) -> String {
        self.post(route, body).expect(202).header("location").to_owned()
    }

    pub fn status_of(&self, job: &str) -> Value {
        self.get(job).expect(200).json()["status"].take()
    }

    pub fn until_running(&self, job: &str) {
        eventually("the job runs", || self.status_of(job) == "running");
    }

    pub fn count(&self, status: &str) -> usize {
        self.get(&format!("/v1/jobs?limit=1000&status={status}")).json()["jobs"].as_array().unwrap().len()
    }
}

impl Reply {
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.text());
        self
    }

    /// Checks that this is an RFC 9457 problem, whose detail has some words.
    #[track_caller]
    pub fn problem(self, status: u16, words: &str) -> Self {
        assert_eq!(self.header("content-type"), "application/problem+json", "{}", self.text());
        let problem = self.json();
        assert!(problem["status"] == status && problem["title"].is_string(), "{problem}");
        assert!(problem["code"].is_string(), "{problem}");
        assert!(problem["detail"].as_str().unwrap().contains(words), "{problem}");
        self.expect(status)
    }

    #[track_caller]
    pub fn coded(self, code: &str) -> Self {
        assert_eq!(self.json()["code"], code, "{}", self.text());
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

/// The deadline only keeps a failure from hanging. It measures nothing.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(90), "it never came true that {what}");
        std::thread::sleep(Duration::from_millis(15));
    }
}
