"""Sphinx's settings for the API reference: sphinx-build -W docs/api build/api

There is a page for each public module, with what its `__all__` lists.
"""

import inspect
from pathlib import Path

import locroute
from locroute.kernels import jit

project = "locroute"
release = locroute.__version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]
default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
python_use_unqualified_type_names = True
html_theme_options = {"page_width": "1100px", "sidebar_width": "300px"}
toc_object_entries_show_parents = "hide"

# Every reference must resolve, except to other projects and to the aliases in annotations.
nitpicky = True
nitpick_ignore_regex = [
    ("py:.*", r"(collections|concurrent|futures|matplotlib|np|numpy|os|pathlib|scipy|sparse)\..*"),
    ("py:.*", r"ArrayLike|Axes|Callable|Generator|Iterable|Mapping|NDArray|Path|Unpack"),
    ("py:.*", r"(.*\.)?(Floats|Indices|Mask|RealArray|SiteSelection|SolutionT|ProblemT|ValueT)"),
    ("py:.*", r"(.*\.)?(GivenRules|GivenDistance|GivenMatrix|Matrix|Pins|StoredDistance)"),
    ("py:.*", r"(.*\.)?(BatchKeywords|DaskClient|DataFrame|FilePath|ReadOption|ScenarioValue)"),
    ("py:exc", r"KeyboardInterrupt|ModuleNotFoundError"),
]


def write_pages(app):
    exported = [getattr(locroute, name) for name in locroute.__all__]
    modules = [locroute, *filter(inspect.ismodule, exported), jit]
    # Each class is described where it is defined: a problem on its own module's page.
    problems = {name for module in modules[1:] for name in module.__all__} & {*locroute.__all__}
    folder = Path(app.srcdir, "modules")
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.rst"):
        old.unlink()
    described = set()
    for module in modules:
        lines = [module.__name__, "=" * len(module.__name__), ""]
        lines += [f".. automodule:: {module.__name__}", ""]
        for name in module.__all__:
            item = getattr(module, name)
            if inspect.isclass(item) and not (module is locroute and name in problems):
                # The classic models share one Solution, which the index may list only once.
                again = ["   :no-index:"] * (item in described)
                lines += [f".. autoclass:: {name}", "   :members:", *again, ""]
                described.add(item)
            elif callable(item) and not inspect.isclass(item):
                lines += [f".. autofunction:: {name}", ""]
        (folder / f"{module.__name__}.rst").write_text("\n".join(lines))


def setup(app):
    app.connect("builder-inited", write_pages)
