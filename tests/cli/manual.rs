//! The pages of the manual that are about input: their commands run as written, and they leave nothing out.

use std::env;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::folder::{BINARY, Folder, Printed, assert_has, finish};

const CLI: &str = include_str!("../../docs/cli.md");
const GUIDE: &str = include_str!("../../docs/guide.md");
const REQUEST: &str = include_str!("../../docs/request.md");
const TABLES: &str = include_str!("../../docs/tables.md");

fn blocks(page: &str, language: &str) -> String {
    let fenced = page.split("```").skip(1).step_by(2);
    let blocks: String = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect();
    assert!(!blocks.is_empty());
    blocks
}

struct Service(Child);

impl Drop for Service {
    fn drop(&mut self) {
        drop(self.0.kill().and_then(|()| self.0.wait()));
    }
}

/// In one shell, with a service on a free port in place of 8080.
fn run_commands(page: &str) -> Printed {
    let folder = Folder::new();
    let mut serve = folder.command(BINARY);
    serve.args(["serve", "--listen", "127.0.0.1:0", "--log-level", "warn"]).stdout(Stdio::piped());
    let mut service = Service(serve.spawn().unwrap());
    let greeting = BufReader::new(service.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    let url = greeting.split_whitespace().find(|word| word.starts_with("http://")).unwrap();

    let script = blocks(page, "sh").replace("http://127.0.0.1:8080", url);
    let others = env::var_os("PATH").unwrap();
    let folders = Path::new(BINARY).parent().map(Path::to_owned).into_iter().chain(env::split_paths(&others));
    let mut shell = folder.command("bash");
    shell.env("PATH", env::join_paths(folders).unwrap()).env("no_proxy", "*");
    let printed = finish(shell.args(["-e", "-o", "pipefail", "-c", &script]), 0);
    // Each day's table moves the start of the one request.
    let is_unexpected = |line: &str| line.contains("warning") && !line.contains("override the request's start");
    assert!(!printed.err.lines().any(is_unexpected), "{}", printed.err);
    printed
}

#[test]
fn the_guide_runs_as_written() {
    assert_has(&run_commands(GUIDE).out, &["from 2026-06-15T00:00:00+02:00", "from 2026-06-17T00:00:00+02:00"]);
}

#[test]
fn the_page_on_the_command_line_runs_as_written() {
    assert_has(&run_commands(CLI).out, &["from 2026-03-03T00:00:00+03:00", "The request is valid."]);
}

#[test]
fn the_page_on_tables_runs_as_written() {
    let printed = run_commands(TABLES).out;
    assert_has(&printed, &[r#""steps":24"#, r#""load_mw":[355.0005,342.0,336.0]"#]);
    // The day that is picked, from the command line and over HTTP, and the preview before the choice.
    assert_eq!(printed.matches(r#""inflow_m3s":{"masinga":[44.5]}"#).count(), 2);
    assert_has(
        &printed,
        &[r#""price_per_mwh":[61.5,-2.25]"#, r#""values":["Masinga","Kamburu"]"#, r#""last_day":"2026-03-04""#],
    );
    assert_eq!(printed.matches("step,time,load_mw,").count(), 2);
}

#[test]
fn the_least_request_solves() {
    assert_has(&Folder::new().pipe(blocks(REQUEST, "json").as_bytes(), "dispatch -", 0).out, &["3 steps"]);
}

#[test]
fn every_field_and_example_is_on_the_page_about_requests() {
    fn fields(schema: &Value, spec: &Value) -> Vec<String> {
        let named = schema["$ref"].as_str().and_then(|path| spec.pointer(&path[1..]));
        let parts = schema.as_object().into_iter().flat_map(|parts| parts.values());
        let within = parts.chain(schema.as_array().into_iter().flatten()).chain(named);
        let own = schema["properties"].as_object().into_iter().flat_map(|fields| fields.keys().cloned());
        own.chain(within.flat_map(|part| fields(part, spec))).collect()
    }
    let folder = Folder::new();
    let (spec, examples) = (folder.run("openapi", 0).json(), folder.run("example", 0).out);
    let fields = fields(&spec["components"]["schemas"]["DispatchRequest"], &spec);
    assert!(fields.iter().any(|field| field == "rise_m"));
    for name in fields.iter().map(String::as_str).chain(examples.lines().filter_map(|line| line.split(' ').next())) {
        assert!(REQUEST.contains(&format!("`{name}`")), "{name}");
    }
}
