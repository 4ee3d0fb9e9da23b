"""SimGrid must deliver a message down the trees of `sim solve` at the times that `sim` reports.

Usage: /usr/bin/python3 .ci/check_simgrid.py SIM

It needs the Python for which Debian's python3-simgrid is built. SimGrid is told the tree, the
order of sending, the uploads and the travel times, and works out the rest.
"""

import importlib
import json
import math
import multiprocessing
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

NODES = 1000
TOLERANCE_MS = 1e-3


@dataclass(frozen=True)
class Case:
    seed: int
    hop_ms: float
    message_kb: int
    uploads_mbps: tuple[float, ...]
    relays: int
    flags: str


CASES = [
    Case(1, 1.0, 16, (20, 20, 20, 20, 100), 0, "--rate-mbps 4"),
    Case(2, 0.25, 128, (2, 7.3, 50, 1000), 5, "--rate-mbps 4"),
    Case(3, 0.0, 3, (1.7, 33), 2, "--degrees 6 --algorithm compact"),
]


@dataclass(frozen=True)
class Solved:
    case: Case
    travel_ms: list[list[float]]
    uploads_mbps: list[float]
    answer: dict[str, Any]


def solve(sim: Path, case: Case) -> Solved:
    """Hosts lie in a square, with a further delay that differs in the two directions."""
    draw = random.Random(case.seed)
    places = [(draw.uniform(0, 100), draw.uniform(0, 100)) for _ in range(NODES)]
    travel_ms = [
        [0.0 if a is b else round(math.dist(a, b) + draw.uniform(1, 5), 3) for b in places]
        for a in places
    ]
    uploads_mbps = [100.0] + [1000.0] * case.relays
    uploads_mbps += [draw.choice(case.uploads_mbps) for _ in range(NODES - len(uploads_mbps))]
    words = f"solve delays.csv --uploads uploads.txt --json --no-charts {case.flags}"
    words += f" --hop-ms {case.hop_ms} --message-kb {case.message_kb}"
    words += "".join(f" --relays {relay + 1}" for relay in range(case.relays))
    with tempfile.TemporaryDirectory() as name:
        rows = (",".join(map(str, row)) for row in travel_ms)
        Path(name, "delays.csv").write_text("\n".join(rows))
        Path(name, "uploads.txt").write_text("\n".join(map(str, uploads_mbps)))
        run = subprocess.run([sim, *words.split()], cwd=name, capture_output=True, check=False)
    if run.returncode != 0:
        sys.exit(f"{case}: {run.stderr.decode()}")
    return Solved(case, travel_ms, uploads_mbps, json.loads(run.stdout))


def arrivals_ms(solved: Solved) -> dict[int, float]:
    """Each sender has one link without latency, and the receiver waits out the travel time, since
    the latency of a SimGrid link would keep the sender busy."""
    simgrid: Any = importlib.import_module("simgrid")
    settings = ["network/model:CM02", "network/crosstraffic:0", "network/TCP-gamma:0"]
    engine = simgrid.Engine(
        ["check", "--log=root.thres:error", *(f"--cfg={setting}" for setting in settings)]
    )
    parents, positions = solved.answer["parents"], solved.answer["send_positions"]
    children: list[list[int]] = [[] for _ in parents]
    fed = [node for node, parent in enumerate(parents) if parent is not None]
    for node in sorted(fed, key=lambda node: positions[node]):
        children[parents[node]].append(node)

    zone = simgrid.NetZone.create_full_zone("all")
    hosts = [zone.create_host(f"host{node}", 1e9).seal() for node in range(NODES)]
    for node, upload_mbps in enumerate(solved.uploads_mbps):
        link = zone.create_link(f"up{node}", upload_mbps * 1e6 / 8).set_latency(0).seal()
        for child in children[node]:
            ends = hosts[node].netpoint, hosts[child].netpoint
            zone.add_route(*ends, None, None, [simgrid.LinkInRoute(link)], False)
    zone.seal()

    arrivals: dict[int, float] = {}

    def forward(node: int) -> None:
        if parents[node] is not None:
            simgrid.Mailbox.by_name(f"to{node}").get()
            simgrid.this_actor.sleep_for(solved.travel_ms[parents[node]][node] / 1e3)
        arrivals[node] = simgrid.Engine.clock * 1e3
        simgrid.this_actor.sleep_for(solved.case.hop_ms / 1e3)
        for child in children[node]:
            simgrid.Mailbox.by_name(f"to{child}").put("message", solved.case.message_kb * 1000)

    for node in [0, *fed]:
        simgrid.Actor.create(f"node{node}", hosts[node], forward, node)
    engine.run()
    return arrivals


def check(sim: Path, case: Case) -> None:
    solved = solve(sim, case)
    theirs = arrivals_ms(solved)
    ours = {node: ms for node, ms in enumerate(solved.answer["delays_ms"]) if ms is not None}
    if ours.keys() != theirs.keys() or len(ours) < NODES - case.relays:
        sys.exit(f"{case}: sim reaches {len(ours)} nodes, and SimGrid {len(theirs)}")
    worst_ms, node = max((abs(ours[node] - theirs[node]), node) for node in ours)
    if worst_ms > TOLERANCE_MS:
        sys.exit(f"{case}: node {node} has {ours[node]} ms, and {theirs[node]} ms in SimGrid")
    print(f"SimGrid agrees on {len(ours)} arrivals to {worst_ms * 1e6:.1f} ns", flush=True)


def main() -> None:
    for case in CASES:
        # A process can have only one engine.
        process = multiprocessing.Process(target=check, args=(Path(sys.argv[1]).resolve(), case))
        process.start()
        process.join()
        if process.exitcode != 0:
            sys.exit(f"the check of seed {case.seed} failed")


if __name__ == "__main__":
    main()
