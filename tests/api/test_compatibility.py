"""The spec against each released one: a program that was written for any of them must keep working."""

import copy
import json

import pytest

from benches.service import ROOT

RELEASED = {it.parent.name: json.loads(it.read_text()) for it in sorted(ROOT.glob("tests/released/*/openapi.json"))}
NARROWING = {
    **dict.fromkeys(("minimum", "exclusiveMinimum", "minLength", "minItems"), lambda old, new: new > old),
    **dict.fromkeys(("maximum", "exclusiveMaximum", "maxLength", "maxItems"), lambda old, new: new < old),
    "pattern": lambda old, new: new != old,
}
# A stored cascade comes back exactly as it was sent. So only one that was stored with units, levels or a curve over the
# discharge lacks these, and never one that a program for 1.0.0 has stored.
ECHOED = {
    f"get /v1/cascades/{{name}} 200.plants[].{field} may newly be {state}"
    for field in (
        "head_curve",
        "efficiency",
        "efficiency[].head_m",
        "max_discharge_m3s",
        "max_power_mw",
        "tailwater_curve[].rise_m",
    )
    for state in ("null", "absent")
}


def alternatives(schema, spec):
    """The plain schemas that one stands for, each of one type: no references, choices or intersections."""
    if "$ref" in schema:
        name = schema["$ref"].rsplit("/", 1)[1]
        return [{"name": name} | it for it in alternatives(spec["components"]["schemas"][name], spec)]
    if choices := schema.get("oneOf") or schema.get("anyOf"):
        return [it for choice in choices for it in alternatives(choice, spec)]
    if "allOf" in schema:
        parts = [it for part in schema["allOf"] for it in alternatives(part, spec)]
        properties = {name: it for part in parts for name, it in part.get("properties", {}).items()}
        required = [name for part in parts for name in part.get("required", [])]
        return [{"type": "object", "properties": properties, "required": required}]
    types = schema.get("type")
    return [schema | {"type": it} for it in (types if isinstance(types, list) else [types])]


class Comparison:
    def __init__(self, released, spec):
        self.released = released
        self.spec = spec

    def breaks(self):
        for path, methods in self.released["paths"].items():
            for method, old in methods.items():
                if new := self.spec["paths"].get(path, {}).get(method):
                    yield from self.operation(old, new, f"{method} {path}")
                else:
                    yield f"{method} {path} is removed"

    def operation(self, old, new, at):
        if old["operationId"] != new["operationId"]:
            yield f"{at} is renamed"
        parameters = [self.as_object(it.get("parameters", [])) for it in (old, new)]
        yield from self.schema(*parameters, at, is_sent=True)
        if new.get("requestBody", {}).get("required") and not old.get("requestBody"):
            yield f"{at} body is newly required"
        yield from self.content(old.get("requestBody", {}), new.get("requestBody", {}), f"{at} body", is_sent=True)
        for status, response in old["responses"].items():
            if (kept := new["responses"].get(status)) is None:
                yield f"{at} {status} is removed"
                continue
            yield from (f"{at} {it} is removed" for it in response.get("headers", {}).keys() - kept.get("headers", {}))
            yield from self.content(response, kept, f"{at} {status}", is_sent=False)

    @staticmethod
    def as_object(parameters):
        properties = {f"{it['in']} {it['name']}": it["schema"] for it in parameters}
        required = [f"{it['in']} {it['name']}" for it in parameters if it.get("required")]
        return {"type": "object", "properties": properties, "required": required}

    def content(self, old, new, at, is_sent):
        for media, body in old.get("content", {}).items():
            if media not in new.get("content", {}):
                yield f"{at} {media} is removed"
            elif "schema" in body:
                yield from self.schema(body["schema"], new["content"][media]["schema"], at, is_sent)

    def schema(self, old, new, at, is_sent):
        """Each form that a value had must still be there. A value that is read may not take a new type."""
        olds, news = alternatives(old, self.released), alternatives(new, self.spec)
        for form in olds:
            fitting = {form["type"], None} | ({"number"} if form["type"] == "integer" and is_sent else set())
            candidates = [it for it in news if it["type"] in fitting]
            candidates = [it for it in candidates if it.get("name") == form.get("name")] or candidates
            lost = [f"{at} as {form['type']} is removed"] if is_sent or form["type"] != "null" else []
            yield from min((list(self.form(form, it, at, is_sent)) for it in candidates), key=len, default=lost)
        if not is_sent:
            yield from (f"{at} may newly be {it}" for it in {it["type"] for it in news} - {it["type"] for it in olds})

    def form(self, old, new, at, is_sent):
        if "enum" in new:
            values = old.get("enum", ["any text"] if is_sent else [])
            yield from (f"{at} value {it} is removed" for it in values if it not in new["enum"])
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.schema(field, new["properties"][name], f"{at}.{name}", is_sent)
            else:
                yield f"{at}.{name} is removed"
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.schema(old[key], new[key], f"{at}[]", is_sent)
        was_required, is_required = set(old.get("required", [])), set(new.get("required", []))
        if not is_sent:
            yield from (f"{at}.{it} may newly be absent" for it in was_required - is_required)
            return
        yield from (f"{at}.{it} is newly required" for it in is_required - was_required)
        for key, is_narrower in NARROWING.items():
            if key in new and (key not in old or is_narrower(old[key], new[key])):
                yield f"{at} has a narrower {key}"


@pytest.mark.parametrize("version", RELEASED)
def test_the_spec_keeps_all_that_was_released(version):
    spec = json.loads((ROOT / "openapi/forebay.json").read_text())
    assert set(Comparison(RELEASED[version], spec).breaks()) == (ECHOED if version == "1.0.0" else set())


@pytest.mark.parametrize(
    ("place", "change", "words"),
    [
        (["paths"], lambda it: it.pop("/v1/evaluate"), "/v1/evaluate is removed"),
        (["paths", "/v1/jobs", "get", "parameters"], lambda it: it.pop(0), "query status is removed"),
        (["paths", "/v1/jobs", "get", "parameters", 0], lambda it: it.update(required=True), "newly required"),
        (["paths", "/v1/dispatch", "post", "responses"], lambda it: it.pop("202"), "202 is removed"),
        (["InitialState", "properties"], lambda it: it.pop("power_mw"), "initial[].power_mw is removed"),
        (["WindowSummary", "properties"], lambda it: it.pop("lp_count"), "windows[].lp_count is removed"),
        (["JobStatus", "enum"], lambda it: it.remove("failed"), "value failed is removed"),
        (["DispatchRequest", "required"], lambda it: it.append("start"), "start is newly required"),
        (["Job", "required"], lambda it: it.remove("progress"), "progress may newly be absent"),
        (["Job", "properties", "attempts"], lambda it: it.update(type=["integer", "null"]), "may newly be null"),
        (["Series", "oneOf"], lambda it: it.pop(), "as array is removed"),
        (["DispatchRequest", "properties", "step_minutes"], lambda it: it.update(minimum=15), "narrower minimum"),
    ],
)
def test_each_kind_of_break_is_found(place, change, words):
    spec = copy.deepcopy(RELEASED["1.0.0"])
    part = spec if place[0] == "paths" else spec["components"]["schemas"]
    for key in place:
        part = part[key]
    change(part)
    assert any(words in it for it in Comparison(RELEASED["1.0.0"], spec).breaks())
