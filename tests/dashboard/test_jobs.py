"""The list of jobs, a job's actions, and keys."""

import csv
import json
import re

import httpx
from playwright.sync_api import expect

from benches.service import ROOT, serving
from tests.dashboard.reading import panel, tab_to, tile

WRITE_KEY = "a-write-key-for-the-tests"
READ_KEY = "a-read-key-for-the-tests"


def jobs(page):
    return page.get_by_role("complementary").get_by_role("listitem")


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=f"Download {label}").click()
    return started.value.path().read_text(encoding="utf-8-sig")


def use_key(page, key):
    page.get_by_label("API key").fill(key)
    page.keyboard.press("Enter")


def test_a_running_job_shows_progress_and_is_cancelled(visit, api, tana):
    page = visit()
    expect(page.get_by_text("Live", exact=True)).to_be_visible()
    tana["cascade"]["name"] = "Forty years"
    endless = {"forecast": {"load_mw": 300, "inflow_m3s": {"masinga": 80}}, "steps": 350_000, "lookahead_steps": 72}
    job = api.post("/v1/simulate", json=tana | endless).json()
    try:
        listed = jobs(page).filter(has_text="Forty years")
        expect(listed).to_contain_text("running")
        expect(listed.get_by_role("progressbar")).not_to_have_js_property("value", 0)
        listed.get_by_role("link").click()
        expect(page.get_by_role("main").get_by_role("progressbar")).to_be_visible()
        expect(page.get_by_role("main")).to_contain_text(re.compile(r"% · running for \d.*It has reached \d+ \w+ 20"))
        page.get_by_role("main").get_by_role("button", name="Cancel").click()
        expect(page.get_by_text("The job was cancelled.")).to_be_visible()
        expect(listed).to_contain_text("cancelled")
        assert api.get(f"/v1/jobs/{job['id']}").json()["status"] == "cancelled"
    finally:
        api.post(f"/v1/jobs/{job['id']}/cancel")


def test_the_list_pages_filters_and_keeps_the_focus(visit, tana):
    with serving(workers=0) as idle, httpx.Client(base_url=idle.url, trust_env=False) as api:

        def submit(name):
            api.post("/v1/dispatch", json=tana | {"cascade": tana["cascade"] | {"name": name}}).raise_for_status()

        for number in range(26):
            submit(f"Job {number:02}")
        page = visit(at=idle)
        tab_to(page, jobs(page).filter(has_text="Job 25").get_by_role("button", name="Cancel"))
        submit("Newest")
        expect(jobs(page).first).to_contain_text("Newest")
        page.keyboard.press("Enter")
        expect(jobs(page).nth(1)).to_contain_text("cancelled")

        page.get_by_role("button", name="Older").click()
        expect(jobs(page)).to_contain_text(["Job 01", "Job 00"])
        expect(jobs(page).first).to_be_in_viewport()
        page.get_by_label("Status").select_option("cancelled")
        expect(jobs(page)).to_have_text([re.compile("Job 25")])
    expect(page.get_by_role("banner")).to_contain_text("The service does not answer.")


def test_a_job_is_downloaded_copied_and_deleted(solved, api, tana):
    page, result = solved(tana)
    link = page.url
    assert json.loads(download(page, "Result")) == result
    assert json.loads(download(page, "Request"))["forecast"] == tana["forecast"]
    rows = list(csv.DictReader(download(page, "CSV").splitlines()))
    assert [float(row["load_mw"]) for row in rows] == tana["forecast"]["load_mw"]

    page.get_by_role("button", name="Edit a copy").click()
    page.get_by_role("link", name="JSON").click()
    assert json.loads(page.get_by_role("textbox", name="Request").input_value()) == tana
    page.goto(link)
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete").click()
    expect(page.get_by_role("button", name="Solve the Tana day")).to_be_visible()
    page.goto(link)
    expect(page.get_by_role("alert")).to_have_text(api.get(f"/v1/jobs/{link.split('/')[-1]}").json()["detail"])


def test_a_key_is_asked_for_until_it_is_right(visit):
    with serving(write_keys=WRITE_KEY, read_keys=READ_KEY) as locked:
        page = visit(at=locked)
        use_key(page, "not-the-key")
        expect(page.get_by_role("dialog")).to_contain_text("refused that key")
        use_key(page, READ_KEY)
        expect(page.get_by_text("No jobs.")).to_be_visible()
        expect(page.get_by_text("Read-only key")).to_be_visible()
        expect(panel(page, "Examples")).to_be_visible()
        expect(page.get_by_role("button", name="Solve")).to_have_count(0)

        page.get_by_role("button", name="Key", exact=True).click()
        use_key(page, WRITE_KEY)
        page.get_by_role("button", name="Solve the Tana day").click()
        expect(tile(page, "Sum of heads")).to_be_visible()
        page.reload()
        assert json.loads(download(page, "Result"))["outcome"] == "optimal"
        assert page.evaluate("localStorage.length") == 0

        expect(jobs(page)).to_have_count(1)
        page.get_by_role("button", name="Key", exact=True).click()
        page.get_by_role("button", name="Forget key").click()
        page.get_by_role("button", name="Not now").click()
        expect(jobs(page)).to_have_count(0)


def test_a_dismissed_prompt_stays_away_until_it_is_asked_for(visit):
    with serving(write_keys=WRITE_KEY) as locked:
        page = visit(at=locked)
        page.get_by_role("button", name="Not now").click()
        expect(page.get_by_role("banner")).to_contain_text("Needs a key")
        for _ in range(2):
            page.wait_for_event("response", lambda response: "/v1/jobs" in response.url)
        expect(page.get_by_role("dialog")).to_have_count(0)
        page.get_by_role("button", name="Try again").click()
        expect(page.get_by_role("dialog")).to_be_visible()


def test_every_file_is_in_the_binary_under_a_strict_policy(api):
    folder = ROOT / "src/dashboard"
    for path in folder.rglob("*.*"):
        if path.suffix not in (".rs", ".ts", ".html"):
            assert api.get(f"/assets/{path.relative_to(folder)}").content == path.read_bytes(), path
    policy = api.get("/").headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
