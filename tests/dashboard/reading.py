"""Reading and working the page as an operator would."""

import json

from playwright.sync_api import expect

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


def figure(text):
    return float(text.split()[0].replace(",", "").replace("−", "-"))


def chart(scope, title):
    return scope.get_by_role("figure", name=title, exact=True)


def panel(page, title):
    return page.get_by_role("region", name=title, exact=True)


def legend(scope, title):
    entries = chart(scope, title).get_by_role("listitem").all_text_contents()
    return {label: figure(value) for label, value in (entry.rsplit(" ", 1) for entry in entries)}


def tile(page, label):
    return page.locator(".tiles > div", has=page.get_by_text(label, exact=True))


def row(scope, name):
    cells = scope.get_by_role("row").filter(has=scope.page.get_by_role("rowheader", name=name, exact=True))
    return cells.get_by_role("cell").all_text_contents()


def group(scope, name):
    return scope.get_by_role("group", name=name, exact=True)


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def enter(scope, values):
    for label, value in values.items():
        scope.get_by_label(label, exact=True).fill(str(value))


def drop(page, files):
    script = """(files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.querySelector(".drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.locator(".drop").wait_for()
    page.evaluate(script, [[name, list(content)] for name, content in files.items()])


def as_json(page):
    """What the form on the page holds, read from its JSON view."""
    tabs = page.get_by_role("navigation", name="Show as")
    tabs.get_by_text("JSON").click()
    value = json.loads(page.locator(".code textarea").input_value())
    tabs.get_by_text("Form").click()
    page.locator(".form").wait_for()
    return value


def from_json(page, value):
    """Types a value into the JSON view, and goes to the form."""
    page.locator(".code textarea").fill(json.dumps(value))
    page.get_by_role("navigation", name="Show as").get_by_text("Form").click()
    page.locator(".form").wait_for()


def solve(page, api):
    """Solves the day's form, and returns the request as the service stored it, and the result."""
    expect(page.get_by_text("Ready to solve.").or_(page.get_by_text("It can be solved."))).to_be_visible()
    assert not overflows(page)
    press(page, "Solve")
    expect(tile(page, "Hydro generation")).to_be_visible()
    assert not overflows(page)
    return api.get(f"{job_path(page)}/request").json(), api.get(f"{job_path(page)}/result").json()


def job_path(page):
    return f"/v1/jobs/{page.url.split('/')[-1]}"


def plan_again(page, wall_time):
    enter(page, {"From": wall_time})
    press(page, "Plan again from here")
    expect(page.get_by_label("Until")).to_be_visible()


def period(page):
    expect(page.get_by_label("Until")).to_be_visible()
    return [page.get_by_label(label, exact=True).input_value() for label in ("From", "Until")]


def answering(page, accept):
    """Answers every question from now on, and returns the list in which they are gathered."""
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.accept() if accept else dialog.dismiss()))
    return asked


def unfold(page):
    """Twice, because a plant's units are there only once it is open."""
    page.locator(".form").wait_for()
    for _ in range(2):
        page.evaluate("""() => document.querySelectorAll("details:not([open])").forEach((each) => {
            each.open = true;
            each.dispatchEvent(new Event("toggle"));
        })""")


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth")


def tab_to(page, target):
    for _ in range(120):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"The keyboard does not reach {target}")


def painted_heights(figure, across):
    """For each legend entry, the pixels of its colour in one column of the canvas, `across` from 0 to 1."""
    figure.locator("canvas").wait_for()
    script = """(figure, across) => {
        const [canvas, over] = ["canvas", ".u-over"].map((selector) => figure.querySelector(selector));
        const x = over.offsetLeft + across * over.offsetWidth;
        const { data } = canvas.getContext("2d").getImageData(x, 0, 1, canvas.height);
        const pixelAt = (_, y) => `rgb(${data.slice(4 * y, 4 * y + 3).join(", ")})`;
        const column = Array.from({ length: canvas.height }, pixelAt);
        return Object.fromEntries([...figure.querySelectorAll("li")].map((entry) => {
            const color = getComputedStyle(entry.firstChild).backgroundColor;
            return [entry.childNodes[1].textContent.trim(), column.filter((pixel) => pixel === color).length];
        }));
    }"""
    return figure.evaluate(script, across)


def painted_span(figure):
    """The share of the plot's height that its first trace spans."""
    figure.locator("canvas").wait_for()
    script = """(figure) => {
        const [canvas, over] = ["canvas", ".u-over"].map((selector) => figure.querySelector(selector));
        const color = getComputedStyle(figure.querySelector(".swatch")).borderTopColor;
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        const rows = [];
        for (let i = 0; i < data.length; i += 4) {
            if (`rgb(${data.slice(i, i + 3).join(", ")})` === color) rows.push(Math.floor(i / 4 / canvas.width));
        }
        return (rows.at(-1) - rows[0]) / over.offsetHeight;
    }"""
    return figure.evaluate(script)
