"""`sim solve` beside OR-Tools CP-SAT: how soon does each reach the same max delay?

Usage: python benches/cp_sat.py SIM MATRIX.csv...
Each matrix has whole-number delays, and MATRIX.degrees beside it.

CP-SAT gets its strong form and every advantage: a variable for each link and arrival time, the
value that sim reached as its deadline, only the variables that can meet it, and every core. Its
time is the solver's alone. Sim's is its own report of when it first had the value.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

TIME_LIMIT_S = 60.0


def run_sim(sim: str, matrix: Path) -> tuple[int, float]:
    with tempfile.TemporaryDirectory() as out:
        words = [sim, "solve", str(matrix), "--degrees", str(matrix.with_suffix(".degrees"))]
        words += ["--json", "--no-charts", "--out", out]
        answer = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    return round(answer["max_delay_ms"]), answer["found_after_s"]


def run_cp_sat(matrix: Path, deadline: int) -> tuple[bool, float]:
    delays = np.loadtxt(matrix, delimiter=",", dtype=int)
    degrees = np.loadtxt(matrix.with_suffix(".degrees"), dtype=int)
    count = len(degrees)
    model = cp_model.CpModel()
    # The links by which each node may arrive at each time; those that arrive first come first.
    arriving: dict[tuple[int, int], list[cp_model.IntVar]] = defaultdict(list)
    for time in range(deadline):
        for parent in [0] if time == 0 else range(1, count):
            if time > 0 and not arriving[parent, time]:
                continue
            here = model.new_bool_var("")
            model.add(here == (sum(arriving[parent, time]) if time else 1))
            leaving = []
            for child in range(1, count):
                arrival = time + int(delays[parent, child])
                if child != parent and arrival <= deadline:
                    link = model.new_bool_var("")
                    model.add_implication(link, here)
                    leaving.append(link)
                    arriving[child, arrival].append(link)
            model.add(sum(leaving) <= (int(degrees[parent]) - (parent != 0)) * here)
    for member in range(1, count):
        model.add_exactly_one(link for t in range(deadline + 1) for link in arriving[member, t])
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = TIME_LIMIT_S
    solver.parameters.num_workers = os.cpu_count() or 1
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        sys.exit(f"{matrix}: CP-SAT says that sim's value is impossible")
    return status in (cp_model.OPTIMAL, cp_model.FEASIBLE), solver.wall_time


def main() -> None:
    ratios = []
    for matrix in map(Path, sys.argv[2:]):
        value, ours = run_sim(sys.argv[1], matrix)
        reached, theirs = run_cp_sat(matrix, value)
        ratios.append(theirs / ours)
        remark = "" if reached else " (CP-SAT did not reach it)"
        print(
            f"{matrix.stem:<16} {value}  {ours:.4f} s  {theirs:6.2f} s  {ratios[-1]:.0f}x{remark}"
        )
    print(f"median {np.median(ratios):.0f}x, least {min(ratios):.0f}x")


if __name__ == "__main__":
    main()
