"""A whole application: the commands of a social site, against the server's whole CPU time.

One client sends a command at a time, so each costs the server its system calls too.
"""

import argparse
import os
from collections import defaultdict
from contextlib import ExitStack
from random import Random

from client import Client
from launch import Command, encode, launch

from benches.server.race import ROUNDS, Times, micros, ratio, save
from benches.tables import table

COMMANDS_A_ROUND = 5000
LIMITS = [512, 4096, 65_536]

# For each kind of set: how many there are, and the members of the first. The k-th has 1/k as many,
# or ten at least, and is chosen about 1/k as often.
KINDS = {"followers": (5000, 100_000), "friends": (5000, 5000), "tag": (500, 30_000)}
USERS, POSTS = 1_000_000, 1_000_000

# The shares of each mix, in hundredths. A feed is a stored result and a SORT of it.
SINGLES = {"SISMEMBER": 48, "SADD": 16, "SREM": 12, "SCARD": 12}
MIXES = {
    "with feeds": SINGLES | {"SINTER": 5, "SINTERCARD": 5, "SUNIONSTORE": 1, "SINTERSTORE": 1},
    "no algebra": SINGLES,
}


class Site:
    def __init__(self) -> None:
        self.random, self.sets = Random(1), dict[str, list[int]]()
        # People's friends come from a smaller circle than their followers, so they share some.
        pools = {"followers": USERS, "friends": 20_000, "tag": POSTS}
        for kind, (count, largest) in KINDS.items():
            ids = range(10**8, 10**8 + pools[kind])
            for k in range(1, count + 1):
                self.sets[f"{kind}:{k}"] = self.random.sample(ids, max(largest // k, 10))

    def load(self) -> list[Command]:
        """In ascending order and in parts, as a stock server needs at a high limit."""
        ordered = {key: sorted(members) for key, members in self.sets.items()}
        return [
            ["SADD", key, *members[at : at + 500]]
            for key, members in ordered.items()
            for at in range(0, len(members), 500)
        ]

    def key(self, kind: str) -> str:
        return f"{kind}:{int((KINDS[kind][0] + 1) ** self.random.random())}"

    def commands(self, name: str) -> list[Command]:
        if name.endswith("STORE"):
            feed = f"feed:{self.random.randrange(100)}"
            tags = [self.key("tag") for _ in range(3 if name == "SUNIONSTORE" else 2)]
            return [[name, feed, *tags], ["SORT", feed, "DESC", "LIMIT", 0, 20]]
        if name.startswith("SINTER"):
            count = [2] if name == "SINTERCARD" else []
            return [[name, *count, self.key("friends"), self.key("friends")]]
        key = self.key("followers")
        members, user = self.sets[key], 10**8 + self.random.randrange(USERS)
        if name == "SADD":
            members.append(user)
        elif members and (name == "SREM" or self.random.random() < 0.5):
            at = self.random.randrange(len(members))
            user = members.pop(at) if name == "SREM" else members[at]
        return [[name, key] if name == "SCARD" else [name, key, user]]

    def script(self, shares: dict[str, int]) -> list[Command]:
        names = self.random.choices(list(shares), list(shares.values()), k=COMMANDS_A_ROUND)
        return [command for name in names for command in self.commands(name)]


def cpu_seconds(client: Client) -> float:
    info = client.info("cpu")
    return float(info["used_cpu_sys"]) + float(info["used_cpu_user"])


def play(client: Client, script: list[Command]) -> tuple[float, list[object]]:
    """The server's CPU time a command in microseconds, and the replies."""
    requests, replies = [encode([command]) for command in script], list[object]()
    before = cpu_seconds(client)
    for command, request in zip(script, requests, strict=True):
        client.socket.sendall(request)
        kind, reply = client.read()
        assert kind != "-", reply
        replies.append(sorted(reply) if command[0] == "SINTER" else reply)
    return (cpu_seconds(client) - before) * 1e6 / len(script), replies


def application(args: argparse.Namespace) -> None:
    programs = {"stock": (args.stock, 512)} | {f"ours at {n}": (args.ours, n) for n in LIMITS}
    programs[f"stock at {LIMITS[-1]}"] = (args.stock, LIMITS[-1])
    cores = {"client on the server's core": max(args.cpus)}
    if len(args.cpus) > 1:
        cores["client on another core"] = min(args.cpus)
    runs: dict[str, dict[str, Times]] = defaultdict(lambda: defaultdict(list))
    memory = dict[str, str]()
    for _ in range(args.processes):
        site, clients = Site(), dict[str, Client]()
        with ExitStack() as stack:
            load = site.load()
            for name, (program, limit) in programs.items():
                server = stack.enter_context(launch(program, "--set-max-intset-entries", limit))
                os.sched_setaffinity(server.process.pid, {max(args.cpus)})
                clients[name] = Client(server, *load)
            for turn in range(ROUNDS):
                for mix, shares in MIXES.items():
                    for place, core in cores.items():
                        os.sched_setaffinity(0, {core})
                        script, names = site.script(shares), list(clients)
                        results = {n: play(clients[n], script) for n in names[turn:] + names[:turn]}
                        stock, expected = results.pop("stock")
                        for name in names[1:]:
                            assert results[name][1] == expected, f"the replies of {name} differ"
                            runs[f"{mix}, {place}"][name].append((stock, results[name][0]))
            memory = {n: each.info("memory")["used_memory_human"] for n, each in clients.items()}
    os.sched_setaffinity(0, {min(args.cpus)})
    rows = []
    for label, columns in runs.items():
        save(args, f"application {label}", columns)
        cells = [f"{ratio(times)} ({micros(times)[1]})" for times in columns.values()]
        rows.append([label, micros(columns["ours at 512"])[0], *cells])
    title = "a whole application (µs of CPU a command)"
    print(table([title, *programs], [*rows, ["memory at the end", *memory.values()]]), flush=True)
