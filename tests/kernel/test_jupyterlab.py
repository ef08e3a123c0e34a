"""Notebooks in real JupyterLab, in Chromium. Set HSYS_SCREENSHOTS to a folder to keep pictures of them."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

SECONDS = 90

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "apputils-extension/themes": {"adaptive-theme": True},
    "notebook-extension/tracker": {"windowingMode": "none", "scrollPastEnd": False},
    "completer-extension/manager": {"providerTimeout": 1000 * SECONDS},
}

# Chromium is to reach the server on loopback and nothing else.
BROWSER_FLAGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-background-networking"]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The folder that a running JupyterLab serves, its address, and its token."""
    home, folder = tmp_path_factory.mktemp("lab"), tmp_path_factory.mktemp("notebooks")
    for name, values in SETTINGS.items():
        path = home / "lab" / "user-settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex()
    environment = os.environ | {
        "JUPYTER_CONFIG_DIR": str(home),
        "JUPYTER_RUNTIME_DIR": str(home),
        "JUPYTER_TOKEN": token,
    }
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
    ]
    flags += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.news_url=None"]
    server = subprocess.Popen([sys.executable, "-m", "jupyterlab", *flags], cwd=folder, env=environment)
    try:
        record, deadline = home / f"jpserver-{server.pid}.json", time.monotonic() + SECONDS
        while not (record.exists() and record.read_text().endswith("}")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        yield folder, json.loads(record.read_text())["url"], token
    finally:
        server.terminate()
        server.wait()


@pytest.fixture(params=["light", "dark"])
def theme(request):
    return request.param


@pytest.fixture
def show(lab, theme):
    """Opens a notebook under a name."""
    folder, address, token = lab
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install Chromium, or set CHROMIUM to its path"
    expect.set_options(timeout=1000 * SECONDS)

    def show(notebook, name):
        (folder / theme).mkdir(exist_ok=True)
        nbformat.write(notebook, folder / theme / name)
        page = browser.new_page(viewport={"width": 1000, "height": 1080}, color_scheme=theme)
        page.set_default_timeout(1000 * SECONDS)
        page.goto(f"{address}doc/tree/{theme}/{name}?token={token}")
        expect(page.get_by_text("hsys | Idle")).to_be_visible()
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS)
        yield show
        browser.close()


@pytest.fixture
def page(show, root):
    """The tour, opened without its output."""
    tour = nbformat.read(root / "examples" / "tour.ipynb", 4)
    for cell in tour.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return show(tour, "tour.ipynb")


def command(page, name):
    page.evaluate("name => { window.jupyterapp.commands.execute(name) }", name)


def colour(cell, word):
    return cell.locator(".cm-line").get_by_text(word, exact=True).first.evaluate("word => getComputedStyle(word).color")


