"""HiGHS on the exported integer program must agree with `sim solve --algorithm exact`.

Usage: python .ci/check_lp.py SIM
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy

PROBLEMS = 40


def write_problem(folder: Path, seed: int) -> int:
    """An asymmetric problem with missing links and receive-only members; returns its source."""
    draw = random.Random(seed)
    count, missing = draw.randint(4, 8), draw.choice([0.0, 0.0, 0.45])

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


def main() -> None:
    infeasible = 0
    for seed in range(PROBLEMS):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            source = write_problem(folder, seed)
            words = "solve delays.csv --degrees degrees --algorithm exact --time-limit 60s --json"
            words += f" --no-charts --source {source} --export-lp problem.lp"
            command = [str(Path(sys.argv[1]).resolve()), *words.split()]
            answer = json.loads(
                subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
            )
            ours, theirs = answer["max_delay_ms"], by_highs(folder / "problem.lp")
        if theirs is None:
            infeasible += 1
            agrees = answer.get("exists") is False
        else:
            agrees = answer["optimal"] and abs(ours - theirs) < 1e-3
        if not agrees:
            sys.exit(f"seed {seed}: sim says {answer}, HiGHS says {theirs}")
    print(f"HiGHS agrees on {PROBLEMS} problems, {infeasible} of them without a tree")


if __name__ == "__main__":
    main()
