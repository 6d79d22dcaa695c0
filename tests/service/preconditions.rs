//! Two clients and one stored cascade: `ETag`, `If-Match` and `If-None-Match`, as RFC 9110 has them.

use std::sync::Barrier;

use crate::client::{Client, Reply};
use crate::node::{Node, sqlite};
use crate::postgres::Postgres;
use crate::requests::tana_day;

const PATH: &str = "/v1/cascades/tana";

fn cascade(name: &str) -> String {
    let mut cascade = tana_day()["cascade"].take();
    cascade["name"] = name.into();
    format!("{cascade:#}\n")
}

fn put(client: &Client, name: &str) -> Reply {
    client.send("PUT", PATH, cascade(name).as_bytes())
}

fn etag(reply: &Reply) -> String {
    let etag = reply.header("etag");
    assert!(etag.starts_with('"') && etag.ends_with('"'), "{etag}");
    etag.to_owned()
}

#[test]
fn a_stale_client_neither_erases_a_change_nor_brings_a_cascade_back() {
    let node = Node::alone(&[]);
    let as_new = node.with("if-none-match", "*");
    let first = etag(&put(&as_new, "first").expect(201));
    put(&as_new, "other").problem(412, "already").coded("precondition_failed");
    let stale = node.with("if-match", &first);
    let second = etag(&put(&stale, "second").expect(200));
    put(&stale, "other").problem(412, "revision 2");
    stale.send("PUT", PATH, b"{}").expect(412);
    stale.send("DELETE", PATH, b"").expect(412);
    let kept = node.get(PATH);
    assert_eq!((etag(&kept), kept.text()), (second.clone(), cascade("second")));

    let current = node.with("if-match", &second);
    current.send("DELETE", PATH, b"").expect(204);
    put(&current, "other").problem(412, "removed");
    put(&node.with("if-match", "*"), "other").expect(412);
    current.send("DELETE", PATH, b"").expect(404);
    current.get(PATH).expect(404);

    assert_eq!(put(&node, "first").expect(201).json()["revision"], 1);
    put(&stale, "other").expect(412);
}

#[test]
fn tags_are_compared_as_the_standard_says() {
    let node = Node::alone(&[]);
    for (header, list, read, written) in [
        ("if-match", "TAG", 200, 200),
        ("if-match", "*", 200, 200),
        ("if-match", "\"a,b\" , TAG", 200, 200),
        ("if-match", "W/TAG", 412, 412),
        ("if-match", "\"a,*,b\"", 412, 412),
        ("if-match", "1", 412, 412),
        ("if-match", "", 412, 412),
        ("if-none-match", "TAG", 304, 412),
        ("if-none-match", "*", 304, 412),
        ("if-none-match", "\"a\", W/TAG", 304, 412),
        ("if-none-match", "\"a\"", 200, 200),
    ] {
        let client = node.with(header, &list.replace("TAG", &etag(&put(&node, "Tana"))));
        let statuses = [client.get(PATH), client.send("HEAD", PATH, b""), put(&client, "Tana")].map(|it| it.status);
        assert_eq!(statuses, [read, read, written], "{header}: {list}");
    }
    let tag = etag(&node.get(PATH));
    node.with("if-match", "\"a\"").with("if-match", &tag).get(PATH).expect(200);
    node.with("if-match", "\"a\"").with("if-none-match", &tag).get(PATH).expect(412);
    assert_eq!(etag(&node.with("if-none-match", &tag).get(PATH).expect(304)), tag);
}

#[test]
fn a_tag_stands_for_exact_bytes() {
    let node = Node::alone(&[]);
    let marked = format!("\u{feff}{}", cascade("Tana"));
    assert_eq!(node.send("PUT", PATH, marked.as_bytes()).expect(201).header("etag"), "");
    let (plain, offered_gzip) = (node.get(PATH), node.with("accept-encoding", "gzip").get(PATH));
    assert_eq!(plain.json(), tana_day()["cascade"]);
    assert_eq!((etag(&plain), plain.bytes), (etag(&offered_gzip), offered_gzip.bytes));
}

fn of_many_who_save_at_once_one_succeeds(database: &str) {
    let nodes = [(); 2].map(|()| Node::start(database, &[]));
    let mut precondition = ("if-none-match", "*".to_owned());
    for revision in 1..=5 {
        let start = &Barrier::new(8);
        let replies = std::thread::scope(|scope| {
            let savers: [_; 8] = std::array::from_fn(|number| {
                let client = nodes[number % 2].with(precondition.0, &precondition.1);
                scope.spawn(move || {
                    start.wait();
                    (number.to_string(), put(&client, &number.to_string()))
                })
            });
            savers.map(|saver| saver.join().unwrap())
        });
        let saved: Vec<_> = replies.iter().filter(|(_, reply)| reply.status != 412).collect();
        let [(name, reply)] = saved[..] else { panic!("{} were not refused", saved.len()) };
        assert_eq!(reply.json()["revision"], revision);
        assert_eq!(nodes[0].get(PATH).text(), cascade(name));
        precondition = ("if-match", etag(reply));
    }
    nodes[1].with(precondition.0, &precondition.1).send("DELETE", PATH, b"").expect(204);
}

#[test]
fn of_many_who_save_at_once_one_succeeds_on_sqlite() {
    let (database, _folder) = sqlite();
    of_many_who_save_at_once_one_succeeds(&database);
}

#[test]
fn of_many_who_save_at_once_one_succeeds_on_postgres() {
    let postgres = Postgres::new();
    of_many_who_save_at_once_one_succeeds(&postgres.url());
}
