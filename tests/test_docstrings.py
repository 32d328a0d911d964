"""Every public name has a docstring that says what a caller needs, and its example runs."""

import dataclasses
import doctest
import inspect
import pydoc
import re

import matplotlib.pyplot as plt
import numba
import numpy as np
import pytest

import locroute
from locroute.kernels import jit

# What these return depends on a file's content or on a problem's name.
MAY_RETURN_ANY = {"locroute.read"}


def public_objects():
    """Yields each public function, class and method once, with its shortest name."""
    exported = [getattr(locroute, name) for name in locroute.__all__]
    seen = set()
    for module in [locroute, *filter(inspect.ismodule, exported), jit]:
        for name in module.__all__:
            item = getattr(module, name)
            if inspect.ismodule(item) or item in seen:
                continue
            seen.add(item)
            yield f"{module.__name__}.{name}", getattr(item, "py_func", item)
            for member in vars(item) if inspect.isclass(item) else ():
                if not member.startswith("_") and inspect.isroutine(getattr(item, member)):
                    yield f"{module.__name__}.{name}.{member}", getattr(item, member)


ANSWERS = {"Check", "Outcome", "Result", "Status", "Summary", "Sweep", "SweepRun"}
PUBLIC = dict(public_objects())
# The first call of a twin compiles it, which takes seconds.
EXAMPLES = [pytest.param(n, marks=[pytest.mark.slow] if ".jit." in n else []) for n in PUBLIC]


def section(item, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?|\n)+)", inspect.cleandoc(item.__doc__), re.M)
    return found[1] if found else ""


def parameters_of(item):
    """The arguments that users pass. Answers, which the package makes itself, have none."""
    is_answer = item.__name__ in ANSWERS
    if inspect.isclass(item):
        has_constructor = "__init__" in vars(item) or dataclasses.is_dataclass(item)
        if is_answer or not has_constructor or item is locroute.Problem:
            return {}
    parameters = inspect.signature(item).parameters
    return {name: parameter for name, parameter in parameters.items() if name != "self"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"locroute": locroute, "np": np, "numba": numba, "jit": jit}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    assert any(step.want for step in example.examples), "there is no example with an output"
    assert doctest.DocTestRunner().run(example).failed == 0
    plt.close("all")


def test_the_example_of_the_package_runs():
    example = doctest.DocTestParser().get_doctest(locroute.__doc__, {}, "locroute", None, 0)
    assert doctest.DocTestRunner().run(example) == (0, 4)


@pytest.mark.parametrize("name", PUBLIC)
def test_arguments_returns_and_errors_are_described(name):
    item = PUBLIC[name]
    parameters = parameters_of(item)
    described = dict(re.findall(r"^    \**(\w+): (.*(?:\n {8}.*)*)", section(item, "Args"), re.M))
    assert list(described) == list(parameters)
    for argument, parameter in parameters.items():
        if re.search("ArrayLike|RealArray", str(parameter.annotation)):
            assert re.search("[Ss]hape|Likewise", described[argument]), f"{argument} has no shape"
    if not inspect.isclass(item) and inspect.signature(item).return_annotation != "None":
        assert section(item, "Returns")
    if parameters and item is not locroute.InternalError:
        assert section(item, "Raises")


@pytest.mark.parametrize("name", PUBLIC)
def test_signatures_are_narrow_and_readable(name):
    item = PUBLIC[name]
    annotations = [parameter.annotation for parameter in parameters_of(item).values()]
    if not inspect.isclass(item) and name not in MAY_RETURN_ANY:
        annotations.append(inspect.signature(item).return_annotation)
    # Problem[Any] is a problem of any kind.
    text = str(annotations).replace("Problem[Any]", "")
    assert not re.search(r"\b(Any|object)\b", text)
    assert "_SupportsArray" not in pydoc.render_doc(item)
