"""Builds the shared library into the wheel, and packs its source into the sdist."""

import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SOURCES = [
    "Cargo.toml",
    "Cargo.lock",
    "build.rs",
    "Makefile",
    "LICENSE",
    "README.md",
    "include",
    "src",
]


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        here = Path(self.root)
        core = here / "core" if (here / "core").is_dir() else here.parent.parent
        include = build_data["force_include"]
        if self.target_name == "sdist":
            include.update({str(core / name): f"core/{name}" for name in SOURCES})
            return
        if missing := [tool for tool in ("cargo", "make", "cc") if not shutil.which(tool)]:
            raise RuntimeError(f"building libintset needs {' and '.join(missing)} on PATH")
        subprocess.run(["make", "BUILD=build", "build/libintset.so"], cwd=core, check=True)
        include[str((core / "build/libintset.so").resolve())] = "libintset/libintset.so"
        include[str(core / "LICENSE")] = "libintset/LICENSE"
        # ctypes ties the wheel to a platform, but to no version of Python.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(tag=f"py3-none-{platform}", pure_python=False)
