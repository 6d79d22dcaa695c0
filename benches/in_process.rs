//! Times a request in process, from its bytes to its result's. Usage: `in_process KIND RUNS < request.json`
//!
//! Prints a line of JSON with each run's seconds and the peak memory, and then the result.

use std::error::Error;
use std::io::Read;
use std::time::Instant;
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [kind, runs] = arguments.as_slice() else { return Err("Usage: in_process KIND RUNS < request.json".into()) };
    let mut request = Vec::new();
    io::stdin().read_to_end(&mut request)?;

    let (mut seconds, mut result) = (Vec::new(), String::new());
    for _ in 0..runs.parse::<u32>()? {
        let started = Instant::now();
        result = forebay::solve_json(kind, &request)?;
        seconds.push(started.elapsed().as_secs_f64());
    }
    println!("{}\n{result}", serde_json::json!({"seconds": seconds, "peak_memory_mb": peak_memory_mb()}));
    Ok(())
}

/// None without Linux's /proc.
fn peak_memory_mb() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim();
    Some(kib.parse::<f64>().ok()? * 1024.0 / 1e6)
}
