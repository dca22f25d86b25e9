#!/usr/bin/env python3
"""Plots each method's largest residual against its iterations, on one model.

benches/convergence.py model.mps --output convergence.svg
"""

import re
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt

import runner

METHODS = "predictor_corrector primal_dual karmarkar dual_affine primal_affine modified_long_step long_step short_step"
ITERATION = re.compile(r"\s*\d+\s+-?\d")


def main() -> None:
    parser = runner.parser(__doc__)
    parser.add_argument("--output", type=Path, required=True)
    arguments = parser.parse_args()
    model = arguments.models[0]

    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7.6, 3.8), layout="constrained")
    for method in METHODS.split():
        words = runner.command(arguments, model, [f"method={method}"])
        log = subprocess.run(words, capture_output=True, text=True, check=True).stderr
        lines = [line.split() for line in log.splitlines() if ITERATION.match(line)][1:]
        axes.loglog([int(line[0]) for line in lines], [max(map(float, line[3:6])) for line in lines], label=method)
    axes.set(title=runner.name(model), xlabel="iteration", ylabel="largest of the residuals and the gap")
    figure.legend(loc="outside right center")
    figure.savefig(arguments.output, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
