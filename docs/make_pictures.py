"""Draws the manual's pictures from the examples: python docs/make_pictures.py"""

import io
import shutil
import tempfile
from pathlib import Path

from matplotlib import pyplot
from PIL import Image

import locroute

EXAMPLES = Path(__file__).parents[1] / "examples"
PICTURES = Path(__file__).parent / "pictures"
FOLDERS = [
    "bakery",
    "clinics",
    "incinerators",
    "landfills",
    "paper-mills",
    "parcel-hubs",
    "warehouses",
]


def save(image, name):
    """A palette makes the file a third as large."""
    Image.open(image).convert("RGB").quantize(128).save(PICTURES / f"{name}.png", optimize=True)


def save_axes(ax, name):
    image = io.BytesIO()
    ax.figure.savefig(image, dpi=90, bbox_inches="tight")
    pyplot.close(ax.figure)
    save(image, name)


def tutorial_problem(**keys):
    folder = EXAMPLES / "warehouses"
    tables = {"customers": folder / "stores.csv", "sites": folder / "sites.csv"}
    return locroute.from_tables("facility-location", **tables, cost_per_distance=0.2, **keys)


def save_page(problem):
    """This needs Playwright and Chromium."""
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        [path] = locroute.export(problem, locroute.solve(problem), Path(folder, "plan.html"))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1000, "height": 1400})
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-state=ready]")
        box = page.locator("#map").bounding_box()
        clip = {"x": 0, "y": 0, "width": 1000, "height": box["y"] + box["height"]}
        save(io.BytesIO(page.screenshot(clip=clip, full_page=True)), "page")


if __name__ == "__main__":
    for name in FOLDERS:
        problem = locroute.read(EXAMPLES / name / "scenario.toml")
        save_axes(locroute.plot(problem, locroute.solve(problem)), name)
    within_reach = tutorial_problem(max_distance=300)
    save_axes(locroute.sweep(within_reach, "p", range(4, 10)).plot(), "sweep")
    save_page(within_reach)
