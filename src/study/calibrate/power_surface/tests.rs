use serde_json::{Value, json};

use super::power_surface;
use crate::case::SizeLimits;
use crate::study::fixtures::{assert_near, assert_within, numbers, plant, pointers, tana, with};

fn surface(plant: &Value) -> Value {
    json!(power_surface(&json!({"plant": plant, "grid_points": 5}), &SizeLimits::default()).unwrap())
}

fn gitaru() -> Value {
    tana(1, json!({}))["cascade"]["plants"][2].clone()
}

#[test]
fn gitarus_plane_and_errors_are_those_of_the_closed_form() {
    // a·h·q less its plane is a·(h − h̄)·(q − q̄). With d = a·Δh·Δq, that is d/4 at a corner and d/16 on average. The
    // envelope's sides are d/12 away on average, and d/4 at the centre.
    let (a, result) = (0.92 * 0.009_81, surface(&gitaru()));
    let (plane, d) = (&result["plane"], a * 9.0 * 189.0);
    let coefficients = json!([plane["intercept_mw"], plane["mw_per_m"], plane["mw_per_m3s"]]);
    assert_near(&coefficients, &[-a * 135.5 * 94.5, a * 94.5, a * 135.5]);
    let [plane, nearer, farther] = ["plane_error", "envelope_error", "envelope_worst_error"].map(|name| &result[name]);
    assert_near(&json!([plane["max_mw"], nearer["max_mw"], farther["max_mw"]]), &[d / 4.0; 3]);
    let both_sides_mw = numbers(&nearer["mean_mw"])[0].midpoint(numbers(&farther["mean_mw"])[0]);
    assert_within(&json!([plane["mean_mw"], both_sides_mw]), &[d / 16.0, d / 12.0], 0.02);
    assert_near(&plane["max_percent"], &[100.0 * d / 4.0 / 225.0]);
    assert_eq!(result["warnings"], json!([]));
}

#[test]
fn the_envelope_holds_the_power_and_touches_it_on_the_edges_of_the_box() {
    let grid = &surface(&with(gitaru(), json!({"min_head_m": 133, "min_discharge_m3s": 29})))["grid"];
    assert_near(&json!([grid["head_m"][0], grid["discharge_m3s"][1]]), &[133.0, 69.0]);
    for (row, column) in (0..5).flat_map(|row| (0..5).map(move |column| (row, column))) {
        let [low, power, high] =
            ["envelope_lower_mw", "power_mw", "envelope_upper_mw"].map(|name| numbers(&grid[name][row])[column]);
        let is_on_an_edge = row % 4 == 0 || column % 4 == 0;
        assert!(if is_on_an_edge {
            high - low < 1e-5 && (power - low).abs() < 1e-5
        } else {
            low < power && power < high
        });
    }
}

#[test]
fn at_a_constant_head_the_plane_is_exact_until_there_is_a_loss() {
    let result = surface(&plant("a", 100.0, json!({})));
    assert_near(
        &json!([result["plane"]["mw_per_m"], result["plane"]["mw_per_m3s"], result["plane_error"]["max_mw"]]),
        &[0.0, 1.0, 0.0],
    );
    let lossy = surface(&plant("a", 100.0, json!({"head_loss_s2_per_m5": 1e-5})));
    assert_near(&lossy["envelope_error"]["max_mw"], &[0.009_81 * 1e-5 * 1e9]);
    assert_eq!(lossy["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn faults_point_into_the_plant() {
    let read = |changes| pointers(power_surface(&json!({"plant": with(gitaru(), changes)}), &SizeLimits::default()));
    assert_eq!(read(json!({"efficiency": 92, "max_volume_hm3": 30})), ["/plant/efficiency", "/plant/head_curve"]);
    assert_eq!(read(json!({"min_head_m": 141})), ["/plant"]);
    assert_eq!(read(json!({"max_power_mw": 0})), ["/plant"]);
    assert_eq!(read(json!({"max_power_mw": "225"})), ["/plant/max_power_mw"]);
}
