"""The web page, in headless Chromium. No request leaves the browser: each is answered here."""

import io
import os
import shutil

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

import locroute
from locroute import Places, export, solve
from tests.examples import NAMES, solved
from tests.marks import slow_except

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
HOSTILE = [
    "</script><script>window.ran=1</script>",
    "<img src=x onerror='window.ran=1'>",
    "$$x$$ @y <!--",
]
# Where on the screen a renderer has drawn its first mark.
FIRST_MARK = """name => {
    const model = Bokeh.documents.map(each => each.get_model_by_name(name)).find(Boolean);
    const view = Bokeh.index.find_one(model), box = view.plot_view.el.getBoundingClientRect();
    return [box.left + view.glyph.sx[0], box.top + view.glyph.sy[0]];
}"""


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None and not os.environ.get("LOCROUTE_NEEDS_BROWSER"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def requests():
    return []


@pytest.fixture
def show(browser, requests, tmp_path):
    context, errors, tile = browser.new_context(offline=True), [], io.BytesIO()
    Image.new("RGB", (256, 256), "green").save(tile, "png")

    def answer(route):
        requests.append(route.request.url)
        route.fulfill(body=tile.getvalue(), headers={"Access-Control-Allow-Origin": "*"})

    def show(problem, result):
        [path] = export(problem, result, tmp_path / "plan.html")
        page = context.new_page()
        page.on("pageerror", errors.append)
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-state=ready]")
        return page

    context.route(lambda url: not url.startswith("file:"), answer)
    yield show
    context.close()
    assert not errors


def share_of_colour(page, selector, is_it):
    picture = Image.open(io.BytesIO(page.locator(selector).screenshot())).convert("RGB")
    return is_it(*np.array(picture, int).T).mean()


def is_red(red, green, blue):
    return (red > 180) & (green < 90) & (blue < 90)


def column(page, table, number):
    return page.locator(f"#table-{table} tbody td:nth-child({number})").all_text_contents()


def hover(page, renderer):
    page.locator("#map").scroll_into_view_if_needed()
    page.mouse.move(*page.evaluate(FIRST_MARK, renderer), steps=3)


@pytest.mark.parametrize("name", slow_except(NAMES, "warehouses", "bakery"))
def test_every_problem_has_a_summary_a_map_a_history_and_tables(name, show, requests):
    problem, result = solved(name)
    page = show(problem, result)
    assert result.summary.sites[0].name in page.inner_text("#summary")
    assert share_of_colour(page, "#map", is_red) > 0
    assert share_of_colour(page, "#history", is_red) > 0
    for table, frame in locroute.to_frames(problem, result).items():
        assert column(page, table, 1) == [str(value) for value in frame.iloc[:20, 0]]
    assert not requests


def test_tiles_are_loaded_only_once_the_reader_asks(show, requests):
    page = show(*solved("warehouses"))
    hover(page, "customers")
    before = page.evaluate(FIRST_MARK, "open sites")
    page.mouse.wheel(0, -300)
    page.wait_for_timeout(700)
    assert page.evaluate(FIRST_MARK, "open sites") != before
    assert not requests
    page.check("#base-map")
    page.wait_for_timeout(1000)
    assert {url.split("/")[2] for url in requests} == {"tile.openstreetmap.org"}
    assert share_of_colour(page, "#map", lambda red, green, _: green > red + 40) > 0.5


def test_names_stay_text_in_the_summary_the_tables_and_under_the_pointer(show):
    places = Places(names=HOSTILE, x=[0, 50, 100], y=[0, 80, 0])
    rule = locroute.SiteRule(at_most=2, name=HOSTILE[0])
    problem = locroute.PMedian(
        clients=places, sites=places, p=2, forced_open=[1], site_rules=[rule]
    )
    page = show(problem, solve(problem))
    assert column(page, "clients", 1) == HOSTILE
    assert HOSTILE[1] in page.inner_text("#summary")
    assert not page.locator("#base-map").count()
    hover(page, "clients")
    page.locator(".bk-tooltip-row-value", has_text=HOSTILE[0]).first.wait_for()
    assert page.evaluate("window.ran") is None


def test_a_problem_without_coordinates_gets_the_rest(show):
    problem = locroute.PMedian(distance=[[1, 5], [7, 2]], p=1)
    page = show(problem, solve(problem).solution)
    assert "a map needs coordinates" in page.inner_text("body")
    assert column(page, "sites", 2) == ["no", "yes"]


def test_20000_customers_can_be_sorted_searched_and_pointed_at(show):
    problem = locroute.facility_location.generate(20_000, 6)
    names = [f"shop {number}" for number in range(20_000)]
    customers = Places(names=names, x=problem.customers.x, y=problem.customers.y)
    problem = locroute.FacilityLocation(**problem._arguments() | {"customers": customers})
    page = show(problem, solve(problem, gap=0.05))
    assert page.locator("tr").count() < 100
    for expected in (problem.demand.min(), problem.demand.max()):
        page.click("#table-customers th:has-text('demand')")
        assert set(column(page, "customers", 2)) == {f"{expected:g}"}
    page.click("#table-customers th:has-text('name')")
    page.click("#table-customers button:has-text('Next')")
    assert column(page, "customers", 1) == names[20:40]
    page.fill("#table-customers input", "SHOP 1999")
    assert column(page, "customers", 1) == [names[1999], *names[19_990:]]
    hover(page, "customers")
    page.locator(".bk-tooltip-row-value", has_text="shop").first.wait_for()
