"""A real service, and a real Chromium. Every test also fails on a script error, or on a request to another origin."""

import os
import shutil
from contextlib import ExitStack

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from benches.forebay import example
from benches.service import serving

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, (name and shutil.which(name) for name in names)), None)
    assert path, "Install Chromium, or set CHROMIUM to its path."
    with sync_playwright() as playwright:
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
            page.on("pageerror", troubles.append)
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
