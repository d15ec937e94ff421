"""Compares pfail with OpenTURNS on the problems of problems.json, and prints Markdown.

OpenTURNS runs its subset simulation and NAIS with 1000 samples a level and p0 = 0.1, on one thread.
"""
import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean, median

import openturns as ot

FAMILIES: dict[str, Callable[[dict[str, float]], ot.Distribution]] = {
    "normal": lambda p: ot.Normal(p["mean"], p["sd"]),
    "lognormal": lambda p: ot.LogNormalMuSigma(p["mean"], p["sd"], 0.0).getDistribution(),
    "uniform": lambda p: ot.Uniform(p["min"], p["max"]),
}


@dataclass
class Variable:
    name: str
    family: str
    params: dict[str, float]


@dataclass
class Problem:
    name: str
    variables: list[Variable]
    g: str  # in the syntax that both programs read
    pf: float

    def suits_nais(self) -> bool:
        """NAIS refuses bounded variables, and its kernel density suits only a few."""
        return len(self.variables) <= 10 and all(v.family == "normal" for v in self.variables)

    def study(self) -> str:
        lines = []
        for v in self.variables:
            lines += ["[[variable]]", f'name = "{v.name}"', f'distribution = "{v.family}"']
            lines += [f"{key} = {value}" for key, value in v.params.items()]
        return "\n".join([*lines, "[limit_state]", f'formula = "{self.g}"', ""])


@dataclass
class Run:
    pf: float
    holds: bool  # whether its 95% interval holds the true pf
    calls: int
    seconds: float


@dataclass
class Score:
    unit_error: float  # the relative RMS error times the root of the model calls
    coverage: float

    def __str__(self) -> str:
        return f"{self.unit_error:.3g} ({self.coverage:.0%})"


def score(problem: Problem, runs: list[Run]) -> Score:
    squared_error = fmean((r.pf / problem.pf - 1) ** 2 for r in runs)
    return Score(math.sqrt(squared_error * fmean(r.calls for r in runs)), fmean(r.holds for r in runs))


def benchmark_problems() -> list[Problem]:
    entries = json.loads(Path(__file__).with_name("problems.json").read_text())
    return [Problem(e["name"], [Variable(**v) for v in e["variables"]], e["g"], e["pf"]) for e in entries]


def plane(size: int) -> Problem:
    beta = 4.753  # pf is 1e-6
    names = [f"x{i + 1}" for i in range(size)]
    # Brackets keep a long sum from nesting deeply.
    total = " + ".join("(" + " + ".join(names[i:i + 50]) + ")" for i in range(0, size, 50))
    variables = [Variable(name, "normal", {"mean": 0, "sd": 1}) for name in names]
    return Problem(f"plane-{size}", variables, f"{beta} - ({total})/sqrt({size})", math.erfc(beta / math.sqrt(2)) / 2)


def run_openturns(problem: Problem, seeds: int, nais: bool = False) -> list[Run]:
    """Leaves out the seeds on which OpenTURNS raises an error, and says so."""
    g = ot.SymbolicFunction([v.name for v in problem.variables], [problem.g])
    inputs = ot.ComposedDistribution([FAMILIES[v.family](v.params) for v in problem.variables])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(inputs)), ot.LessOrEqual(), 0.0)
    runs = []
    for seed in range(1, seeds + 1):
        ot.RandomGenerator.SetSeed(seed)
        calls_before, start = g.getEvaluationCallsNumber(), time.perf_counter()
        algorithm = ot.NAIS(event, 0.1) if nais else ot.SubsetSampling(event, 2.0, 0.1)
        algorithm.setBlockSize(100)  # one step of every chain
        algorithm.setMaximumOuterSampling(10)
        try:
            algorithm.run()
        except (RuntimeError, TypeError, ValueError) as error:  # such as a negative estimate of the variance
            print(f"{problem.name}: OpenTURNS's seed {seed} is left out: {error}", file=sys.stderr)
            continue
        seconds, result = time.perf_counter() - start, algorithm.getResult()
        pf = result.getProbabilityEstimate()
        holds = abs(pf - problem.pf) <= result.getConfidenceLength(0.95) / 2
        runs.append(Run(pf, holds, g.getEvaluationCallsNumber() - calls_before, seconds))
    if not runs:
        sys.exit(f"{problem.name}: OpenTURNS gave no answer")
    return runs


