"""The manual's Python and the tutorial's commands run, and the manual's links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from locroute._cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
TUTORIAL = ROOT / "docs/tutorial.md"


def blocks_of(page):
    return re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def run_python(page):
    code = "\n".join(text for language, text in blocks_of(page) if language == "python")
    assert "assert" in code
    exec(code, {"__name__": "manual"})


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "python" in dict(blocks_of(page)) and page != TUTORIAL],
    ids=lambda page: page.name,
)
def test_a_page_runs_with_its_assertions(page):
    run_python(page)


def lasting_words(line):
    """Times and bounds differ from one machine to the next."""
    words = line.split()
    return (
        []
        if words[:1] in (["time"], ["bound"], ["gap"])
        else words[: 3 if "optimal" in words else None]
    )


def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples/warehouses", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    scenario, printed = "", None
    for language, text in blocks_of(TUTORIAL):
        if language == "toml":
            Path("plan.toml").write_text(scenario := scenario + text)
        elif language == "sh":
            assert main(shlex.split(text)[1:]) == 0
            printed = list(map(lasting_words, capsys.readouterr().out.splitlines()))
        elif language == "text" and printed:
            shown = list(map(lasting_words, text.splitlines()))
            assert shown == printed[: len(shown)]
    assert {"plan.html", "plan.xlsx", "sweep.csv"} <= {path.name for path in tmp_path.iterdir()}
    run_python(TUTORIAL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", it).replace(" ", "-") for it in headings]
