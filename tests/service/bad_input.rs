//! Every refusal is a problem that names its cause.

use serde_json::{Value, json};

use crate::node::Node;
use crate::requests::tana_day;

#[test]
fn one_answer_lists_every_fault_and_no_job_is_made() {
    let node = Node::alone(&[]);
    let mut request = tana_day();
    request["step_minuets"] = 60.into();
    request["cascade"]["plants"][0]["efficiency"] = 90.into();
    request["cascade"]["plants"][1]["downstream"] = "gitaur".into();
    request["forecast"]["load_mw"][3] = Value::Null;
    request["forecast"]["inflow_m3s"]["masinga"] = 1e308.into();
    request["initial"]["kiambere"]["volume_hm3"] = 420e6.into();
    for route in ["/v1/dispatch", "/v1/validate", "/v1/simulate"] {
        let problem = node.post(route, &request).problem(422, "6 faults").json();
        for (pointer, words) in [
            ("/step_minuets", "step_minutes"),
            ("/cascade/plants/0/efficiency", "0.9"),
            ("/cascade/plants/1/downstream", "gitaru"),
            ("/forecast/load_mw/3", "null"),
            ("/forecast/inflow_m3s/masinga", "1e308"),
            ("/initial/kiambere/volume_hm3", "m³"),
        ] {
            let fault = problem["errors"].as_array().unwrap().iter().find(|fault| fault["pointer"] == pointer);
            assert!(fault.is_some_and(|it| it["detail"].as_str().unwrap().contains(words)), "{pointer}: {problem}");
        }
    }
    assert_eq!(node.get("/v1/jobs").json()["jobs"], json!([]));
}

#[test]
fn a_cascade_that_cannot_exist_is_refused_at_its_field() {
    let node = Node::alone(&[]);
    for (object, field, value, pointer, words) in [
        ("/cascade/plants/4", "downstream", json!("gitaru"), "/downstream", "loop"),
        ("/forecast/inflow_m3s", "masinga", json!([42, 42]), "/forecast/inflow_m3s/masinga", "24"),
        ("/cascade/plants/0/head_curve/2", "head_m", json!(30), "/cascade/plants/0/head_curve", "masinga"),
        ("/cascade/plants/0", "max_volume_hm3", json!(2000), "/cascade/plants/0/head_curve", "2000"),
        ("/initial/kiambere", "volume_hm3", json!(700), "/initial/kiambere/volume_hm3", "151.00 m"),
    ] {
        let mut request = tana_day();
        request.pointer_mut(object).unwrap()[field] = value;
        let problem = node.post("/v1/dispatch", &request).problem(422, words).json();
        assert!(problem["errors"][0]["pointer"].as_str().unwrap().contains(pointer), "{problem}");
    }
}

#[test]
fn an_empty_reservoir_is_not_bad_input() {
    let mut request = tana_day();
    request["initial"]["kindaruma"]["volume_hm3"] = 0.into();
    assert_eq!(Node::alone(&[]).post("/v1/dispatch?wait=60", &request).expect(200).json()["outcome"], "optimal");
}

#[test]
fn the_frameworks_own_errors_are_problems_too() {
    let node = Node::alone(&[]);
    let day = tana_day().to_string();
    for (method, path, body, status, words) in [
        ("POST", "/v1/dispatch", "{\n \"cascade\": ,\n}", 400, "line 2 column 13"),
        ("POST", "/v1/dispatch", "", 400, "empty"),
        ("POST", "/v1/dispatch", "[]", 422, "an object"),
        ("POST", "/v1/dispatch?wiat=5", &day, 400, "wiat"),
        ("POST", "/v1/dispatch?wait=soon", &day, 400, "wait"),
        ("POST", "/v1/dispatch?wait=NaN", &day, 400, "wait"),
        ("POST", "/v1/dispatch?wait=-1", &day, 400, "wait"),
        ("GET", "/v1/jobs?status=done", "", 400, "succeeded"),
        ("GET", "/v1/jobs?limit=0", "", 400, "limit"),
        ("GET", "/v1/jobs?cursor=1", "", 400, "cursor"),
        ("GET", "/v1/jobs/17", "", 404, "not a job's id"),
        ("GET", "/v1/cascades/%FF", "", 400, "cannot be read"),
        ("PUT", "/v1/cascades/a%00b", "{}", 400, "control characters"),
        ("GET", "/v1/dispatches", "", 404, "no route"),
        ("GET", "/docs/nothing", "", 404, "no route"),
        ("GET", "/v1/dispatch", "", 405, "does not take GET"),
    ] {
        node.send(method, path, body.as_bytes()).problem(status, words);
    }
    node.with("content-encoding", "br").post("/v1/dispatch", &tana_day()).problem(415, "gzip");
    node.with("content-encoding", "gzip").post("/v1/dispatch", &tana_day()).problem(400, "cannot be read");
    node.with("idempotency-key", &"k".repeat(256)).post("/v1/dispatch", &tana_day()).problem(400, "Idempotency-Key");
}

#[test]
fn json_is_read_as_powershell_writes_it() {
    let node = Node::alone(&[]);
    let text = format!("\u{FEFF}{}", tana_day());
    let utf_16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let unmarked = utf_16(u16::to_le_bytes).split_off(2);
    for bytes in [text.clone().into_bytes(), utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes), unmarked] {
        node.send("POST", "/v1/validate", &bytes).expect(200);
        let job = node.send("POST", "/v1/dispatch", &bytes).expect(202);
        assert_eq!(node.get(&format!("{}/request", job.header("location"))).json(), tana_day());
    }
}
