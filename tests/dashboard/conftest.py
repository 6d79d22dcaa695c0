"""A real service, and a real Chromium. Every test also fails on a script error, or on a request to another origin."""

import os
import shutil
from contextlib import ExitStack

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from benches.forebay import example
from benches.service import serving
from tests.dashboard.reading import from_json

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    """Chromium, or the Firefox whose path is in FIREFOX."""
    with sync_playwright() as playwright:
        if firefox := os.environ.get("FIREFOX"):
            # This channel drives an unpatched Firefox, by WebDriver BiDi.
            yield playwright.firefox.launch(channel="moz-firefox", executable_path=firefox)
            return
        names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
        path = next(filter(None, (name and shutil.which(name) for name in names)), None)
        assert path, "Install Chromium, or set CHROMIUM to its path."
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="package")
def service():
    with serving() as running:
        yield running


@pytest.fixture(scope="package")
def api(service):
    with httpx.Client(base_url=service.url, timeout=120, trust_env=False) as client:
        yield client


@pytest.fixture
def visit(browser, service):
    """Opens a route in a new profile. Its time zone is far from the Tana's, which must not show."""
    troubles = []
    with ExitStack() as contexts:

        def open_page(route="", at=service, **options):
            options = {"viewport": {"width": 1440, "height": 900}, "timezone_id": "America/Los_Angeles"} | options
            page = contexts.enter_context(browser.new_context(**options)).new_page()
            page.on("pageerror", lambda error: troubles.append(error))
            # The console also reports each 4xx, which tests provoke, and each breach of the security policy.
            page.on(
                "console", lambda m: m.type == "error" and "Failed to load" not in m.text and troubles.append(m.text)
            )
            page.on("request", lambda request: at.url not in request.url and troubles.append(request.url))
            page.goto(f"{at.url}/#/{route}")
            return page

        yield open_page
    assert troubles == []


@pytest.fixture
def solved(api, visit):
    """Runs a job, and returns its page and its result."""

    def solve(request, route="dispatch", **options):
        answer = api.post(f"/v1/{route}?wait=100", json=request)
        assert answer.status_code == 200, answer.text
        page = visit(f"jobs/{answer.json()['id']}", **options)
        expect(page.locator(".result")).to_be_visible()
        return page, answer.json()["result"]

    return solve


@pytest.fixture
def tana():
    return example("tana-day")


@pytest.fixture
def river():
    """Two plants of about 45 MW, the lower with two units. The dam has 50 m of head when it is full."""

    def levels(low_m, high_m, full_hm3):
        curve = [{"volume_hm3": 0, "level_m": low_m}, {"volume_hm3": full_hm3, "level_m": high_m}]
        return {"level_curve": curve, "max_volume_hm3": full_hm3, "tailwater_level_m": high_m - 50}

    machine = {"max_power_mw": 44, "max_discharge_m3s": 100, "efficiency": 0.9}
    units = [machine | {"id": name, "max_power_mw": 22, "max_discharge_m3s": 50} for name in ("g1", "g2")]
    dam = {"id": "dam", "downstream": "weir"} | levels(1040, 1050, 100) | machine
    return {"name": "River", "plants": [dam, {"id": "weir", "units": units} | levels(995, 1000, 20)]}


@pytest.fixture
def day(river):
    """The load tells the hour: it is 20 MW at 00:00, and 43 MW at 23:00."""
    return {
        "cascade": river,
        "start": "2026-03-02T00:00:00+01:00",
        "zone": "Europe/Oslo",
        "steps": 24,
        "initial": {"dam": {"level_m": 1046}, "weir": {"level_m": 998}},
        "forecast": {"load_mw": list(range(20, 44))},
    }


@pytest.fixture
def stored(api, river, request):
    """The name under which the river is stored, which is the test's own."""
    name = request.node.originalname[-60:]
    api.put(f"/v1/cascades/{name}", json=river).raise_for_status()
    yield name
    api.delete(f"/v1/cascades/{name}")


@pytest.fixture
def planning(visit):
    """Opens the day's form on a request."""

    def open_form(request, **options):
        page = visit("new", **options)
        from_json(page, request)
        return page

    return open_form
