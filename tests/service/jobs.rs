//! A job's life, as a client sees it.

use std::collections::BTreeSet;
use std::io::Read;

use serde_json::{Value, json};

use crate::client::eventually;
use crate::node::Node;
use crate::requests::{endless_study, numbered_day, tana_day, tana_for};

#[test]
fn the_tana_day_comes_back_in_every_form() {
    let node = Node::alone(&[]);
    let mut request = tana_day();
    request["options"] = json!({"method": "relaxed", "envelope": "limits"});
    let reply = node.with("content-type", "application/x-www-form-urlencoded").post("/v1/dispatch?wait=60", &request);
    let (path, mut job) = (reply.header("location").to_owned(), reply.expect(200).json());
    let result = job.as_object_mut().unwrap().shift_remove("result").unwrap();
    assert!((result["objective"]["value"].as_f64().unwrap() - 10_661.506).abs() < 0.001);
    assert_eq!([&job["status"], &job["outcome"], &job["name"]], ["succeeded", "optimal", "Tana"]);
    assert_eq!(node.get(&path).json(), job);
    assert_eq!(node.get(&format!("{path}/result")).json(), result);
    assert_eq!(node.get(&format!("{path}/request")).json(), request);

    let table = node.get(&format!("{path}/result?format=csv")).expect(200);
    assert_eq!((table.header("content-type"), table.text().lines().count()), ("text/csv; charset=utf-8", 25));
    assert_eq!(node.with("accept", "text/csv").get(&format!("{path}/result")).bytes, table.bytes);
    assert_eq!(node.with("prefer", "wait=60").post("/v1/dispatch?format=csv", &request).bytes, table.bytes);

    let (packed, mut text) = (node.with("accept-encoding", "gzip").get(&format!("{path}/result")), String::new());
    flate2::read::GzDecoder::new(packed.bytes.as_slice()).read_to_string(&mut text).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), result);
}

#[test]
fn a_day_without_a_schedule_is_a_job_that_succeeded() {
    let node = Node::alone(&[]);
    let mut request = tana_day();
    request["forecast"]["load_mw"][19] = 900.into();
    let reply = node.post("/v1/dispatch?wait=60&format=csv", &request).expect(200);
    assert_eq!([&reply.json()["status"], &reply.json()["outcome"]], ["succeeded", "infeasible"]);
    node.get(&format!("{}/result?format=csv", reply.header("location"))).problem(409, "schedule");
}

#[test]
fn a_job_is_cancelled_and_then_removed() {
    let node = Node::alone(&[("workers", "0")]);
    let job = node.submit("/v1/dispatch?wait=0.05", &tana_day());
    node.get(&format!("{job}/result")).problem(409, "queued");
    node.send("DELETE", &job, b"").problem(409, "Cancel it first");
    std::thread::scope(|scope| {
        let waiter = scope.spawn(|| node.get(&format!("{job}?wait=600")).json());
        for _ in 0..2 {
            assert_eq!(node.send("POST", &format!("{job}/cancel"), b"").expect(200).json()["status"], "cancelled");
        }
        assert_eq!(waiter.join().unwrap()["status"], "cancelled");
    });
    node.get(&format!("{job}/result")).problem(409, "cancelled");
    node.send("DELETE", &job, b"").expect(204);
    for (method, tail) in [("GET", "?wait=600"), ("GET", "/result"), ("GET", "/request"), ("POST", "/cancel")] {
        node.send(method, &format!("{job}{tail}"), b"").problem(404, "no job");
    }
}

#[test]
fn a_cancel_and_the_time_limit_stop_the_solver() {
    let node = Node::alone(&[]);
    let mut request = tana_for(40_000);
    let job = node.submit("/v1/dispatch", &request);
    node.until_running(&job);
    node.send("POST", &format!("{job}/cancel"), b"").expect(200);
    request["options"] = json!({"time_limit_s": 0.3});
    // The only worker has to be free again for this one.
    let limited = node.submit("/v1/dispatch", &request);
    let outcome = node.get(&format!("{limited}?wait=120")).json()["outcome"].take();
    assert!(outcome == "undetermined" || outcome == "feasible", "{outcome}");
    node.send("POST", &format!("{limited}/cancel"), b"").problem(409, "succeeded");
}

