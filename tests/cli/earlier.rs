//! `--initial` and `--after`, from any step of an earlier result.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_has, assert_near, dam};

/// Three hours are solved into `first.json`, each of which takes 0.36 hm³ of the 80.
fn solved() -> Folder {
    let folder = Folder::with(&dam(&[44.145; 3]));
    folder.run("dispatch day.json -o first.json", 0);
    folder
}

fn write_next(folder: &Folder, hour: u32, initial: Value) {
    let mut request = dam(&[0.0]);
    request["start"] = format!("2026-03-02T{hour:02}:00:00+03:00").into();
    request["initial"] = initial;
    folder.write("next.json", request.to_string());
}

#[test]
fn both_flags_start_from_any_step() {
    let folder = solved();
    write_next(&folder, 2, json!({"dam": {"power_mw": 7}}));
    for flag in ["--initial", "--after"] {
        let printed = folder.run(&format!("dispatch next.json {flag} first.json --json"), 0);
        let state = &printed.json()["initial_state"]["dam"];
        assert_near(&state["volume_hm3"], 79.28);
        assert_eq!((&state["power_mw"], printed.err.as_str()), (&json!(7.0), ""));
    }
}

#[test]
fn only_initial_replaces_a_whole_state_and_goes_on_across_a_gap() {
    let folder = solved();
    let volume = |flag: &str| {
        folder.run(&format!("dispatch next.json {flag} first.json --json"), 0).json()["initial_state"]["dam"]["volume_hm3"].take()
    };
    write_next(&folder, 1, json!({"dam": {"volume_hm3": 70}}));
    assert_near(&volume("--initial"), 79.64);
    assert_near(&volume("--after"), 70.0);

    write_next(&folder, 5, Value::Null);
    assert_near(&volume("--initial"), 78.92);
    assert_has(&folder.run("dispatch next.json --after first.json", 2).err, &["first.json", "does not cover"]);
    assert_has(&folder.run("dispatch next.json --after day.json", 2).err, &["day.json is not the result"]);
}

#[test]
fn a_jobs_id_is_refused_with_the_flag_to_use() {
    let mut request = dam(&[0.0]);
    request["after"] = "019cabe0-6f00-7cc3-98c4-dc0c0c07398f".into();
    assert_has(&Folder::with(&request).run("dispatch day.json", 2).err, &["--after RESULT"]);
}
