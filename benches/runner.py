"""Runs the cerne command on a model, for the scripts beside this one."""

import argparse
import json
import math
import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Report = dict[str, Any]

ANSWERS = ("optimal", "infeasible", "unbounded")
SHIFT = 0.01  # seconds added to every time in a mean, so that tiny models do not decide it


def parser(description: str | None) -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    common.add_argument("models", nargs="+", type=Path, help="files or folders")
    common.add_argument("--cerne", default="target/release/cerne")
    common.add_argument("--time-limit", type=float, default=60)
    return common


def files(items: Iterable[Path]) -> list[Path]:
    return [file for item in items for file in (sorted(item.iterdir()) if item.is_dir() else [item])]


def name(model: Path) -> str:
    return model.name.split(".")[0]


def command(arguments: argparse.Namespace, model: Path, settings: Sequence[str]) -> list[str]:
    pairs = [f"time_limit={arguments.time_limit}", *settings]
    return [arguments.cerne, "solve", str(model), "--set=integers=relax", *(f"--set={pair}" for pair in pairs)]


def solve(arguments: argparse.Namespace, model: Path, settings: Sequence[str]) -> Report:
    """The command's JSON, and the peak resident memory of its process as `peak_mib`."""
    words = [*command(arguments, model, settings), "--json", "--quiet"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    if not output.rstrip().endswith("}"):
        raise SystemExit(f"{model}: {output}")
    report: Report = json.loads(output.splitlines()[-1])
    return report | {"peak_mib": usage.ru_maxrss / 1024}


def shifted_mean(seconds: Sequence[float]) -> float:
    return math.exp(sum(math.log(value + SHIFT) for value in seconds) / len(seconds))


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(titles: Sequence[str]) -> None:
    print_row(titles)
    print("|" + "---|" * len(titles))