#[test]
fn a_queue_of_studies_does_not_hold_up_a_dispatch() {
    let node = Node::alone(&[("max_queued_jobs", "2")]);
    let running = node.submit("/v1/simulate", &endless_study());
    eventually("the study shows progress", || node.get(&running).json()["progress"].as_f64().unwrap() > 0.0);
    for _ in 0..2 {
        node.submit("/v1/simulate", &endless_study());
    }
    let refusal = node.post("/v1/simulate", &endless_study()).problem(429, "max_queued_jobs is 2");
    assert!(refusal.header("retry-after").parse::<u32>().is_ok());
    assert_eq!(node.post("/v1/dispatch?wait=60", &tana_day()).expect(200).json()["outcome"], "optimal");
    assert_eq!((node.count("running"), node.count("queued")), (1, 2));
}

#[test]
fn an_idempotency_key_makes_one_job() {
    let node = Node::alone(&[("workers", "0"), ("max_queued_jobs", "1")]);
    let keyed = node.with("idempotency-key", "monday");
    let jobs = std::thread::scope(|scope| {
        [(); 8].map(|()| scope.spawn(|| keyed.submit("/v1/dispatch", &tana_day()))).map(|twin| twin.join().unwrap())
    });
    let mut reordered = tana_day();
    reordered.sort_all_objects();
    let again = keyed.send("POST", "/v1/dispatch", format!("{reordered:#}").as_bytes()).expect(202);
    assert!(jobs.iter().all(|job| job == again.header("location")));
    keyed.post("/v1/dispatch", &numbered_day(1)).problem(422, "another request");
    keyed.post("/v1/simulate", &tana_day()).problem(422, "another request");
    assert_eq!(node.count("queued"), 1);
}

#[test]
fn a_cursor_walks_through_the_list() {
    let node = Node::alone(&[("workers", "0")]);
    let mut submitted: Vec<_> = (0..4).map(|_| node.submit("/v1/dispatch", &tana_day())).collect();
    node.submit("/v1/simulate", &tana_day());
    let first = node.get("/v1/jobs?kind=dispatch&limit=2").json();
    let last = node.get(&format!("/v1/jobs?kind=dispatch&limit=2&cursor={}", first["next_cursor"].as_str().unwrap()));
    assert_eq!(last.json()["next_cursor"], Value::Null);
    for job in [first, last.json()].iter().flat_map(|page| page["jobs"].as_array().unwrap()) {
        assert_eq!(Some(format!("/v1/jobs/{}", job["id"].as_str().unwrap())), submitted.pop());
    }
    assert!(submitted.is_empty());
}

#[test]
fn a_job_keeps_its_stored_cascade_as_it_was() {
    let node = Node::alone(&[("workers", "0")]);
    let mut request = tana_day();
    let mut cascade = std::mem::replace(&mut request["cascade"], "tana río".into());
    let path = "/v1/cascades/tana%20r%C3%ADo";
    let put = |cascade: &Value| node.send("PUT", path, cascade.to_string().as_bytes());
    put(&cascade).expect(201);
    node.post("/v1/validate", &request).expect(200);
    let keyed = node.with("idempotency-key", "monday");
    let job = keyed.submit("/v1/dispatch", &request);

    cascade["plants"][0]["efficiency"] = 90.into();
    assert_eq!(put(&cascade).problem(422, "0.9").json()["errors"][0]["pointer"], "/plants/0/efficiency");
    cascade["plants"][0]["efficiency"] = 0.5.into();
    put(&cascade).expect(200);
    assert_eq!(node.get(path).json(), cascade);
    assert_eq!(node.get("/v1/cascades").json()["cascades"][0]["revision"], 2);
    node.get("/v1/cascades/tana%20rio").problem(404, "Did you mean \"tana río\"?");
    node.send("DELETE", path, b"").expect(204);

    assert_eq!(node.get(&format!("{job}/request")).json(), tana_day());
    assert_eq!(keyed.submit("/v1/dispatch", &request), job);
    assert_eq!(
        node.post("/v1/dispatch", &request).problem(422, "No cascade").json()["errors"][0]["pointer"],
        "/cascade"
    );
}

#[test]
fn ended_jobs_expire() {
    let node = Node::alone(&[("retention_days", "0.00002")]);
    let job = node.submit("/v1/dispatch", &tana_day());
    eventually("the job expires", || node.get(&job).status == 404);
    assert!(node.log().contains("job succeeded"));
}

