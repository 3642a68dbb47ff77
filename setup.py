"""Compiles the kernels: every module that has a .pxd file beside it."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

ROOTS = [Path("src"), Path("plugins")]
PACKAGES = [Path("src/arithprop"), Path("plugins/arithprop_strategies")]
CHECKED = os.environ.get("ARITHPROP_SANITIZE") == "1"
PORTABLE = os.environ.get("ARITHPROP_PORTABLE") == "1"
# Cython's own support code is compiled once, into this module. A copy in each kernel slows the build.
SHARED = "arithprop._cython"
CORES = min(os.cpu_count() or 1, 16)

if CHECKED:
    FLAGS = ["-O1", "-g", "-fno-wrapv", "-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
else:
    FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0"]


def extension(name: str, source: Path) -> Extension:
    macros = [("AP_PORTABLE", "1")] if PORTABLE else []
    return Extension(name, [source.as_posix()], define_macros=macros, extra_compile_args=FLAGS, extra_link_args=FLAGS)


kernels = [
    extension(".".join(source.relative_to(package.parent).with_suffix("").parts), source)
    for package in PACKAGES
    for source in sorted(package.rglob("*.py"))
    if source.with_suffix(".pxd").exists()
]

if __name__ == "__main__":  # on some systems, each of Cython's worker processes imports this file
    setup(
        ext_modules=cythonize(
            [extension(SHARED, Path("_cython.c")), *kernels],
            shared_utility_qualified_name=SHARED,
            nthreads=CORES,
            build_dir="build/checked" if CHECKED else "build/cython",
            include_path=[str(root) for root in ROOTS],
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
                "auto_pickle": False,
            },
        ),
        options={"build_ext": {"parallel": CORES}},
    )
