//! The OpenAPI spec and its browser. What every operation has in common is added here, once.

use std::sync::LazyLock;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use serde_json::{Value, json};
use utoipa::OpenApi;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::access::is_guarded;
use super::problem::PROBLEM_JSON;
use super::results::EndedJob;
use super::router::documented;
use super::{App, Problem};
use crate::jobs::JobEnded;

#[derive(OpenApi)]
#[openapi(
    info(title = "Forebay", license(name = "MIT", identifier = "MIT")),
    tags(
        (name = "dispatch", description = "Schedule one horizon."),
        (name = "studies", description = "A planner's questions, and fits to data."),
        (name = "jobs", description = "Follow, fetch, cancel and remove queued work."),
        (name = "cascades", description = "Store a cascade once, and use it by name."),
        (name = "inputs", description = "Forecasts from spreadsheets, and example requests."),
        (name = "operations", description = "Health and metrics."),
    ),
    components(schemas(Problem, EndedJob, JobEnded))
)]
struct Frame;

/// Whether an operation, by its path, can answer with an error.
type Applies = fn(&str, &Value) -> bool;

const ERRORS: [(u16, &str, Applies); 12] = [
    (400, "The JSON, the query or a header cannot be read.", |_, it| takes_body(it) || it.get("parameters").is_some()),
    (401, "The service has keys, and the request has none of them.", |path, _| is_guarded(path)),
    (403, "The key is read-only, or the request comes from another site or to another host.", |path, _| {
        is_guarded(path)
    }),
    (404, "There is no such thing.", |path, _| path.contains('{')),
    (408, "The body took longer than `request_timeout_s`.", |_, it| takes_body(it)),
    (409, "The job is not in a state that allows this.", |path, it| {
        path.ends_with("/result") || path.ends_with("/cancel") || it["operationId"] == "delete_job"
    }),
    (412, "If-Match or If-None-Match does not hold, and nothing was changed.", |path, _| path == "/v1/cascades/{name}"),
    (413, "The body is past a limit, which `detail` names.", |_, it| takes_body(it)),
    (415, "The Content-Encoding is not gzip.", |_, it| takes_body(it)),
    (422, "The request has faults. `errors` lists them all.", |_, it| takes_body(it)),
    (429, "The queue is full, or the node is busy. See Retry-After.", |path, _| path.starts_with("/v1/")),
    (503, "The database is unavailable or full, or the node is shutting down. See Retry-After.", |path, _| {
        path.starts_with("/v1/") || path == "/readyz"
    }),
];

/// The spec, as `openapi/forebay.json` has it.
pub fn openapi_json() -> String {
    format!("{:#}\n", spec())
}

/// The method, route and status of every answer in the spec, and of the 500 that a bug may give anywhere.
pub(super) fn possible_answers() -> Vec<(String, String, u16)> {
    fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
        object.as_object().into_iter().flatten()
    }
    let (spec, mut answers) = (spec(), Vec::new());
    for (route, methods) in entries(&spec["paths"]) {
        for (method, operation) in entries(methods) {
            let statuses = entries(&operation["responses"]).filter_map(|(status, _)| status.parse().ok());
            answers.extend(statuses.chain([500]).map(|status| (method.to_uppercase(), route.clone(), status)));
        }
    }
    answers
}

fn spec() -> Value {
    let mut spec = json!(Frame::openapi().merge_from(documented().into_openapi()));
    spec["components"]["securitySchemes"]["key"] =
        json!({"type": "http", "scheme": "bearer", "description": "Needed if the service has keys in its settings."});
    for (path, item) in spec["paths"].as_object_mut().into_iter().flatten() {
        for operation in item.as_object_mut().into_iter().flat_map(|methods| methods.values_mut()) {
            complete(path, operation);
        }
    }
    tell_results_apart(&mut spec["components"]["schemas"]["JobResult"]["oneOf"]);
    let_a_plan_bring_its_request(&mut spec["components"]["schemas"]);
    spec["webhooks"] = webhooks();
    spec
}

/// A simulation's result is a dispatch's with `windows`, and must match only its own branch. That comes first, because
/// generated clients take the first that they can read.
fn tell_results_apart(branches: &mut Value) {
    branches[0]["not"] = json!({"required": ["windows"]});
    if let Some(branches) = branches.as_array_mut() {
        branches.rotate_left(1);
    }
}

/// With `plan_from`, an evaluation needs none of the fields that a dispatch does.
fn let_a_plan_bring_its_request(schemas: &mut Value) {
    let properties = schemas["DispatchRequest"]["properties"].clone();
    schemas["EvaluateRequest"]["allOf"][0] = json!({"type": "object", "properties": properties});
}

