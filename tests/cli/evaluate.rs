//! `forebay evaluate`.

use serde_json::json;

use crate::folder::{Folder, assert_has, assert_near, dam};

#[test]
fn yesterdays_plan_meets_the_actual_table_and_the_gauge() {
    let planned = dam(&[44.145; 2]);
    let folder = Folder::with(&planned);
    folder.run("dispatch day.json -o plan.json", 0);
    let actual = json!({"cascade": planned["cascade"], "measured": {"dam": {"volume_hm3": 79.64}}});
    folder.write("actual.json", actual.to_string());
    folder.write(
        "actual.csv",
        "time,load_mw,inflow dam (m3/s)\n2026-03-02T00:00+03:00,44.145,20\n2026-03-02T01:00+03:00,50.145,20\n",
    );

    let command = "evaluate actual.json --plan plan.json --forecast actual.csv";
    let summary = folder.run(command, 0).out.split_whitespace().collect::<Vec<_>>().join(" ");
    // The turbines took 0.72 hm³ and the lake fell by half of that, so it got 50 m³/s.
    assert_has(
        &summary,
        &["The plan breaks limits", "by 6 MW at 01:00", "dam 03-02 02:00 0.000 0.000 0.216 50.0 30.0"],
    );
    assert_near(&folder.run(&format!("{command} --json"), 0).json()["final_state"]["dam"]["volume_hm3"], 79.424);
    assert_has(&folder.run(&format!("{command} --csv"), 0).err, &["by 6 MW at 01:00"]);
    assert_has(&folder.run(&format!("{command} -o plan.json"), 2).err, &["plan.json is an input"]);
}

#[test]
fn a_request_needs_a_plan_of_its_own_or_of_a_result() {
    let mut request = dam(&[44.145]);
    let folder = Folder::with(&request);
    assert_has(&folder.run("evaluate day.json", 2).err, &["day.json", "the plan gives neither"]);
    assert_has(&folder.run("evaluate day.json --plan day.json", 2).err, &["day.json is not the result"]);
    request["plan"] = json!({"dam": {"discharge_m3s": 100}});
    folder.write("day.json", request.to_string());
    assert_has(&folder.run("evaluate day.json", 0).out, &["The plan keeps every limit"]);
}
