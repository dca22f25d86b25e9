"""Builds the C library with Cargo, and puts it inside the package."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent.parent


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        if not shutil.which("cargo"):
            raise RuntimeError("building Cerne needs Rust, and cargo is not on the PATH")
        subprocess.run(["cargo", "build", "--release", "--features", "free-lists", "--lib"], cwd=ROOT, check=True)
        built = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "libcerne.so"
        shutil.copy(built, Path(self.build_lib) / "cerne")


class ForThisPlatform(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(
    version=re.findall(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0],
    cmdclass={"build_py": BuildWithLibrary},
    distclass=ForThisPlatform,
)
