"""Builds the package. kernels/kernel_build compiles the kernels: see CONTRIBUTING.md."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import find_packages, setup

sys.path.insert(0, str(Path(__file__).resolve().parent / "kernels"))

from kernel_build.command import BuildKernels, extensions

if __name__ == "__main__":  # Cython's worker processes may import this file
    # The wheel is put together in an empty folder, so that it holds nothing of an earlier build.
    with TemporaryDirectory() as staging:
        setup(
            packages=find_packages(include=["locroute", "locroute.*"])
            + find_packages("kernels", include=["locroute_kernels*"]),
            package_dir={"locroute": "locroute", "locroute_kernels": "kernels/locroute_kernels"},
            package_data={"": ["py.typed", "*.pyi", "*.pxd", "page.*"]},
            include_package_data=False,
            ext_modules=extensions(),
            cmdclass={"build_ext": BuildKernels},
            options={"build": {"build_base": staging}},
        )
