"""Commands that could stall at the highest limit that we advise, against stock at its default."""

import argparse
import socket
from dataclasses import replace

from launch import Command, launch

from benches.server.costs import restores
from benches.server.limits import whole_scan
from benches.server.race import ROUNDS, Times, ask, both, micros_a_call, race, request, send, show
from benches.server.work import Data, Job, Pool

LIMIT, MEMBERS = 65_536, 60_000


def until_resizing(args: argparse.Namespace, key: str, pool: Pool) -> list[Command]:
    """Commands that leave a hash table of more than MEMBERS members at the start of a resize."""
    load: list[Command] = [["SADD", key, "text", *pool[:MEMBERS]], ["SREM", key, "text"]]
    with launch(args.stock) as server, server.connect() as connection:
        send(connection, request(load))
        for at in range(MEMBERS, len(pool), 50):
            load.append(["SADD", key, *pool[at : at + 50]])
            send(connection, request(load[-1:]))
            if "rehashing target" in ask(connection, "DEBUG", "HTSTATS-KEY", key):
                return load
    raise AssertionError("the table was never seen to resize")


def stores(args: argparse.Namespace) -> list[Job]:
    """The source `a` is a hash table, as a set is until a server with the new limit reloads it."""
    data = Data(2 * MEMBERS, 1, "64-bit")
    pool, strings = data.pools[0], [f"user{i}" for i in range(4 * MEMBERS)]
    table: list[Command] = [["FLUSHALL"], *data.not_intset("a", pool[:MEMBERS])]

    def job(label: str, load: list[Command]) -> Job:
        return Job(label, load, [[label.split()[0], "out", "a", "b"]], changes=True)

    def mixed(integers: Pool) -> list[Command]:
        return [["FLUSHALL"], ["SADD", "a", *strings[:MEMBERS], *pool[:MEMBERS]], integers]

    return [
        job("SINTERSTORE during a resize", table + until_resizing(args, "b", pool)),
        job("SDIFFSTORE during a resize", table + until_resizing(args, "b", pool[MEMBERS:])),
        job("SUNIONSTORE with four times as many strings", [*table, ["SADD", "b", *strings]]),
        job("SINTERSTORE of a set that is half strings", mixed(["SADD", "b", *pool[:130_000]])),
    ]


def pops() -> list[Job]:
    data = Data(MEMBERS, 2, "64-bit")
    data.load = data.load[:1] + data.load[1::2]

    def job(count: int, each: int) -> Job:
        label = f"SPOP of {count:,}"
        return data.job(label, each, lambda i: [f"a{i}", count], changes=True, random=True)

    return [job(2, 200), job(10, 100), job(3000, 2), job(55_000, 1), job(MEMBERS, 1)]


def scan_micros(connection: socket.socket, count: int | None, members: set[str]) -> float:
    ask(connection, "CONFIG", "RESETSTAT")
    calls, found = whole_scan(connection, "a0", count)
    assert found == members
    # In a pipeline the server's caches stay warm, which favours stock's many short calls.
    ask(connection, "CONFIG", "RESETSTAT")
    for at in range(0, len(calls), 100):
        send(connection, request(calls[at : at + 100]))
    return micros_a_call(connection, "SSCAN") * len(calls)


def whole_scans(args: argparse.Namespace) -> dict[str, Times]:
    data, runs = Data(MEMBERS, 1, "64-bit"), dict[str, Times]()
    members = set(map(str, data.pools[0][:MEMBERS]))
    with (
        both(args, LIMIT, INTSET_SSCAN="paged") as servers,
        servers[0].connect() as a,
        servers[1].connect() as b,
    ):
        for connection in (a, b):
            send(connection, request(data.load))
        for count in (None, 10, 100, 1000):
            times = runs[f"a whole paged scan, COUNT {count or 'not given'}"] = Times()
            for turn in [1, -1] * ROUNDS:
                stock, ours = [scan_micros(each, count, members) for each in (a, b)[::turn]][::turn]
                times.append((stock, ours))
    return runs


def going_back(args: argparse.Namespace) -> dict[str, Times]:
    """The second server is stock too, with the high limit still set."""
    data = Data(MEMBERS // 2, 1, "64-bit", "ab")
    jobs = [job for job in data.algebra(1, []) if job.label.endswith("STORE")]
    stock_twice = argparse.Namespace(**vars(args) | {"ours": args.stock})
    return race(stock_twice, [replace(job, label=f"{job.label}, stock") for job in jobs], LIMIT)


def stalls(args: argparse.Namespace) -> None:
    jobs = [*stores(args), *pops(), restores(args, MEMBERS, "64-bit", sets=1)]
    runs = race(args, jobs, LIMIT) | whole_scans(args) | going_back(args)
    show(args, f"{MEMBERS:,} 64-bit members, ours with a limit of {LIMIT}", runs)
