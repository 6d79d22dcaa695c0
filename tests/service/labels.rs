//! Labels, and finding jobs by them, by name and by time.

use std::time::Duration;

use serde_json::{Value, json};

use crate::node::{Node, sqlite};
use crate::postgres::Postgres;
use crate::requests::tana_day;

fn finds_jobs(database: &str) {
    let node = Node::start(database, &[("workers", "0")]);
    let submit = |name: &str, query: &str| {
        let mut request = tana_day();
        request["cascade"]["name"] = name.into();
        std::thread::sleep(Duration::from_millis(3));
        node.post(&format!("/v1/dispatch?{query}"), &request).expect(202).json()
    };
    let jobs = [
        submit("Tana", "label=day=02&label=purpose=day-ahead"),
        submit("Iguaçu", "label=day=02&wait=0&label=note=%22it's%22+%7Bnow%7D+a%3Db+%C3%A5%5C"),
        submit("Tana", ""),
        submit("Tana", "label=day=03&label=purpose=day-ahead&label=empty="),
    ];
    assert_eq!(jobs[1]["labels"], json!({"day": "02", "note": "\"it's\" {now} a=b å\\"}));
    assert_eq!(jobs[2]["labels"], json!({}));
    let found = |query: &str| {
        let page = node.get(&format!("/v1/jobs?{query}")).expect(200).json();
        let place = |job: &Value| jobs.iter().position(|known| known == job).unwrap();
        page["jobs"].as_array().unwrap().iter().map(place).collect::<Vec<_>>()
    };
    let created = |job: usize| jobs[job]["created_at"].as_str().unwrap();
    let just_after = created(1).replace('Z', "001+00:00");
    for (query, expected) in [
        ("label=day=02".to_owned(), vec![1, 0]),
        ("label=day=02&label=purpose=day-ahead".to_owned(), vec![0]),
        ("label=day=day-ahead".to_owned(), vec![]),
        ("label=empty=".to_owned(), vec![3]),
        ("name=Igua%C3%A7u".to_owned(), vec![1]),
        ("name=tana".to_owned(), vec![]),
        (format!("created_from={}&created_before={}", created(1), created(3)), vec![2, 1]),
        (format!("created_from={just_after}"), vec![3, 2]),
        (format!("created_before={just_after}&name=Tana&status=queued&kind=dispatch"), vec![0]),
        (format!("label=purpose=day-ahead&limit=1&cursor={}", jobs[3]["id"].as_str().unwrap()), vec![0]),
    ] {
        assert_eq!(found(&query), expected, "{query}");
    }

    let first = format!("/v1/jobs/{}", jobs[0]["id"].as_str().unwrap());
    assert_eq!(node.send("POST", &format!("{first}/cancel"), b"").json()["labels"], jobs[0]["labels"]);
    node.send("DELETE", &first, b"").expect(204);
    assert_eq!(found("label=day=02"), [1]);
}

#[test]
fn jobs_are_found_by_label_name_and_time_on_sqlite() {
    let (database, _folder) = sqlite();
    finds_jobs(&database);
}

#[test]
fn jobs_are_found_by_label_name_and_time_on_postgres() {
    let postgres = Postgres::new();
    finds_jobs(&postgres.url());
}

#[test]
fn a_wrong_label_or_time_is_refused() {
    let node = Node::alone(&[]);
    let many = (0..17).map(|key| format!("label={key}=")).collect::<Vec<_>>().join("&");
    for (query, words) in [
        ("label=day", "KEY=VALUE"),
        ("label==1", "needs a key"),
        ("label=a+b=1", "needs a key"),
        ("label=a=%0A", "control"),
        (&format!("label=a={}", "x".repeat(256)), "255"),
        ("label=a=1&label=a=2", "twice"),
        ("label=a=1&labels=b=2", "labels"),
        (&many, "at most 16"),
    ] {
        node.post(&format!("/v1/simulate?{query}"), &tana_day()).problem(400, words).coded("invalid_query");
        node.get(&format!("/v1/jobs?{query}")).problem(400, words);
    }
    node.get("/v1/jobs?created_from=2026-03-02").problem(400, "created_from");

    let keyed = node.with("idempotency-key", "once");
    let job = keyed.submit("/v1/dispatch?label=a=1&label=b=2", &tana_day());
    assert_eq!(keyed.submit("/v1/dispatch?label=b=2&label=a=1", &tana_day()), job);
    keyed.post("/v1/dispatch?label=a=2", &tana_day()).problem(422, "another request").coded("idempotency_key_reused");
}

fn finds_jobs_that_need_attention(database: &str) {
    let node = Node::start(database, &[]);
    let solve = |route: &str, fields: Value| {
        let mut request = tana_day();
        request["steps"] = 2.into();
        request["forecast"] = json!({"load_mw": 300});
        request["options"] = json!({"allow_shortfall": true});
        request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        node.post(&format!("/v1/{route}?wait=60"), &request).expect(200).json()
    };
    // The Tana has 595 MW.
    let jobs = [
        (solve("dispatch", json!({})), json!([])),
        (solve("dispatch", json!({"forecast": {"load_mw": 300, "reserve_up_mw": 400}})), json!(["reserve_short"])),
        (solve("dispatch", json!({"options": {"method": "relaxed", "envelope": "limits"}})), json!(["not_physical"])),
        (
            solve("compare", json!({"variants": [{"name": "a"}, {"name": "b", "load_scale": 3}]})),
            json!(["load_unserved"]),
        ),
        (solve("dispatch", json!({"forecast": {"load_mw": 900}, "options": {}})), json!([])),
    ];
    for (job, troubles) in &jobs {
        assert_eq!((&job["troubles"], &job["error"]), (troubles, &Value::Null));
    }
    let found = |wanted: bool| {
        let page = node.get(&format!("/v1/jobs?needs_attention={wanted}")).expect(200).json();
        let place = |job: &Value| jobs.iter().position(|(known, _)| known["id"] == job["id"]).unwrap();
        page["jobs"].as_array().unwrap().iter().map(place).collect::<Vec<_>>()
    };
    assert_eq!((found(true), found(false)), (vec![4, 3, 2, 1], vec![0]));
}

#[test]
fn jobs_that_need_attention_are_found_on_sqlite() {
    let (database, _folder) = sqlite();
    finds_jobs_that_need_attention(&database);
}

#[test]
fn jobs_that_need_attention_are_found_on_postgres() {
    let postgres = Postgres::new();
    finds_jobs_that_need_attention(&postgres.url());
}
