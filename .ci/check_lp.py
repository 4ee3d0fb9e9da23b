"""HiGHS and GLPK on the exported integer program must agree with `sim solve --algorithm exact`.

Usage: python .ci/check_lp.py SIM
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import highspy

# Hosts, and the share of links that are missing; the first few have rows without a variable.
SHAPES = [(1, 0.0), (2, 0.0), (2, 1.0), (3, 1.0), (3, 0.7), (4, 0.7)] + [
    (hosts, missing) for hosts in range(4, 9) for missing in (0.0, 0.0, 0.45)
] * 3


def write_problem(folder: Path, seed: int, count: int, missing: float) -> int:
    """An asymmetric problem with missing links and receive-only members; returns its source."""
    draw = random.Random(seed)

    def cell(parent: int, child: int) -> str:
        if parent == child:
            return "0"
        return "-1" if draw.random() < missing else f"{draw.uniform(1, 50):.2f}"

    rows = (",".join(cell(parent, child) for child in range(count)) for parent in range(count))
    (folder / "delays.csv").write_text("\n".join(rows))
    (folder / "degrees").write_text("\n".join(draw.choice("122334") for _ in range(count)))
    return draw.randrange(count)


def by_highs(program: Path) -> float | None:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if solver.readModel(str(program)) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS cannot read {program}")
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    return float(solver.getInfo().objective_function_value)


def by_glpk(program: Path) -> float | None:
    solution = program.with_suffix(".glpk")
    command = ["glpsol", "--lp", str(program), "--write", str(solution)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(f"GLPK cannot read {program}:\n{run.stdout}")
    if re.search("NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", run.stdout):
        return None
    summary = next(line for line in solution.read_text().splitlines() if line.startswith("s "))
    return float(summary.split()[-1])


def agrees(answer: dict[str, Any], theirs: float | None) -> bool:
    if theirs is None:
        return answer.get("exists") is False
    return bool(answer.get("optimal") and abs(answer["max_delay_ms"] - theirs) < 1e-3)


def main() -> None:
    infeasible = 0
    for seed, shape in enumerate(SHAPES):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            source = write_problem(folder, seed, *shape)
            words = "solve delays.csv --degrees degrees --algorithm exact --time-limit 60s --json"
            words += f" --no-charts --source {source} --export-lp problem.lp"
            command = [str(Path(sys.argv[1]).resolve()), *words.split()]
            answer = json.loads(
                subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
            )
            for solver in (by_highs, by_glpk):
                theirs = solver(folder / "problem.lp")
                if not agrees(answer, theirs):
                    sys.exit(f"seed {seed}: sim says {answer}, {solver.__name__} gives {theirs}")
        infeasible += answer["max_delay_ms"] is None
    print(f"HiGHS and GLPK agree on {len(SHAPES)} problems, {infeasible} of them without a tree")


if __name__ == "__main__":
    main()
