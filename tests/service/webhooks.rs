//! Webhooks, against a receiver on loopback. `tests/api/test_webhooks.py` checks their signatures, and TLS.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::client::eventually;
use crate::node::{Node, command, sqlite};
use crate::postgres::Postgres;
use crate::requests::{endless_study, tana_day};

const SECRET: (&str, &str) = ("webhook_secrets", "whsec_MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3");
const TOKEN: &str = "never-in-a-log";

/// A receiver, or a proxy that answers in the receiver's place.
pub struct Listener {
    url: String,
    posts: Receiver<Post>,
}

/// One that has yet to be answered.
pub struct Post {
    id: String,
    /// With that of the CONNECT before it, if it came through a proxy.
    head: Vec<String>,
    body: Value,
    stream: TcpStream,
}

impl Listener {
    pub fn new() -> Self {
        let (listener, (heard, posts)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
        let url = format!("http://{}/{TOKEN}", listener.local_addr().unwrap());
        std::thread::spawn(move || listener.incoming().all(|stream| heard.send(Post::read(stream.unwrap())).is_ok()));
        Self { url, posts }
    }

    pub fn address(&self) -> &str {
        self.url.split('/').nth(2).unwrap()
    }

    pub fn next(&self) -> Post {
        self.posts.recv_timeout(Duration::from_secs(90)).unwrap()
    }
}

impl Post {
    fn read(stream: TcpStream) -> Self {
        let mut reader = BufReader::new(stream);
        let mut head = read_head(&mut reader);
        if head[0].starts_with("CONNECT ") {
            reader.get_mut().write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
            head.extend(read_head(&mut reader));
        }
        let header = |name| head.iter().find_map(|line| line.strip_prefix(name)).unwrap().to_owned();
        let mut body = vec![0; header("content-length: ").parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        Self {
            id: header("webhook-id: "),
            head,
            body: serde_json::from_slice(&body).unwrap(),
            stream: reader.into_inner(),
        }
    }

    pub fn answer(mut self, status: &str) -> (String, Value) {
        write!(self.stream, "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n").unwrap();
        (self.id, self.body)
    }
}

fn read_head(reader: &mut impl BufRead) -> Vec<String> {
    reader.lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect()
}

fn end_a_job(node: &Node) {
    node.send("POST", &format!("{}/cancel", node.submit("/v1/dispatch", &tana_day())), b"").expect(200);
}

pub fn without_workers(database: &str, urls: &str, variables: &[(&str, &str)]) -> Node {
    let settings = [("webhook_urls", urls), SECRET, ("workers", "0"), ("retention_days", "0"), ("log_level", "trace")];
    Node::run(command("serve", database, &settings).envs(variables.iter().copied()))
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

#[test]
fn a_urls_password_is_sent_decoded() {
    // The right side is what `curl --verbose` sends for the left.
    let logins = [
        ("user:p%40ss@", Some("dXNlcjpwQHNz")),
        ("user:Zm9v==@", Some("dXNlcjpabTl2PT0=")),
        ("j%C3%BCrg:a+b%2525@", Some("asO8cmc6YStiJTI1")),
        ("token@", Some("dG9rZW46")),
        ("", None),
    ];
    let (listeners, (database, _folder)) = (logins.map(|_| Listener::new()), sqlite());
    let urls = listeners.iter().zip(logins).map(|(it, (login, _))| it.url.replace("//", &format!("//{login}")));
    let node = without_workers(&database, &urls.collect::<Vec<_>>().join(","), &[]);
    end_a_job(&node);
    for (listener, (_, expected)) in listeners.iter().zip(logins) {
        let head = listener.next().head;
        assert_eq!(head.iter().find_map(|line| line.strip_prefix("authorization: Basic ")), expected);
    }
    let log = node.kill();
    assert!(!log.contains("Zm9v") && !log.contains("dXNlcjp"));
}

#[test]
fn a_receiver_that_is_gone_gets_nothing_more_until_the_next_start() {
    let ([gone, slow], (database, _folder)) = ([(); 2].map(|()| Listener::new()), sqlite());
    let urls = format!("{},{}", gone.url, slow.url);
    let node = without_workers(&database, &urls, &[]);
    end_a_job(&node);
    let (first, _) = gone.next().answer("410 Gone");
    node.until_logged("webhook is gone");
    slow.next().answer("200 OK");
    end_a_job(&node);
    // By the other's third try, a retry and the second job would both have come.
    let second = ["500 Error", "500 Error", "200 OK"].map(|status| slow.next().answer(status).0)[0].clone();
    assert!(gone.posts.try_recv().is_err());
    assert!(node.get("/metrics").text().contains("webhook_tries_total{outcome=\"gone\"} 1"));
    node.stop();

    let _node = without_workers(&database, &urls, &[]);
    let mut kept = [(); 2].map(|()| gone.next().answer("200 OK").0);
    kept.sort();
    assert_eq!(kept, [first, second]);
}

#[test]
fn retry_after_holds_back_every_message_and_outlasts_a_restart() {
    let (listener, (database, _folder)) = (Listener::new(), sqlite());
    let node = without_workers(&database, &listener.url, &[]);
    end_a_job(&node);
    let (post, asked) = (listener.next(), Instant::now());
    post.answer("429 Too Many Requests\r\nRetry-After: 3");
    end_a_job(&node);
    // A lower bound, which no slow machine can break.
    let posts = [(); 2].map(|()| {
        let post = listener.next();
        assert!(asked.elapsed() >= Duration::from_secs(3));
        post.answer("200 OK").0
    });
    assert_ne!(posts[0], posts[1]);

    end_a_job(&node);
    let (post, asked) = (listener.next(), Instant::now());
    let (id, _) = post.answer("503 Service Unavailable\r\nRetry-After: 5");
    node.until_logged("it answered 503");
    node.kill();
    let _node = without_workers(&database, &listener.url, &[]);
    assert_eq!(listener.next().answer("200 OK").0, id);
    assert!(asked.elapsed() >= Duration::from_millis(4999));
}

/// No job ends unless the log shows that its message stays on loopback.
#[test]
fn a_message_goes_through_the_proxy_of_its_scheme_unless_no_proxy_names_its_domain() {
    let ([proxy, other], (database, _folder)) = ([(); 2].map(|()| Listener::new()), sqlite());
    let [address, other_address] = [&proxy, &other].map(Listener::address);
    let start = |variables: &[(&str, &str)], chosen: &str| {
        let node = without_workers(&database, "http://scada.plant.invalid/hook", variables);
        node.until_logged("go to a webhook");
        assert!(node.log().contains(&format!("proxy=\"{chosen}\"")), "{variables:?}");
        node
    };
    start(&[("HTTPS_PROXY", address)], "none");
    start(&[("http_proxy", address), ("NO_PROXY", "localhost, plant.invalid")], "none");

    let with_login = format!("http://user:p%40ss@{address}");
    let node =
        start(&[("http_proxy", &with_login), ("HTTPS_PROXY", other_address), ("NO_PROXY", "ant.invalid")], address);
    end_a_job(&node);
    let post = proxy.next();
    for line in
        ["CONNECT scada.plant.invalid:80 HTTP/1.1", "Proxy-Authorization: Basic dXNlcjpwQHNz", "POST /hook HTTP/1.1"]
    {
        assert!(post.head.iter().any(|it| it == line), "{line} is not in {:?}", post.head);
    }
    post.answer("200 OK");
    node.until_logged("webhook delivered");
    assert!(other.posts.try_recv().is_err() && !node.kill().contains("p%40ss"));
}
