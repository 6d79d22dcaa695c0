//! Webhooks, against a receiver on loopback. `tests/api/test_webhooks.py` checks their signatures, and TLS.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;

use crate::client::eventually;
use crate::node::{Node, sqlite};
use crate::postgres::Postgres;
use crate::requests::{endless_study, tana_day};

const SECRET: (&str, &str) = ("webhook_secrets", "whsec_MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3");
const TOKEN: &str = "never-in-a-log";

struct Listener {
    url: String,
    posts: Receiver<Post>,
}

/// One that has yet to be answered.
struct Post {
    id: String,
    body: Value,
    stream: TcpStream,
}

impl Listener {
    fn new() -> Self {
        let (listener, (heard, posts)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
        let url = format!("http://{}/{TOKEN}", listener.local_addr().unwrap());
        std::thread::spawn(move || listener.incoming().try_for_each(|stream| heard.send(Post::read(stream.unwrap()))));
        Self { url, posts }
    }

    fn next(&self) -> Post {
        self.posts.recv_timeout(Duration::from_secs(90)).unwrap()
    }
}

impl Post {
    fn read(stream: TcpStream) -> Self {
        let mut reader = BufReader::new(stream);
        let head: Vec<_> = (&mut reader).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        let header = |name| head.iter().find_map(|line| line.strip_prefix(name)).unwrap().to_owned();
        let mut body = vec![0; header("content-length: ").parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        Self { id: header("webhook-id: "), body: serde_json::from_slice(&body).unwrap(), stream: reader.into_inner() }
    }

    fn answer(mut self, status: &str) -> (String, Value) {
        write!(self.stream, "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n").unwrap();
        (self.id, self.body)
    }
}

fn retries_survive_a_restart(database: &str) {
    let (sound, flaky) = (Listener::new(), Listener::new());
    let urls = format!("{},{}", sound.url, flaky.url);
    let start = || Node::start(database, &[("webhook_urls", &urls), SECRET, ("log_level", "trace")]);
    let node = start();
    let job = node.submit("/v1/dispatch?label=day=02", &tana_day());
    let (unanswered, (id, message)) = (flaky.next(), sound.next().answer("204 No Content"));
    assert_eq!((&message["type"], &message["data"]), (&"job.succeeded".into(), &node.get(&job).json()));
    assert_eq!(message["timestamp"], message["data"]["finished_at"]);
    eventually("it is stored", || node.get("/metrics").text().contains("webhook_tries_total{outcome=\"delivered\"} 1"));
    node.send("DELETE", &job, b"").expect(204);
    unanswered.answer(&format!("307 Temporary Redirect\r\nLocation: {}", sound.url));
    node.until_logged("it answered 307");
    assert!(!node.kill().contains(TOKEN));

    let node = start();
    assert_eq!(flaky.next().answer("200 OK"), (id.clone(), message));
    let job = node.submit("/v1/simulate", &endless_study());
    node.send("POST", &format!("{job}/cancel"), b"").expect(200);
    for listener in [sound, flaky] {
        let (next_id, message) = listener.next().answer("200 OK");
        assert!(next_id != id && message["type"] == "job.cancelled", "{message}");
    }
}

#[test]
fn retries_survive_a_restart_on_sqlite() {
    let (database, _folder) = sqlite();
    retries_survive_a_restart(&database);
}

#[test]
fn retries_survive_a_restart_on_postgres() {
    let postgres = Postgres::new();
    retries_survive_a_restart(&postgres.url());
}

#[test]
fn a_delivery_outlives_the_node_that_was_making_it_whichever_node_ended_the_job() {
    let (postgres, listener) = (Postgres::new(), Listener::new());
    let start = || Node::start(&postgres.url(), &[("webhook_urls", &listener.url), SECRET, ("workers", "0")]);
    let (sender, worker) = (start(), Node::start(&postgres.url(), &[]));
    worker.submit("/v1/dispatch", &tana_day());
    let unanswered = listener.next();
    sender.kill();
    let _successor = start();
    assert_eq!(listener.next().answer("200 OK"), (unanswered.id, unanswered.body));
}
