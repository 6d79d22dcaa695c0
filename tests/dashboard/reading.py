"""Reading the page as an operator would."""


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
