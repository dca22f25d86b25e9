"""Runs Ipopt on MUMPS and on Cerne, on one thread, and compares their time in the linear solver. It needs Pyomo.

usage: ipopt.py IPOPT LIBCERNE_IPOPT FOLDER [NAME...]
The models are written to FOLDER once.
"""

import math
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from nlp import PROBLEMS


class Run(NamedTuple):
    has_converged: bool
    iterations: int
    seconds: float


def run(ipopt: str, model: Path, options: str) -> Run:
    (model.parent / "ipopt.opt").write_text(f"print_timing_statistics yes\nprint_level 3\n{options}")
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    log = subprocess.run([ipopt, model.name], cwd=model.parent, env=environment, capture_output=True, text=True).stdout
    iterations = re.findall(r"Number of Iterations\.*: (\d+)", log)
    # Ipopt has no timer for MUMPS's factorization alone. This one includes gathering the matrix, for both.
    seconds = re.findall(r"StdAugSystemSolverMultiSolve.*wall: *([\d.]+)", log)
    return Run("Optimal Solution Found" in log, sum(map(int, iterations)), sum(map(float, seconds)))


def main(ipopt: str, library: str, folder: str, *names: str) -> None:
    pairs = []
    for name in names or PROBLEMS:
        if not (model := Path(folder) / f"{name}.nl").exists():
            PROBLEMS[name]().write(str(model))
        theirs = run(ipopt, model, "linear_solver mumps")
        ours = run(ipopt, model, f"linear_solver pardiso\npardisolib {Path(library).resolve()}")
        cells = (
            f"{'' if it.has_converged else 'FAILED':6} {it.iterations:4} it {it.seconds:7.3f} s"
            for it in (ours, theirs)
        )
        print(f"{name:20} Cerne", " MUMPS ".join(cells), flush=True)
        pairs += [(ours, theirs)] * theirs.has_converged
    iterations = sum(ours.iterations for ours, _ in pairs) / sum(theirs.iterations for _, theirs in pairs)
    time = math.exp(sum(math.log(ours.seconds / theirs.seconds) for ours, theirs in pairs) / len(pairs))
    solved = sum(ours.has_converged for ours, _ in pairs)
    print(f"{solved} of MUMPS's {len(pairs)} solved; over MUMPS: iterations {iterations:.2f}, time {time:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
