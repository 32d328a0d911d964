"""Prints each kernel's ratio to its peer after pytest-benchmark's tables."""

import statistics
from collections import defaultdict

import pytest
from threadpoolctl import threadpool_limits

_SECONDS = defaultdict(dict)
_NOTES = {}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="one round of the smaller instances")


def pytest_configure(config):
    if config.option.quick:
        config.option.benchmark_min_rounds, config.option.benchmark_max_time = 1, "0.01"


@pytest.fixture
def quick(request):
    return request.config.option.quick


@pytest.fixture(autouse=True)
def _record(request, benchmark):
    with threadpool_limits(1):  # idle BLAS threads slow the peers down
        yield
    if benchmark.stats:
        library = getattr(request.node, "callspec", None) and request.node.callspec.params
        seconds = benchmark.extra_info.get("seconds", benchmark.stats.stats.median)
        _SECONDS[benchmark.group][(library or {}).get("library", "locroute")] = seconds
        _NOTES[benchmark.group] = benchmark.extra_info.get("note", "")


def pytest_terminal_summary(terminalreporter):
    """Groups are named "subject: case". A subject with several cases gets a geometric mean."""
    terminalreporter.section("medians, and how many times faster")
    ratios = defaultdict(list)
    for group, seconds in _SECONDS.items():
        times = " against ".join(f"{1000 * value:.4g} ms" for value in seconds.values())
        if len(seconds) == 2:
            ratio = seconds["peer"] / seconds["locroute"]
            ratios[group.partition(":")[0]].append(ratio)
            times += f", {ratio:.1f} times"
        terminalreporter.line(f"{group}: {times}{_NOTES[group] and '; '}{_NOTES[group]}")
    for subject, values in ratios.items():
        if len(values) > 1:
            mean = statistics.geometric_mean(values)
            terminalreporter.line(f"{subject}: geometric mean {mean:.1f} times")
