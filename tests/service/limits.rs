//! Past a limit, the refusal names it.

use std::io::{BufRead, BufReader, Read, Write};

use flate2::{Compression, write::GzEncoder};

use crate::client::eventually;
use crate::node::{Node, sqlite};
use crate::requests::{tana_day, tana_for};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_body_is_limited_before_and_after_decompression() {
    let node = Node::alone(&[("max_body_bytes", "10000")]);
    let (gzipped, spaces) = (node.with("content-encoding", "gzip"), vec![b' '; 8 << 20]);
    gzipped.send("POST", "/v1/validate", &gzip(tana_day().to_string().as_bytes())).expect(200);
    assert!(gzip(&spaces).len() < 10_000);
    gzipped.send("POST", "/v1/dispatch", &gzip(&spaces)).problem(413, "max_body_bytes is 10000");
    node.send("POST", "/v1/dispatch", &spaces).problem(413, "max_body_bytes is 10000");
    node.with("transfer-encoding", "chunked").send("POST", "/v1/dispatch", &spaces).problem(413, "max_body_bytes");
}

#[test]
fn a_gzip_body_is_read_to_its_last_member_and_no_further() {
    let (node, day) = (Node::alone(&[("max_body_bytes", "10000")]), tana_day().to_string());
    let send = |route, parts: &[&[u8]]| node.with("content-encoding", "gzip").send("POST", route, &parts.concat());
    let (head, tail) = day.as_bytes().split_at(100);
    let job = send("/v1/dispatch", &[&gzip(head), &gzip(b""), &gzip(tail)]).expect(202);
    assert_eq!(node.get(&format!("{}/request", job.header("location"))).json(), tana_day());
    // A table that is cut short is still a table.
    let rows = [gzip(b"load_mw\n1\n2\n"), gzip(b"3\n")];
    let table = send("/v1/tables/forecast", &[&rows[0], &rows[1]]).expect(200).json();
    assert_eq!(table["forecast"]["load_mw"].as_array().unwrap().len(), 3);

    let whole = gzip(day.as_bytes());
    for rubbish in [b"rubbish".as_slice(), b"\0", b"\x1f\x8b", &whole[..whole.len() - 1]] {
        send("/v1/validate", &[&whole, rubbish]).problem(400, "cannot be read").coded("unreadable_body");
    }
    send("/v1/validate", &[&whole, &gzip(&[b' '; 9000])]).problem(413, "max_body_bytes");
}

#[test]
fn a_body_that_never_comes_times_out() {
    let node = Node::alone(&[("request_timeout_s", "0.2")]);
    let (mut stream, mut answer) = (node.connect(), Vec::new());
    stream.write_all(b"POST /v1/dispatch HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{").unwrap();
    BufReader::new(stream).read_until(b'}', &mut answer).unwrap();
    let answer = String::from_utf8_lossy(&answer);
    assert!(answer.starts_with("HTTP/1.1 408") && answer.contains("request_timeout_s is 0.2"), "{answer}");
}

#[test]
fn a_silent_connection_is_closed() {
    let node = Node::alone(&[("request_timeout_s", "0.1"), ("max_wait_s", "0")]);
    let mut stream = node.connect();
    stream.write_all(b"GET /healthz HTTP/1.1\r\nHo").unwrap();
    assert_eq!(stream.read(&mut [0]).unwrap(), 0);
}

#[test]
fn bodies_share_a_bounded_buffer() {
    let node = Node::alone(&[("max_body_bytes", "10000"), ("max_buffered_bytes", "10000")]);
    let validate = || node.post("/v1/validate", &tana_day());
    let mut slow = node.connect();
    // Sent anew each time, because it may be the one that finds the buffer taken.
    eventually("the buffer is full", || {
        slow = node.connect();
        slow.write_all(b"POST /v1/dispatch HTTP/1.1\r\nHost: localhost\r\nContent-Length: 10000\r\n\r\n").unwrap();
        slow.write_all(&[b' '; 9000]).unwrap();
        node.get("/healthz").expect(200);
        let reply = validate();
        reply.status != 200 && !reply.problem(429, "max_buffered_bytes is 10000").header("retry-after").is_empty()
    });
    drop(slow);
    eventually("the buffer is free", || (0..10).all(|_| validate().status == 200));
}

#[test]
fn the_settings_limits_reach_every_route() {
    let node = Node::alone(&[("max_steps", "100"), ("max_nesting", "8"), ("max_wait_s", "0.1"), ("workers", "0")]);
    for route in ["/v1/dispatch", "/v1/validate", "/v1/simulate", "/v1/hosting-capacity"] {
        node.post(route, &tana_for(101)).problem(422, "max_steps");
        node.send("POST", route, &[b'['; 9]).problem(413, "max_nesting is 8");
    }
    node.post("/v1/dispatch?wait=1", &tana_day()).problem(400, "max_wait_s");
    node.with("prefer", "wait=100000").post("/v1/dispatch", &tana_day()).expect(202);
}

#[test]
fn an_accepted_job_is_solved_even_after_the_limits_are_lowered() {
    let (database, _folder) = sqlite();
    let job = Node::start(&database, &[("workers", "0")]).submit("/v1/dispatch", &tana_day());
    let node = Node::start(&database, &[("max_plants", "1")]);
    assert_eq!(node.get(&format!("{job}?wait=60")).json()["outcome"], "optimal");
}
