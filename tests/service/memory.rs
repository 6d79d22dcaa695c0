//! No request takes more memory than its node has.

use serde_json::{Value, json};

use crate::client::eventually;
use crate::node::{Node, sqlite};
use crate::requests::{endless_study, tana_day};

/// One plant with a head curve of 1,000 points.
fn small_body_with_a_large_model(steps: usize) -> Value {
    let curve: Value =
        (0..1000).map(|hm3| json!({"volume_hm3": hm3, "head_m": 50.0 + f64::from(hm3).sqrt()})).collect();
    json!({
        "cascade": {"plants": [{
            "id": "dam", "head_curve": curve, "efficiency": 0.9, "max_volume_hm3": 999, "max_discharge_m3s": 200, "max_power_mw": 140,
        }]},
        "steps": steps, "initial": {"dam": {"volume_hm3": 500}}, "forecast": {"load_mw": 50, "inflow_m3s": {"dam": 80}},
    })
}

fn gauge(node: &Node, name: &str) -> u64 {
    let metrics = node.get("/metrics").text();
    metrics.lines().find_map(|line| line.strip_prefix(&format!("forebay_{name} "))).unwrap().parse().unwrap()
}

#[test]
fn a_model_that_is_too_large_is_refused_however_small_its_body() {
    let (node, mut request) = (Node::alone(&[]), small_body_with_a_large_model(200_000));
    for route in ["/v1/dispatch", "/v1/validate"] {
        node.post(route, &request).problem(422, "max_model_mb");
    }
    node.submit("/v1/simulate", &request);
    request["window_steps"] = 200_000.into();
    for route in ["/v1/simulate", "/v1/hosting-capacity"] {
        node.post(route, &request).problem(422, "max_model_mb");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_the_process_lowers_its_budget() {
    let (database, _folder) = sqlite();
    let usual = crate::node::command("serve", &database, &[]);
    let mut capped = std::process::Command::new("/bin/sh");
    capped.args(["-c", "ulimit -v 4000000; exec \"$0\" serve", env!("CARGO_BIN_EXE_forebay")]).env_clear();
    let node = Node::run(capped.envs(usual.get_envs().filter_map(|(name, value)| Some((name, value?)))));
    assert!(gauge(&node, "memory_budget_bytes") < 2_100_000_000);
    node.post("/v1/dispatch", &small_body_with_a_large_model(8_000)).problem(422, "memory_budget_mb");
}

#[test]
fn a_job_that_another_node_accepted_fails_rather_than_exhaust_its_own() {
    let (database, _folder) = sqlite();
    let job = Node::start(&database, &[("workers", "0"), ("memory_budget_mb", "100")])
        .submit("/v1/simulate", &endless_study());
    Node::start(&database, &[("memory_budget_mb", "100")]).get(&format!("{job}/result?wait=60")).problem(409, "is 100");
}

#[test]
fn jobs_that_do_not_fit_together_take_turns_and_a_day_passes_them() {
    let node = Node::alone(&[]);
    node.submit("/v1/simulate", &endless_study());
    eventually("it has its memory", || gauge(&node, "memory_taken_bytes") > 0);
    let each_bytes = gauge(&node, "memory_taken_bytes");
    drop(node);

    let node = Node::alone(&[("workers", "3"), ("memory_budget_mb", &(each_bytes / 1_000_000 * 3 / 2).to_string())]);
    let progress = |job: &str| node.get(job).json()["progress"].as_f64().unwrap();
    let first = node.submit("/v1/simulate", &endless_study());
    eventually("the first has begun", || progress(&first) > 0.0);
    let [second, third] = [(); 2].map(|()| node.submit("/v1/simulate", &endless_study()));
    eventually("two wait", || gauge(&node, "jobs_waiting_for_memory") == 2);
    node.post("/v1/dispatch?wait=60", &tana_day()).expect(200);
    node.send("POST", &format!("{second}/cancel"), b"").expect(200);
    eventually("one waits", || gauge(&node, "jobs_waiting_for_memory") == 1);
    assert_eq!((progress(&third), gauge(&node, "memory_taken_bytes")), (0.0, each_bytes));
    node.send("POST", &format!("{first}/cancel"), b"").expect(200);
    eventually("the third has begun", || progress(&third) > 0.0);
}
