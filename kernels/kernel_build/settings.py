"""The kinds of build, and the Cython directives and compiler flags of each."""

import os
from dataclasses import dataclass

# Cython puts the code that every module would repeat, such as that of memoryviews, in this one.
SHARED_MODULE = "locroute_kernels._cython"

_DIRECTIVES = {
    "language_level": 3,
    "wraparound": False,
    "cdivision": True,
    "cpow": True,
    "show_performance_hints": False,
    # These leave out Python features that no kernel uses, and which take time to compile.
    "auto_pickle": False,
    "autotestdict": False,
    "binding": False,
}

# No -march=native and no fast-math: wheels stay portable, and bounds keep IEEE rounding.
_FLAGS = (
    "-std=c++17",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-ffp-contract=off",  # on ARM, a * b + c would otherwise be rounded once, and not twice
    "-Wno-attributes",  # about Cython's result variable in functions that are cloned for AVX2
)

# Index checks in std::vector: for GCC's standard library, and for that of Clang on macOS.
_VECTOR_CHECKS = ("-D_GLIBCXX_ASSERTIONS", "-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_FAST")

_SANITIZERS = (
    "-fsanitize=address,undefined",
    "-fno-sanitize=function",  # Cython calls a subclass's methods through pointers of another type
    "-fno-sanitize-recover=all",
)

# Every module starts with these headers, so that they can be parsed once for all modules.
COMMON_HEADER = """\
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <math.h>
#include <algorithm>
#include <atomic>
#include <ios>
#include <mutex>
#include <stdexcept>
#include <typeinfo>
#include <vector>
"""


@dataclass(frozen=True)
class Kind:
    """A kind of build. Its flags follow Python's own on the command line, and override them."""

    name: str
    checks_indices: bool
    own_flags: tuple[str, ...]
    link_flags: tuple[str, ...] = ()
    needs_clang: bool = False

    @property
    def directives(self) -> dict[str, int]:
        checks = {"boundscheck": self.checks_indices, "initializedcheck": self.checks_indices}
        return _DIRECTIVES | checks

    @property
    def compile_flags(self) -> list[str]:
        return [*_FLAGS, *self.own_flags, *(_VECTOR_CHECKS if self.checks_indices else ())]


KINDS = {
    kind.name: kind
    for kind in (
        # Looking for warnings takes time, and pip hides them. The other kinds do look.
        Kind("release", False, ("-O3", "-g0", "-w")),
        Kind("checked", True, ("-O3", "-g0")),
        Kind("debug", True, ("-Og", "-g", "-UNDEBUG")),
        # Optimising this code would take longer than it saves in the tests.
        # Python's own -fwrapv would hide the overflow of a signed integer from the sanitizer.
        Kind(
            "sanitize",
            False,
            ("-O0", "-g1", "-fno-wrapv", *_SANITIZERS),
            link_flags=_SANITIZERS,
            needs_clang=True,
        ),
    )
}


def requested_kind() -> Kind | None:
    """The kind that the environment variables ask for, or None if they ask for none."""
    needs_checks = os.environ.get("LOCROUTE_BOUNDS_CHECK") == "1"
    name = os.environ.get("LOCROUTE_BUILD")
    if not name:
        return KINDS["checked"] if needs_checks else None
    if name not in KINDS:
        raise ValueError(f"LOCROUTE_BUILD must be one of {', '.join(KINDS)}, got {name!r}")
    if needs_checks and not KINDS[name].checks_indices:
        raise ValueError(
            f"LOCROUTE_BOUNDS_CHECK=1 asks for index checks, and LOCROUTE_BUILD={name} has none"
        )
    return KINDS[name]
