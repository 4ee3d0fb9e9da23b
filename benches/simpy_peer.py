"""The same session as `sim` runs on `Plane` with exponential churn, in SimPy and NumPy.

It keeps the statistics that `sim` keeps, incrementally where it can, and prints them as JSON.
Degrees are 2 to 4, so there is always room, except while the whole tree is cut off.
"""

import argparse
import json
import math
import random
from collections.abc import Generator

import numpy as np
import simpy

SIDE_MS = 100.0
SOURCE_DEGREE = 4
CRASH_SHARE = 0.2
DETECTION_S = 3.0
RECONNECT_S = 0.2
BUFFER_S = 1.0

Process = Generator[simpy.Event, None, None]


class Session:
    def __init__(self, members: int, rate: float, seed: int) -> None:
        self.env = simpy.Environment()
        self.random = random.Random(seed)
        self.rate = rate
        self.mean_lifetime_s = members / rate
        size = members + 6 * math.isqrt(members) + 20
        self.x, self.y = np.zeros(size), np.zeros(size)
        self.offer = np.full(size, np.inf)  # a node's delay if it can take a child
        self.receiving_delay = np.zeros(size)
        self.vacant = list(range(size - 1, 0, -1))
        self.children: list[list[int]] = [[] for _ in range(size)]
        self.parent, self.free = [-1] * size, [0] * size
        self.depth, self.generation = [0] * size, [0] * size
        self.link, self.delay, self.direct = [0.0] * size, [0.0] * size, [1.0] * size
        self.receiving = [False] * size
        self.stopped_since: dict[int, float] = {}

        self.events = self.stoppages = self.stalls = 0
        self.stopped_s = self.last_s = self.max_delay = 0.0
        self.max_is_stale = False
        self.time_at_max: dict[float, float] = {}
        # Members, receiving members, and the sums of their delay, depth and stretch.
        self.gauges, self.areas = [0.0] * 5, [0.0] * 5

        self.place(0, SOURCE_DEGREE)
        self.receiving[0], self.offer[0] = True, 0.0
        for _ in range(members):
            self.env.process(self.member())
        self.env.process(self.arrivals())

    def place(self, node: int, slots: int) -> None:
        self.x[node] = self.random.uniform(0, SIDE_MS)
        self.y[node] = self.random.uniform(0, SIDE_MS)
        self.free[node] = slots
        self.direct[node] = math.hypot(self.x[node] - self.x[0], self.y[node] - self.y[0])

    def arrivals(self) -> Process:
        while True:
            yield self.env.timeout(self.random.expovariate(self.rate))
            self.events += 1
            self.env.process(self.member())

    def member(self) -> Process:
        self.advance()
        node = self.vacant.pop()
        self.place(node, self.random.randint(2, 4) - 1)
        self.gauges[0] += 1
        if not self.attach(node):
            self.env.process(self.orphans({node: self.generation[node]}, RECONNECT_S))
        yield self.env.timeout(self.random.expovariate(1 / self.mean_lifetime_s))
        self.advance()
        self.events += 1
        self.depart(node, self.random.random() < CRASH_SHARE)

    def orphans(self, generations: dict[int, int], wait_s: float) -> Process:
        yield self.env.timeout(wait_s)
        self.advance()
        due = [node for node, born in generations.items() if self.generation[node] == born]
        if len(due) > 1:
            due.sort(key=self.delay_below, reverse=True)
        for node in due:
            if not self.attach(node):
                self.env.process(self.orphans({node: generations[node]}, RECONNECT_S))

    def delay_below(self, root: int) -> float:
        return max(self.delay[node] for node in self.subtree(root)) - self.delay[root]

    def subtree(self, root: int) -> list[int]:
        nodes = [root]
        for node in nodes:
            nodes.extend(self.children[node])
        return nodes

    def tally(self, node: int, sign: int) -> None:
        gauges, delay = self.gauges, self.delay[node]
        gauges[1] += sign
        gauges[2] += sign * delay
        gauges[3] += sign * self.depth[node]
        gauges[4] += sign * delay / self.direct[node]

    def attach(self, root: int) -> bool:
        dx, dy = self.x - self.x[root], self.y - self.y[root]
        links = np.sqrt(dx * dx + dy * dy)
        parent = int((self.offer + links).argmin())
        if self.offer[parent] == np.inf:
            return False
        self.parent[root], self.link[root] = parent, float(links[parent])
        self.children[parent].append(root)
        self.free[parent] -= 1
        if self.free[parent] == 0:
            self.offer[parent] = np.inf
        for node in self.subtree(root):
            above = self.parent[node]
            delay = self.delay[node] = self.delay[above] + self.link[node]
            self.depth[node], self.receiving[node] = self.depth[above] + 1, True
            self.receiving_delay[node] = delay
            if self.free[node]:
                self.offer[node] = delay
            if delay > self.max_delay:
                self.max_delay, self.max_is_stale = delay, False
            self.tally(node, 1)
            self.end_stoppage(node)
        return True

    def depart(self, gone: int, crash: bool) -> None:
        self.end_stoppage(gone)
        if self.receiving[gone]:
            for node in self.subtree(gone):
                self.receiving[node] = False
                self.offer[node], self.receiving_delay[node] = np.inf, 0.0
                self.max_is_stale |= self.delay[node] == self.max_delay
                self.tally(node, -1)
                if node != gone:
                    self.stopped_since[node] = self.env.now
        parent = self.parent[gone]
        if parent >= 0:
            self.children[parent].remove(gone)
            self.free[parent] += 1
            if self.receiving[parent]:
                self.offer[parent] = self.delay[parent]
        for child in self.children[gone]:
            self.parent[child] = -1
        if self.children[gone]:
            generations = {child: self.generation[child] for child in self.children[gone]}
            self.env.process(self.orphans(generations, RECONNECT_S + DETECTION_S * crash))
        self.children[gone], self.parent[gone] = [], -1
        self.generation[gone] += 1
        self.gauges[0] -= 1
        self.vacant.append(gone)

    def end_stoppage(self, node: int) -> None:
        since = self.stopped_since.pop(node, None)
        if since is not None:
            length = self.env.now - since
            self.stoppages += 1
            self.stopped_s += length
            self.stalls += length > BUFFER_S

    def advance(self) -> None:
        span, self.last_s = self.env.now - self.last_s, self.env.now
        if self.max_is_stale:
            self.max_delay, self.max_is_stale = float(self.receiving_delay.max()), False
        self.time_at_max[self.max_delay] = self.time_at_max.get(self.max_delay, 0.0) + span
        for position, gauge in enumerate(self.gauges):
            self.areas[position] += gauge * span

    def run(self, duration_s: float) -> dict[str, float]:
        self.env.run(until=duration_s)
        self.advance()
        for node in list(self.stopped_since):
            self.end_stoppage(node)
        values, spans = np.array(sorted(self.time_at_max.items())).T
        members, receiving, delay, depth, stretch = self.areas
        return {
            "events": self.events,
            "members_mean": members / duration_s,
            "max_delay_ms.mean": float(values @ spans) / duration_s,
            "max_delay_ms.p95": float(values[np.searchsorted(spans.cumsum(), 0.95 * duration_s)]),
            "mean_delay_ms": delay / receiving,
            "depth.mean": depth / receiving,
            "stretch_mean": stretch / receiving,
            "stoppages.total": self.stoppages,
            "stoppages.seconds": self.stopped_s,
            "stoppages.stalls": self.stalls,
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("members", type=int)
    parser.add_argument("joins_per_second", type=float)
    parser.add_argument("duration_s", type=float)
    parser.add_argument("seed", type=int)
    arguments = parser.parse_args()
    session = Session(arguments.members, arguments.joins_per_second, arguments.seed)
    print(json.dumps(session.run(arguments.duration_s)))


if __name__ == "__main__":
    main()
