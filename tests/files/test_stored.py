"""Stored problems and results."""

import dataclasses
import json
import math
from pathlib import Path

import pytest

from locroute import Check, InputError, ObnoxiousMedian, Places, check, read, solve, write

SAMPLES = Path(__file__).parent / "stored"
PROBLEM = ObnoxiousMedian(
    distance=[[0.1, 1 / 3, 2e-300], [7, 5, 1e12]],
    p=2,
    weight=[2, 0.5],
    clients=Places(lat=[1, 2], lon=[3, 4]),
    sites=Places(names=["Żary", "inf", "007"]),
)


def holds(new, old):
    """Whether a document has all that an older one has. It may have further keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return new == old


@pytest.mark.parametrize("name", ["stored.json", "stored.json.gz"])
def test_problems_and_results_come_back_exactly(tmp_path, name):
    result = solve(PROBLEM)
    empty = dataclasses.replace(result, solution=None, objective=-math.inf, bound=math.inf)
    for item in (PROBLEM, result, empty):
        write(item, tmp_path / name)
        assert read(tmp_path / name) == item
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_infinities_are_standard_json(tmp_path):
    write(solve(PROBLEM), tmp_path / "r.json")
    document = json.loads((tmp_path / "r.json").read_text(), parse_constant=pytest.fail)
    assert document["history"][0][2] == "inf"


@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.glob("*-problem-?.json")))
def test_each_version_of_the_other_problems_still_opens_whole(sample, tmp_path):
    paths = [SAMPLES / sample, SAMPLES / sample.replace("-problem-", "-result-")]
    problem, result = map(read, paths)
    assert check(problem, result) == Check(result.objective, ())
    for item, path in zip((problem, result), paths, strict=True):
        write(item, tmp_path / "again.json")
        assert holds(*(json.loads(each.read_text()) for each in (tmp_path / "again.json", path)))


def test_no_sample_is_missing():
    assert [len(list(SAMPLES.glob(f"*-problem-{version}.json"))) for version in (1, 2)] == [5, 10]


def test_version_1_still_opens():
    assert read(SAMPLES / "problem-1.json") == PROBLEM
    result = read(SAMPLES / "result-1.json")
    assert (result.status, result.solution.names) == ("optimal", ("Żary", "007"))
    assert check(PROBLEM, result).objective == result.objective


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version": 1', '"format_version": 3', "version 3 is not known .* upgrade"),
        ('"locroute"', '"other"', "not stored by locroute"),
        ('"arguments"', '"argument"', "the key 'arguments' is missing"),
        ('"p": 2', '"p": 9', "p must be from 1 to 3"),
        ('"p": 2', '"q": 2', "unexpected keyword argument 'q'"),
        ("}}}", "", "the JSON is damaged"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, old, new, message):
    (tmp_path / "p.json").write_text((SAMPLES / "problem-1.json").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read(tmp_path / "p.json")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fill_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    write(PROBLEM, tmp_path / "p.json")
    monkeypatch.setattr(Path, "write_bytes", fill_disk)
    with pytest.raises(InputError, match="cannot write it: No space left"):
        write(solve(PROBLEM), tmp_path / "p.json")
    assert [read(path) for path in tmp_path.iterdir()] == [PROBLEM]