def test_the_tour_runs(page, theme):
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", json.dumps(theme == "light"))
    cells = page.locator(".jp-CodeCell")
    command(page, "notebook:run-all-cells")
    expect(cells.last.locator(".jp-InputPrompt")).to_have_text(f"[{cells.count()}]:")

    plain = cells.first.locator(".cm-content").evaluate("text => getComputedStyle(text).color")
    assert len({plain, colour(cells.first, "system"), colour(cells.first, "f"), colour(cells.first, "0")}) == 4
    expect(page.locator(".jp-RenderedLatex mjx-container")).to_have_count(2)
    expect(page.locator("mjx-merror, .jp-RenderedText[data-mime-type$=stderr]")).to_have_count(0)
    expect(page.locator(".jp-OutputArea table").first.locator("tbody tr").first).to_contain_text("12255")
    pictures = page.locator(".jp-RenderedSVG img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(pictures) >= 4 and min(pictures) > 400
    keep_pictures(page, theme)

    command(page, "notebook:insert-cell-below")
    cells.last.locator(".cm-content").click()
    page.keyboard.type("re")
    expect(cells.last.locator(".jp-mod-completer-enabled")).to_be_visible()
    page.keyboard.press("Tab")
    page.locator(".jp-Completer-item", has_text="refine").click()
    expect(cells.last.locator(".cm-content")).to_have_text("refine")
    page.keyboard.press("Shift+Tab")
    expect(page.locator(".jp-Tooltip")).to_contain_text("digits")

    cells.last.locator(".cm-content").fill("system g { angles t; include - 1 = x if true else 2 }")
    expect(cells.last.locator(".cm-line").get_by_text("else", exact=True)).to_be_visible()
    keyword = colour(cells.last, "system")
    assert colour(cells.last, "angles") == colour(cells.last, "else") == keyword
    expect(cells.last.locator(".cm-line").get_by_text("include", exact=True)).to_have_count(0)

    cells.last.locator(".cm-content").fill("solve(cyclic(10), start = total_degree)")
    command(page, "notebook:run-cell")
    expect(cells.last.locator("progress[value]")).to_be_visible()
    if folder := os.environ.get("HSYS_SCREENSHOTS"):
        cells.last.screenshot(path=Path(folder) / f"progress-{theme}.png")
    command(page, "notebook:interrupt-kernel")
    expect(cells.last).to_contain_text("Interrupted")
    expect(cells.last.locator("progress")).to_have_count(0)


def keep_pictures(page, theme):
    if folder := os.environ.get("HSYS_SCREENSHOTS"):
        size = page.viewport_size
        page.set_viewport_size(size | {"height": 5000})
        page.wait_for_timeout(2000)
        page.screenshot(path=Path(folder) / f"tour-{theme}.png")
        # The README's picture: a cascade's table and its flow.
        page.set_viewport_size({"width": 900, "height": 1040})
        page.locator(".jp-CodeCell").nth(2).evaluate("cell => cell.scrollIntoView()")
        page.screenshot(path=Path(folder) / f"notebook-{theme}.png")
        page.set_viewport_size(size)


# The pixels of a canvas that its surface covers. Its grid is fainter, and its labels are grey.
COVERED = """canvas => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((alpha, k) => k % 4 == 3 && alpha == 255 && data[k - 1] > data[k - 3] + 30).length;
}"""


def test_a_surface_is_still_until_it_is_trusted_and_then_turns(show, kernel, theme):
    code = "system g { vars x, y, z; (x^2 + y^2 + z^2 + 3)^2 = 16*(x^2 + y^2) }\nplot(decompose(g))"
    saved = nbformat.v4.new_output("display_data", data=kernel.run(code).data)
    metadata = {"kernelspec": {"name": "hsys", "display_name": "hsys"}}
    cells = [nbformat.v4.new_code_cell(code, outputs=[saved])]
    page = show(nbformat.v4.new_notebook(cells=cells, metadata=metadata), "torus.ipynb")
    output, canvas = page.locator(".jp-OutputArea"), page.locator(".jp-OutputArea canvas")

    def keep(name):
        if folder := os.environ.get("HSYS_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"surface-{name}-{theme}.png")

    expect(output).to_contain_text("proves nothing")
    expect(output.locator("img")).to_have_js_property("naturalWidth", 600)
    expect(canvas).to_have_count(0)
    keep("untrusted")

    command(page, "notebook:run-all-cells")
    slanting, box = canvas.evaluate(COVERED), canvas.bounding_box()
    keep("trusted")
    page.mouse.move(box["x"] + 300, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 340, box["y"] + 400, steps=4)
    page.mouse.up()

    def wait_until(condition):
        page.wait_for_function(f"canvas => {condition.format(f'({COVERED})(canvas)')}", arg=canvas.element_handle())

    # From above, the torus is a ring. That is 8π, against 17.97 from the first elevation of 0.45.
    wait_until(f"Math.abs({{}} / {slanting} - 25.13 / 17.97) < 0.05")
    keep("turned")
    canvas.dblclick()
    wait_until(f"{{}} == {slanting}")
    page.keyboard.press("ArrowUp")
    wait_until(f"{{}} < {slanting}")
