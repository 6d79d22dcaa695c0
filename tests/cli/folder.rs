//! A folder to run commands in, and what they leave behind.

use std::ffi::OsStr;
use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_forebay");

/// One plant at a constant 50 m and an efficiency of 0.9, where 100 m³/s make 44.145 MW and take 0.36 hm³ an hour.
pub fn dam(load_mw: &[f64]) -> Value {
    json!({
        "cascade": {"plants": [{
            "id": "dam", "head_curve": [{"volume_hm3": 0, "head_m": 50}], "efficiency": 0.9,
            "max_volume_hm3": 100, "max_discharge_m3s": 200, "max_power_mw": 60,
        }]},
        "start": "2026-03-02T00:00:00+03:00",
        "initial": {"dam": {"volume_hm3": 80}},
        "forecast": {"load_mw": load_mw},
    })
}

#[track_caller]
pub fn assert_near(found: &Value, expected: f64) {
    assert!(found.as_f64().is_some_and(|found| (found - expected).abs() < 1e-3), "{found} should be {expected}");
}

#[track_caller]
pub fn assert_has(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} should be in:\n{text}");
}

pub struct Folder(TempDir);

pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Printed {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the request as `day.json`.
    pub fn with(request: &Value) -> Self {
        let folder = Self::new();
        folder.write("day.json", request.to_string());
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// Without the settings of whoever runs the tests.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("FOREBAY_")) {
            command.env_remove(name);
        }
        command.current_dir(self.path());
        command
    }

    /// Runs `forebay` with arguments that are parted by spaces, and expects its exit status.
    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Printed {
        self.pipe(b"", arguments, status)
    }

    #[track_caller]
    pub fn pipe(&self, input: &[u8], arguments: &str, status: i32) -> Printed {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input).and_then(|()| file.rewind()).unwrap();
        finish(self.command(BINARY).args(arguments.split_whitespace()).stdin(file), status)
    }
}

#[track_caller]
pub fn finish(command: &mut Command, status: i32) -> Printed {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{out}\n{err}");
    Printed { out, err }
}
