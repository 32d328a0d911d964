"""The folders in examples/, each solved once."""

import functools
from pathlib import Path

import locroute

FOLDER = Path(__file__).parents[1] / "examples"
NAMES = sorted(path.parent.name for path in FOLDER.glob("*/scenario.toml"))


def scenario(name):
    return FOLDER / name / "scenario.toml"


@functools.cache
def solved(name):
    problem = locroute.read(scenario(name))
    return problem, locroute.solve(problem, iteration_limit=5000)