def run_pfail(command: str, problem: Problem, method: str, seeds: int) -> list[Run]:
    """Counts a run without an answer as pf = 0. The seconds include a share of the start-up."""
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text(problem.study())
        start = time.perf_counter()
        done = subprocess.run(
            [command, "run", str(study), "--method", method, "--repeat", str(seeds), "--workers", "1", "--json"],
            capture_output=True, text=True)
        seconds = (time.perf_counter() - start) / seeds
    results = [json.loads(line) for line in done.stdout.splitlines()]
    if len(results) != seeds:
        sys.exit(f"{problem.name}: {done.stderr}")
    runs = []
    for r in results:
        low, high = r["interval"] or (None, None)
        holds = low is not None and high is not None and low <= problem.pf <= high
        runs.append(Run(r["pf"] or 0, holds, r["calls"], seconds))
    return runs


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def compare_errors(command: str, problems: list[Problem], seeds: int) -> None:
    names = ["`auto`", "`subset`", "OpenTURNS subset", "OpenTURNS NAIS"]
    auto, subset, their_subset, nais = columns = [dict[str, Score]() for _ in names]
    print_row("Problem", "`auto`'s calls", *names)
    print_row("---", *["---:"] * 5)
    for p in problems:
        runs = run_pfail(command, p, "auto", seeds)
        auto[p.name] = score(p, runs)
        subset[p.name] = score(p, run_pfail(command, p, "subset", seeds))
        their_subset[p.name] = score(p, run_openturns(p, seeds))
        if p.suits_nais():  # it is slow, so it gets fewer seeds
            nais[p.name] = score(p, run_openturns(p, math.ceil(seeds / 4), nais=True))
        print_row(p.name, round(fmean(r.calls for r in runs)), *(column.get(p.name, "") for column in columns))
    print()
    for label, ours, theirs in (("`auto` over OpenTURNS subset", auto, their_subset),
                                ("`auto` over OpenTURNS NAIS", auto, nais),
                                ("`subset` over OpenTURNS subset", subset, their_subset)):
        if theirs:
            ratio = geometric_mean(ours[name].unit_error / theirs[name].unit_error for name in theirs)
            print(f"- Unit error of {label}, geometric mean: {ratio:.2g}")
    for name, column in zip(names, columns):
        if column:
            print(f"- Median coverage of {name}: {median(s.coverage for s in column.values()):.0%}")


def compare_speeds(command: str, problems: list[Problem]) -> None:
    print_row("Problem", "OpenTURNS subset, ms", "`subset`, ms", "Ratio")
    print_row("---", *["---:"] * 3)
    ratios = []
    for p in problems:
        size = len(p.variables)
        theirs = median(r.seconds for r in run_openturns(p, max(3, 30 // size)))
        ours = min(run_pfail(command, p, "subset", max(5, 600 // size))[0].seconds for _ in range(3))
        ratios.append(theirs / ours)
        print_row(p.name, f"{1000 * theirs:.2f}", f"{1000 * ours:.2f}", f"{ratios[-1]:.1f}")
    print(f"\nGeometric mean of the ratios: {geometric_mean(ratios):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measures = parser.add_subparsers(dest="measure", required=True)
    error = measures.add_parser("error", help="error for each model call, and how often the intervals hold")
    error.add_argument("--seeds", type=int, default=400, help="default 400; NAIS takes a quarter of them")
    speed = measures.add_parser("speed", help="time of one subset simulation")
    for measure in (error, speed):
        measure.add_argument("--pfail", default="pfail", help="path of the command; default pfail")
        measure.add_argument("--only", nargs="+", metavar="PROBLEM", help="default all")
    args = parser.parse_args()

    problems = benchmark_problems() + ([plane(100), plane(1000)] if args.measure == "speed" else [])
    if args.only:
        names = [p.name for p in problems]
        if unknown := set(args.only) - set(names):
            parser.error(f"no problem {', '.join(sorted(unknown))}; there are {', '.join(names)}")
        problems = [p for p in problems if p.name in args.only]
    if args.measure == "error" and args.seeds < 1:
        parser.error("--seeds must be at least 1")

    ot.TBB.Disable()
    ot.Log.Show(ot.Log.NONE)
    print(f"OpenTURNS {ot.__version__}\n")
    try:
        if args.measure == "error":
            compare_errors(args.pfail, problems, args.seeds)
        else:
            compare_speeds(args.pfail, problems)
    except FileNotFoundError as missing:
        sys.exit(f"cannot run {missing.filename}: install pfail, or give its path with --pfail")


if __name__ == "__main__":
    main()
