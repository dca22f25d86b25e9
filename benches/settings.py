#!/usr/bin/env python3
"""Compares settings on a set of models: a line of totals for each combination of the values.

  benches/settings.py models/ --vary linear_solver=cholesky,pcg --vary von_neumann=off,start,all

Every combination runs on one model before the next model, so that noise falls on all alike.
"""

import itertools

import runner


def main() -> None:
    parser = runner.parser(__doc__)
    parser.add_argument("--vary", action="append", required=True, metavar="NAME=VALUE,VALUE")
    arguments = parser.parse_args()
    names, values = zip(*(pair.split("=") for pair in arguments.vary), strict=True)
    combinations = list(itertools.product(*(listed.split(",") for listed in values)))

    reports: dict[tuple[str, ...], list[runner.Report]] = {combination: [] for combination in combinations}
    for model, combination in itertools.product(runner.files(arguments.models), combinations):
        settings = [f"{name}={value}" for name, value in zip(names, combination, strict=True)]
        reports[combination].append(runner.solve(arguments, model, settings))

    counts = ("iterations", "cg_iterations", "von_neumann_iterations")
    runner.print_heading([*names, "solved", *counts, "seconds", "mean time over the first line's"])
    means = [runner.shifted_mean([report["seconds"] for report in runs]) for runs in reports.values()]
    for (combination, runs), mean in zip(reports.items(), means, strict=True):
        solved = sum(report["status"] in runner.ANSWERS for report in runs)
        totals = [sum(report[count] for report in runs) for count in counts]
        seconds = sum(report["seconds"] for report in runs)
        runner.print_row(
            [*combination, f"{solved} of {len(runs)}", *totals, f"{seconds:.2f}", f"{mean / means[0]:.2f}"]
        )


if __name__ == "__main__":
    main()
