"""Has CMake build the Python package and the bdpo2-par command. pyproject.toml holds the rest."""

import re
import sys
from contextlib import suppress
from pathlib import Path

from skbuild import setup

[version] = re.findall(r"project\(bdpo2 VERSION (\S+)", Path("CMakeLists.txt").read_text())
cmake_args = [f"-DPython3_EXECUTABLE={sys.executable}", "-DBDPO2_BUILD_TESTS=OFF", "-DBDPO2_BUILD_PERF=OFF"]
# Without pybind11's Python package, CMake looks for the system's headers.
with suppress(ImportError):
    import pybind11
    cmake_args.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")

setup(version=version, license="MIT", packages=["bdpo2", "bdpo2.engine", "bdpo2_bench"],
      package_dir={"": "python", "bdpo2_bench": "perf/sweeps"},
      package_data={"bdpo2": ["py.typed", "*.pyi"], "bdpo2_bench": ["domains/*.pddl"]},
      include_package_data=False, cmake_args=cmake_args)
