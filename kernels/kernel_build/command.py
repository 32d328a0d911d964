"""The `build_ext` command, which compiles only the modules whose inputs have changed.

Compiled modules are kept in a cache under build/, with a folder for each toolchain: the kind of
build, its flags, the compiler, and the versions of Cython and Python. Beside each module lies a
list of the digests of the sources that it was compiled from. Dates and the paths of virtual
environments play no part, because pip builds in a new temporary environment every time.
"""

import fcntl
import hashlib
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from Cython.Build.Dependencies import create_dependency_tree, cythonize
from Cython.Compiler.Main import Context
from Cython.Compiler.Options import CompilationOptions, default_options
from setuptools import Extension
from setuptools.command.build_ext import build_ext

from .record import PACKAGE, RECORD_NAME, source_digests, write_record
from .settings import COMMON_HEADER, KINDS, SHARED_MODULE, requested_kind

KERNELS = Path("kernels")

_CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

# Precompiling the common header takes as long as parsing it for this many modules.
_MODULES_TO_PRECOMPILE = 3


def extensions() -> list[Extension]:
    """An extension module for each .pyx file, and Cython's shared module."""
    # Cython writes this source itself. It fails if the language is given, so the suffix tells it.
    modules = [Extension(SHARED_MODULE, [f"{SHARED_MODULE}.cpp"])]
    for source in sorted((KERNELS / PACKAGE).rglob("*.pyx")):
        name = ".".join(source.relative_to(KERNELS).with_suffix("").parts)
        modules.append(Extension(name, [str(source)], language="c++"))
    return modules


class BuildKernels(build_ext):
    def run(self) -> None:
        self.kind = requested_kind() or KINDS["release"]
        if self.kind.needs_clang:
            os.environ.update(CC="clang", CXX="clang++")
        self.sources = source_digests(KERNELS)
        self.force = True  # setuptools would go by dates when it copies modules
        super().run()

    def build_extensions(self) -> None:
        """Bring the cache up to date, and copy the modules from it."""
        self.cache = Path("build", f"{self.kind.name}-{self._toolchain_digest()}")
        self.cache.mkdir(parents=True, exist_ok=True)
        with (self.cache / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # another install may be using this clone
            self._update_cache()
            for module in self.extensions:
                target = Path(self.get_ext_fullpath(module.name))
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(self._cached(module, ".so"), target)
        write_record(Path(self.build_lib, PACKAGE), self.kind.name, self.sources)

    def copy_extensions_to_source(self) -> None:
        """Replace all modules of an editable install. The record goes first and returns last."""
        package = KERNELS / PACKAGE
        (package / RECORD_NAME).unlink(missing_ok=True)
        for module in package.rglob(f"*{sysconfig.get_config_var('EXT_SUFFIX')}"):
            module.unlink()
        super().copy_extensions_to_source()
        write_record(package, self.kind.name, self.sources)

    def _flags(self) -> list[str]:
        folders = [sysconfig.get_path("include"), sysconfig.get_path("platinclude"), str(KERNELS)]
        return [*self.kind.compile_flags, *(f"-I{folder}" for folder in folders)]

    def _compiler_command(self, name: str) -> list[str]:
        """A command line that setuptools has made from Python's settings, CXX, CXXFLAGS etc."""
        return list(getattr(self.compiler, name))

    def _toolchain_digest(self) -> str:
        """A digest of everything but the sources that a compiled module depends on."""
        compiler = self._compiler_command("compiler_cxx")
        toolchain = [
            subprocess.check_output([*compiler, "--version"], text=True),
            self._compiler_command("compiler_so_cxx"),
            self._compiler_command("linker_so_cxx"),
            [self._flags(), self.kind.link_flags, self.kind.directives],
            [COMMON_HEADER, SHARED_MODULE],
            [version("Cython"), sys.version, sysconfig.get_config_var("EXT_SUFFIX")],
            [os.environ.get(name) for name in ("MACOSX_DEPLOYMENT_TARGET", "SDKROOT")],
        ]
        return hashlib.sha256(json.dumps(toolchain).encode()).hexdigest()[:12]

    def _cached(self, module: Extension, suffix: str) -> Path:
        return self.cache / f"{module.name}{suffix}"

    def _update_cache(self) -> None:
        stale = [module for module in self.extensions if not self._is_cached(module)]
        print(f"compiling {len(stale)} of {len(self.extensions)} modules in {self.cache}")
        if not stale:
            return
        for module in stale:
            self._cached(module, ".json").unlink(missing_ok=True)
        translated = cythonize(
            stale,
            force=True,
            build_dir=str(self.cache),
            include_path=[str(KERNELS)],
            nthreads=_CORES if len(stale) > 1 else 0,
            compiler_directives=self.kind.directives,
            shared_utility_qualified_name=SHARED_MODULE,
        )
        if source_digests(KERNELS) != self.sources:
            raise RuntimeError("a kernel's source changed during the build: install again")
        self._compile_all(stale, {module.name: module.sources[0] for module in translated})

    def _inputs(self, module: Extension) -> dict[str, str]:
        """The digests of a module's .pyx file, of all that it cimports or includes, and of the
        package's C headers. Cython's own .pxd files are covered by its version."""
        context = Context([str(KERNELS)], {}, options=CompilationOptions(default_options))
        tree = create_dependency_tree(context, quiet=True)
        (source,) = module.sources
        files = [] if module.name == SHARED_MODULE else tree.all_dependencies(source)
        read = {Path(file).resolve() for file in files}
        return {
            name: digest
            for name, digest in self.sources.items()
            if name.endswith(".h") or (KERNELS / name).resolve() in read
        }

    def _is_cached(self, module: Extension) -> bool:
        inputs = self._cached(module, ".json")
        return (
            self._cached(module, ".so").exists()
            and inputs.exists()
            and inputs.read_text() == json.dumps(self._inputs(module))
        )

    def _compile_all(self, modules: list[Extension], cpp_files: dict[str, str]) -> None:
        header, precompiled = self.cache / "common.h", self.cache / "common.h.gch"
        header.write_text(COMMON_HEADER)
        precompiled.unlink(missing_ok=True)
        # On macOS one command may compile for two architectures, which cannot share a header.
        if sys.platform == "linux" and len(modules) > _MODULES_TO_PRECOMPILE:
            command = [*self._compiler_command("compiler_so_cxx"), *self._flags()]
            subprocess.run([*command, "-x", "c++-header", header, "-o", precompiled], check=True)
        flags = [*self._flags(), "-include", str(header)]
        inputs = {module.name: json.dumps(self._inputs(module)) for module in modules}

        def compile_one(module: Extension) -> None:
            with TemporaryDirectory() as scratch:
                objects = self.compiler.compile(
                    [cpp_files[module.name]], scratch, extra_postargs=flags
                )
                self.compiler.link_shared_object(
                    objects,
                    str(self._cached(module, ".so")),
                    extra_postargs=list(self.kind.link_flags),
                    target_lang="c++",
                )
            self._cached(module, ".json").write_text(inputs[module.name])

        with ThreadPoolExecutor(_CORES) as pool:
            list(pool.map(compile_one, modules))
        precompiled.unlink(missing_ok=True)
