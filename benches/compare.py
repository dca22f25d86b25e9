#!/usr/bin/env python3
"""Times each phase of Cerne on a folder of models, beside HiGHS (pip install highspy highspy-extras).

  benches/compare.py models/ --peers hipo,ipx,simplex --profile profile.svg

Times leave out reading. A solver that gives no answer is charged the time limit.
"""

import multiprocessing
import time
from pathlib import Path

import runner

PHASES = ("presolve", "ordering", "assembly", "factor", "solves")


def run_highs(model: Path, solver: str, limit: float) -> float:
    import highspy

    highs = highspy.Highs()
    options = {"output_flag": False, "solver": solver, "run_crossover": "off", "solve_relaxation": True}
    for option, value in (options | {"time_limit": limit}).items():
        # Without highspy-extras it refuses hipo, and its simplex method would be timed under that name.
        if highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {option}={value}; hipo needs highspy-extras")
    highs.readModel(str(model))
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    return seconds if highs.modelStatusToString(highs.getModelStatus()).lower() in runner.ANSWERS else limit


def time_highs(model: Path, solver: str, limit: float) -> float:
    """In a process of its own, so that a crash or a hang costs only this model."""
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(run_highs, (model, solver, limit)).get(limit + 30)
        except multiprocessing.TimeoutError:
            return limit


def plot_profile(times: dict[str, list[float]], limit: float, target: Path) -> None:
    """For each solver, the share of models that it solves within a factor of the fastest."""
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    best = [min(column) + runner.SHIFT for column in zip(*times.values(), strict=True)]
    figure, axes = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
    for solver, seconds in times.items():
        ratios = sorted((own + runner.SHIFT) / least for own, least in zip(seconds, best, strict=True) if own < limit)
        shares = [count / len(best) for count in range(len(ratios) + 1)]
        axes.step([1, *ratios, 1e3], [*shares, shares[-1]], where="post", label=solver)
    axes.set_xscale("log", base=2)
    axes.set(xlim=(1, 64), ylim=(0, 1.02), xlabel="time over the fastest solver's", ylabel="share of models")
    axes.legend(loc="lower right")
    figure.savefig(target, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = runner.parser(__doc__)
    parser.add_argument("--peers", default="hipo,ipx", help="HiGHS solvers, with commas; empty for none")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--profile", type=Path, help="write a performance profile to this image")
    arguments = parser.parse_args()
    peers = [peer for peer in arguments.peers.split(",") if peer]

    times: dict[str, list[float]] = {solver: [] for solver in ["cerne", *peers]}
    runner.print_heading(["model", "status", "iterations", *PHASES, "rest", "GFlop/s", "peak MiB", *times])
    for model in runner.files(arguments.models):
        report = runner.solve(arguments, model, arguments.set)
        times["cerne"].append(report["seconds"] if report["status"] in runner.ANSWERS else arguments.time_limit)
        for peer in peers:
            times[peer].append(time_highs(model, peer, arguments.time_limit))
        phases = [report[f"{phase}_seconds"] for phase in PHASES]
        cells = [runner.name(model), report["status"], report["iterations"]]
        cells += [f"{seconds:.3f}" for seconds in [*phases, report["seconds"] - sum(phases)]]
        cells += [f"{report['factor_flops'] / max(report['factor_seconds'], 1e-9) / 1e9:.0f}"]
        runner.print_row([*cells, f"{report['peak_mib']:.0f}", *(f"{seconds[-1]:.3f}" for seconds in times.values())])

    for peer in peers:
        ratio = runner.shifted_mean(times["cerne"]) / runner.shifted_mean(times[peer])
        wins = sum(theirs < ours for ours, theirs in zip(times["cerne"], times[peer], strict=True))
        print(f"\ncerne takes {ratio:.2f} of the time of {peer}, which is faster on {wins} of {len(times[peer])}")
    if arguments.profile:
        plot_profile(times, arguments.time_limit, arguments.profile)


if __name__ == "__main__":
    main()
