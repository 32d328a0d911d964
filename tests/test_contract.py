"""What every problem must offer. A problem is found here as soon as it is registered."""

import dataclasses
import inspect
import pickle
from pathlib import Path

import pytest

import locroute
from locroute._core.problem_type import PROBLEM_TYPES
from tests.trust.differential import CASES

ROOT = Path(__file__).parents[1]
EDGES = {"_files": "FORMATS", "_tables": "build", "_report": "VIEW"}
FILES = ["_problem", "_generate", "_prepare", "_methods", "_what_if", "_formulation"]


@pytest.fixture(params=PROBLEM_TYPES)
def kind(request):
    return PROBLEM_TYPES[request.param]


@pytest.fixture
def problem(kind):
    return CASES[kind.name].sample()


def test_every_problem_folder_is_registered():
    folders = {path.parent.name for path in ROOT.glob("locroute/*/_problem.py")}
    assert folders == {kind.module_name for kind in PROBLEM_TYPES.values()}


def test_it_has_the_same_files_as_the_others(kind):
    assert not [
        name for name in FILES if not (ROOT / f"locroute/{kind.module_name}/{name}.py").exists()
    ]
    for shared, name in [(kind.solution, "solution"), (kind.check, "check")]:
        own = f"locroute.{kind.module_name}._{name}"
        assert shared.__module__ in (own, f"locroute._searches.classic.{name}")
    for edge, name in EDGES.items():
        assert hasattr(kind.module_in(f"locroute.{edge}.problems"), name)


def test_its_names_are_public_and_in_the_manual(kind):
    module = getattr(locroute, kind.module_name)
    assert {kind.module_name, kind.problem.__name__} <= set(locroute.__all__)
    public = [getattr(module, name) for name in module.__all__]
    assert {kind.problem, kind.solution, kind.generate, *kind.methods} <= set(public)
    methods = [
        item for item in public if inspect.isclass(item) and issubclass(item, locroute.Method)
    ]
    assert set(methods) == set(kind.methods)
    assert [method.name for method in kind.methods[:2]] == ["auto", "heuristic"]
    pages = [page.read_text("utf-8") for page in ROOT.glob("docs/*.md")]
    names = [f'`"{method.name}"`' for method in kind.methods] + [kind.problem.__name__]
    assert any(all(name in page for name in names) for page in pages)


def test_every_method_agrees_with_the_independent_optimum(kind, problem):
    cases, sense = CASES[kind.name], -1 if kind.maximises else 1
    best = cases.optimum(problem)
    for method in kind.methods:
        if method.name in cases.exact_methods:
            result = locroute.solve(problem, method=method(), gap=1e-6)
            assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=3e-6))
        else:
            result = locroute.solve(problem, method=method(), iteration_limit=100)
        assert sense * result.bound <= sense * best + 3e-6 * abs(best)
        assert sense * result.objective >= sense * best - 3e-6 * abs(best)


def test_it_and_its_result_are_values_that_can_be_stored(problem, tmp_path):
    assert dataclasses.replace(problem) == problem
    for item in (problem, locroute.solve(problem)):
        locroute.write(item, tmp_path / "stored.json")
        assert locroute.read(tmp_path / "stored.json") == item
        assert pickle.loads(pickle.dumps(item)) == item


def test_a_start_is_kept_by_every_method(kind, problem):
    first = locroute.solve(problem)
    for method in kind.methods:
        again = locroute.solve(problem, method=method.name, start=first, iteration_limit=0)
        assert again.objective == pytest.approx(first.objective, rel=1e-4)


def test_its_result_is_exported_and_drawn(problem, tmp_path):
    from matplotlib.figure import Figure

    result = locroute.solve(problem)
    for name in ("plan.csv", "plan.geojson"):
        assert all(
            path.stat().st_size for path in locroute.export(problem, result, tmp_path / name)
        )
    assert locroute.plot(problem, result, Figure().subplots()).collections