fn webhooks() -> Value {
    let header = |name: &str, description: &str| json!({"name": name, "in": "header", "required": true, "description": description, "schema": {"type": "string"}});
    json!({"job_ended": {"post": {
        "summary": "A job has ended",
        "description": "Sent at least once to each of the service's `webhook_urls`, signed as Standard Webhooks describes.",
        "operationId": "job_ended",
        "tags": ["jobs"],
        "parameters": [
            header("webhook-id", "The same on every try for one job."),
            header("webhook-timestamp", "When this try was made, in seconds since 1970."),
            header("webhook-signature", "`v1,` and an HMAC-SHA256 in base64, for each secret, between spaces."),
        ],
        "requestBody": {
            "required": true,
            "content": {"application/json": {"schema": {"$ref": "#/components/schemas/JobEnded"}}},
        },
        "responses": {
            "2XX": {"description": "Delivered. After any other answer it is sent again, but not before its Retry-After."},
            "410": {"description": "The node sends nothing more to this URL until it is started again."},
        },
    }}})
}

fn complete(path: &str, operation: &mut Value) {
    if operation["responses"].get("202").is_some() {
        operation["responses"]["200"]["content"]["text/csv"] = json!({"schema": {"type": "string"}});
    }
    // Generators pass over a route whose body has no schema.
    if let Some(file) = operation.pointer_mut("/requestBody/content/application~1octet-stream") {
        file["schema"] = json!({"type": "string", "format": "binary"});
    }
    let content = json!({PROBLEM_JSON: {"schema": {"$ref": "#/components/schemas/Problem"}}});
    for (status, description, applies) in ERRORS {
        if applies(path, operation) {
            operation["responses"][status.to_string()] = json!({"description": description, "content": content});
        }
    }
    if is_guarded(path) {
        operation["security"] = json!([{}, {"key": []}]);
    }
}

fn takes_body(operation: &Value) -> bool {
    operation.get("requestBody").is_some()
}

pub fn router() -> Router<App> {
    static SPEC: LazyLock<String> = LazyLock::new(openapi_json);
    // The default validator is a web service, and control rooms are offline.
    let browser =
        SwaggerUi::new("/docs").config(Config::new(["/openapi.json"]).validator_url("none").use_base_layout());
    let spec = get(async || ([(CONTENT_TYPE, "application/json")], SPEC.as_str()));
    Router::from(browser).route("/openapi.json", spec)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kept_copy_is_current() {
        let is_current = include_str!("../../openapi/forebay.json") == openapi_json();
        assert!(is_current, "run: cargo run --release -- openapi > openapi/forebay.json");
    }

    #[test]
    fn every_reference_resolves() {
        let text = openapi_json();
        let spec: Value = serde_json::from_str(&text).unwrap();
        let paths = text.split("\"$ref\": \"#").skip(1).filter_map(|rest| rest.split('"').next());
        let (resolved, dangling): (Vec<_>, Vec<_>) = paths.partition(|path| spec.pointer(path).is_some());
        assert!(!resolved.is_empty() && dangling.is_empty(), "{dangling:?}");
    }

    #[test]
    fn every_field_has_a_description_and_an_example() {
        let spec: Value = serde_json::from_str(&openapi_json()).unwrap();
        let mut bare = Vec::new();
        for (name, schema) in spec["components"]["schemas"].as_object().unwrap() {
            for (field, schema) in alternatives(schema).filter_map(|part| part["properties"].as_object()).flatten() {
                let is_described = alternatives(schema).any(|part| part["description"].is_string());
                if !is_described || !has_example(schema, &spec) {
                    bare.push(format!("{name}.{field}"));
                }
            }
        }
        assert_eq!(bare, [""; 0]);
    }

    fn alternatives(schema: &Value) -> impl Iterator<Item = &Value> {
        let parts = ["oneOf", "anyOf", "allOf"].into_iter().filter_map(|key| schema[key].as_array());
        std::iter::once(schema).chain(parts.flatten())
    }

    /// Its own, or one that follows from its choices, its items or its fields, which are checked in their turn.
    fn has_example(schema: &Value, spec: &Value) -> bool {
        alternatives(schema).any(|part| {
            let referred = part["$ref"].as_str().map(|path| spec.pointer(&path[1..]).expect(path));
            ["example", "examples", "enum", "properties"].iter().any(|key| part.get(key).is_some())
                || referred.or(part.get("items")).is_some_and(|inner| has_example(inner, spec))
        })
    }
}