#[test]
fn logs_and_metrics_follow_a_job() {
    let node = Node::alone(&[("log_format", "json")]);
    let reply = node.with("x-request-id", "scada\"7").post("/v1/dispatch?wait=60", &tana_day()).expect(200);
    assert_eq!(reply.header("x-request-id"), "scada\"7");
    assert_ne!(node.get("/private-path").header("x-request-id"), "");
    node.until_logged("job succeeded");
    let lines: Vec<Value> = node.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let line = |message: &str| lines.iter().find(|line| line["message"] == message).unwrap();
    let id = &reply.json()["id"];
    assert_eq!((&line("job queued")["job_id"], &line("job succeeded")["span"]["job_id"]), (id, id));
    assert_eq!(line("job queued")["span"]["request_id"], "scada\"7");

    node.get(reply.header("location"));
    let metrics = node.get("/metrics").text();
    for sample in [
        r#"forebay_jobs_ended_total{kind="dispatch",outcome="optimal"} 1"#,
        r#"forebay_solve_seconds_count{kind="dispatch"} 1"#,
        r#"forebay_queue_wait_seconds_count{kind="dispatch"} 1"#,
        r#"forebay_queue_depth{lane="dispatch",status="queued"} 0"#,
        r#"forebay_http_requests_total{method="GET",route="/v1/jobs/{id}",status="200"} 1"#,
    ] {
        assert!(metrics.lines().any(|line| line == sample), "{sample} is not in {metrics}");
    }
    assert!(!metrics.contains("private-path") && !metrics.contains(id.as_str().unwrap()));
}

#[test]
fn a_counter_is_there_at_zero_before_its_first_event() {
    let node = Node::alone(&[]);
    let before = node.get("/metrics").text();
    let series = |text: &str| {
        let samples = text.lines().filter(|line| !line.starts_with('#'));
        samples.map(|line| line.rsplit_once(' ').unwrap().0.to_owned()).collect::<BTreeSet<_>>()
    };
    node.post("/v1/dispatch?wait=60", &tana_day()).expect(200);
    node.post("/v1/compare", &json!({})).expect(422);
    node.send("POST", &format!("{}/cancel", node.submit("/v1/simulate", &endless_study())), b"").expect(200);
    assert_eq!(series(&node.get("/metrics").text()), series(&before));
    for counter in [
        r#"jobs_submitted_total{kind="hosting_capacity"}"#,
        r#"jobs_ended_total{kind="compare",outcome="failed"}"#,
        r#"jobs_ended_total{kind="dispatch",outcome="infeasible"}"#,
        r#"leases_lost_total{kind="simulate"}"#,
        r#"webhook_tries_total{outcome="given_up"}"#,
        r#"http_requests_total{method="POST",route="/v1/dispatch",status="500"}"#,
    ] {
        assert!(before.contains(&format!("\nforebay_{counter} 0\n")), "{counter}");
    }
    assert!(before.ends_with("# EOF\n") && before.matches("# EOF").count() == 1);
}

#[test]
fn the_spec_and_its_browser_are_served() {
    let node = Node::alone(&[]);
    assert_eq!(node.get("/openapi.json").expect(200).json()["info"]["version"], env!("CARGO_PKG_VERSION"));
    assert!(node.get("/docs").expect(200).text().contains("swagger-ui-bundle.js"));
    let start_up = node.get("/docs/swagger-initializer.js").expect(200).text();
    assert!(start_up.contains("/openapi.json") && !start_up.contains("://"), "{start_up}");
}

#[test]
fn a_job_says_how_much_load_it_left_unserved() {
    let node = Node::alone(&[]);
    let mut request = tana_day();
    assert_eq!(node.post("/v1/dispatch?wait=60", &request).json()["unserved_mwh"], 0.0);
    request["step_minutes"] = 30.into();
    request["steps"] = 4.into();
    request["forecast"] = json!({"load_mw": 100});
    let plants = request["initial"].as_object_mut().unwrap();
    plants.values_mut().for_each(|state| state["power_mw"] = 0.into());
    request["limits"] = plants.keys().map(|id| (id.clone(), json!({"max_power_mw": 0}))).collect();
    assert!(node.post("/v1/dispatch?wait=60", &request).expect(200).json()["unserved_mwh"].is_null());
    assert_eq!(node.post("/v1/simulate?wait=60", &request).json()["unserved_mwh"], 200.0);
}
