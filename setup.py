"""Builds the Cython kernels. LOCROUTE_BOUNDS_CHECK=1 compiles them with index checks."""

import os

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CHECKED = os.environ.get("LOCROUTE_BOUNDS_CHECK") == "1"

# No -march=native and no fast-math: wheels stay portable, and bounds keep IEEE rounding.
# The warning is about Cython's result variable in functions that are cloned for AVX2.
FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math", "-std=c++17", "-Wno-attributes"]

if CHECKED:
    FLAGS.append("-D_GLIBCXX_ASSERTIONS")

# A folder for each kind of build, so that one never reuses the other's generated files.
BUILD = "build/checked" if CHECKED else "build/fast"

if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        packages=find_packages(include=["locroute", "locroute.*"]) + find_packages("kernels"),
        package_dir={"locroute": "locroute", "locroute_kernels": "kernels/locroute_kernels"},
        package_data={"": ["py.typed", "*.pyi", "*.pxd"]},
        include_package_data=False,
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": os.cpu_count()}},
        ext_modules=cythonize(
            Extension("*", ["kernels/**/*.pyx"], language="c++", extra_compile_args=FLAGS),
            build_dir=BUILD,
            include_path=["kernels"],
            nthreads=os.cpu_count() or 0,
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
                "cpow": True,
                "auto_pickle": False,
                "show_performance_hints": False,
            },
        ),
    )
