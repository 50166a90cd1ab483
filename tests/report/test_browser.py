"""Reports in headless Chromium, which opens only the files that these tests write."""

import shutil

import numpy as np
import pytest

import cuppers
from cuppers import Cubical, Filtration, persistence

pytest.importorskip("plotly")
playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")

PATIENCE = 120_000  # ms


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        # Without a graphics card, WebGL is drawn in software.
        yield driver.chromium.launch(executable_path=CHROMIUM, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report. At the end it must have had no error, and have asked for nothing."""
    page, path, errors, requests = browser.new_page(offline=True), tmp_path / "a.html", [], []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", errors.append)
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(result, *points, **options):
        cuppers.report(result, path, *points, **options)
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-shown]")
        return page

    yield open_report
    page.close()
    assert errors == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


def click(page, target):
    page.evaluate("delete document.body.dataset.shown")
    box = target.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    page.wait_for_selector("body[data-shown]")


def drawn(page):
    """The type and the points of the last trace on the data."""
    trace = page.evaluate("document.getElementById('scene').data.at(-1)")
    rows = zip(*(trace[axis] for axis in "xyz" if axis in trace), strict=True)
    return trace["type"], {row for row in rows if None not in row}


def test_a_click_on_the_diagram_draws_that_loop_in_space(opened):
    small = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)]
    large = [(8, 0, 0), (8, 4, 0), (8, 4, 4), (8, 0, 4)]
    page = opened(persistence(small + large))
    assert drawn(page) == ("scatter3d", set(large))
    click(page, page.locator("#diagram .scatterlayer .trace").last.locator(".point").nth(1))
    assert drawn(page) == ("scatter3d", set(small))
    assert page.text_content("#name") == "loop [2, 2.828)"
    assert page.locator("#scene canvas").count() and not page.locator(".no-webgl").count()
    buttons = page.eval_on_selector_all(".modebar-btn", "all => all.map(b => b.dataset.title)")
    assert buttons and not [title for title in buttons if "Share" in title or "Cloud" in title]


def test_a_click_on_a_row_draws_its_loop_on_the_image(opened):
    image = np.zeros((4, 7))
    image[1, 5], image[2, 1] = 7, 3
    page = opened(persistence(Cubical(image)))
    row = page.get_by_role("button", name="loop [0, 3)")
    row.scroll_into_view_if_needed()
    click(page, row)
    assert drawn(page) == ("scatter", {(0.5, 1.5), (1.5, 1.5), (1.5, 2.5), (0.5, 2.5)})
    assert page.evaluate("document.getElementById('scene').data[0].z") == image.tolist()


def test_names_and_labels_stay_text(opened):
    labels = ["</script><b>a", "<!--<script>", "<i>$title &amp;"]
    loop = Filtration.from_facets([(labels[k], labels[k - 1]) for k in range(3)])
    title = "</title><b>$words.csv"
    page = opened(persistence(loop), title=title)
    assert page.title() == page.text_content("h1") == title
    assert sum(label in page.text_content("#text") for label in labels) == 2  # its last edge
    assert page.locator("b").count() == 0
    assert "nothing to draw on" in page.text_content("#scene-note")
