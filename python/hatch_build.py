"""Builds the C library with Cargo, puts it inside the package, and tags the wheel for the library's platform."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CargoHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = _build_library(self.root)
        if version == "editable":
            # A new file, as a running Python may have the old one mapped.
            target = Path(self.root, "python", "cerne", library.name)
            target.unlink(missing_ok=True)
            shutil.copy(library, target)
        else:
            build_data["force_include"][str(library)] = f"cerne/{library.name}"
        build_data["pure_python"], build_data["tag"] = False, f"py3-none-{_platform(library)}"


def _build_library(root: str) -> Path:
    if not shutil.which("cargo"):
        raise RuntimeError("building Cerne needs Rust, and cargo is not on the PATH")
    command = "cargo build --release --locked --lib --features free-lists --message-format json-render-diagnostics"
    messages = subprocess.run(command.split(), cwd=root, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    files = (Path(name) for message in map(json.loads, messages) for name in message.get("filenames", ()))
    return next(file for file in files if file.name in ("libcerne.so", "libcerne.dylib", "cerne.dll"))


def _platform(library: Path) -> str:
    """The library needs only the system's C library, so the oldest system that has its symbols will do."""
    target = os.environ.get("CARGO_BUILD_TARGET") or _host()
    processor = target.split("-")[0]
    if "windows" in target:
        return {"x86_64": "win_amd64", "aarch64": "win_arm64"}.get(processor, "win32")
    if "darwin" in target:
        major, minor, *_ = f"{os.environ.get('MACOSX_DEPLOYMENT_TARGET', '11')}.0".split(".")
        return f"macosx_{major}_{minor if major == '10' else 0}_{processor.replace('aarch64', 'arm64')}"
    if glibcs := re.findall(rb"\0GLIBC_2\.(\d+)", library.read_bytes()):
        return f"manylinux_2_{max(17, *map(int, glibcs))}_{processor.replace('powerpc', 'ppc')}"
    return re.sub("[-.]", "_", sysconfig.get_platform())


def _host() -> str:
    return subprocess.run(["rustc", "--print", "host-tuple"], check=True, capture_output=True, text=True).stdout.strip()
