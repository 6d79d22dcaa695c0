//! Every fault, warning and violation has a code, and the manual explains each.

use serde_json::{Value, json};

use crate::node::Node;
use crate::requests::{tana_day, tana_for};

fn column(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[test]
fn a_faults_code_says_what_kind_it_is() {
    let node = Node::alone(&[]);
    for (object, field, value, code) in [
        ("", "step_minuets", json!(60), "unknown_field"),
        ("", "cascade", json!("absent"), "unknown_id"),
        ("", "start", json!("noon"), "invalid_value"),
        ("", "after", json!("019cabe0-6f00-7cc3-98c4-dc0c0c07398f"), "job_not_found"),
        ("/forecast", "load_mw", Value::Null, "missing_field"),
        ("/forecast/inflow_m3s", "masinga", json!([1, 2]), "wrong_length"),
        ("/initial/masinga", "energy_mwh", json!(1), "not_applicable"),
        ("/cascade/plants/0", "max_power_mw", json!("high"), "wrong_type"),
        ("/cascade/plants/0", "efficiency", json!(90), "out_of_range"),
        ("/cascade/plants/0", "min_power_mw", json!(900), "conflict"),
        ("/cascade/plants/0", "travel_time_h", json!(9000), "over_limit"),
        ("/cascade/plants/0/head_curve/2", "head_m", json!(30), "invalid_curve"),
        ("/cascade/plants/4", "downstream", json!("gitaru"), "river_loop"),
    ] {
        let mut request = tana_day();
        request.pointer_mut(object).unwrap()[field] = value;
        let problem = node.post("/v1/dispatch", &request).coded("invalid_request").json();
        assert_eq!(problem["errors"][0]["code"], code, "{problem}");
    }
    assert_eq!(
        node.send("POST", "/v1/dispatch", b"{").coded("malformed_json").json()["errors"][0]["code"],
        "malformed_json"
    );
    let table = node.send("POST", "/v1/tables/forecast", b"load_mw\n1\nn/a\n").json();
    assert_eq!(table["errors"][0]["code"], "invalid_table");
}

#[test]
fn warnings_stay_sentences_with_their_codes_beside_them() {
    let (node, mut request) = (Node::alone(&[]), tana_for(2));
    request["initial"]["masinga"]["past_discharge_m3s"] = Value::Null;
    let assert_coded = |answer: &Value, code: &str| {
        assert_eq!(json!(column(&answer["coded_warnings"], "detail")), answer["warnings"]);
        assert!(column(&answer["coded_warnings"], "code").contains(&code.into()), "{}", answer["coded_warnings"]);
    };
    assert_coded(&node.post("/v1/validate", &request).json(), "no_water_in_transit");
    assert_coded(&node.send("POST", "/v1/tables/forecast", b"load_mw,wind\n1,2\n").json(), "table_columns");

    request["forecast"]["load_mw"] = 9000.into();
    let solve =
        |route: &str, request: &Value| node.post(&format!("/v1/{route}?wait=120"), request).json()["result"].take();
    assert_eq!(solve("dispatch", &request)["violations"][0]["code"], "load_unserved");
    assert_coded(&solve("simulate", &request), "load_unserved");
    request["variants"] = json!([{"name": "today"}]);
    let compared = solve("compare", &request);
    assert_coded(&compared, "no_water_in_transit");
    assert_coded(&compared["variants"][0], "load_unserved");
}

#[test]
fn the_manual_names_every_code() {
    let spec: Value = serde_json::from_str(include_str!("../../openapi/forebay.json")).unwrap();
    for list in ["ProblemCode", "FaultCode", "WarningCode"] {
        for code in spec["components"]["schemas"][list]["enum"].as_array().unwrap() {
            assert!(include_str!("../../docs/api.md").contains(&format!("`{}`", code.as_str().unwrap())), "{code}");
        }
    }
}
