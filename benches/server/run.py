"""The tables of `make bench-server`: time per command in a stock server and in ours."""

import argparse
import os
import subprocess

from launch import Command, Server, launch, stock_and_ours

from benches.server.application import application
from benches.server.costs import costs
from benches.server.limits import limits
from benches.server.race import Times, ask, both, race, ratio, request, save, send, show, speedup
from benches.server.sorts import sorts
from benches.server.spread import spread
from benches.server.stalls import stalls
from benches.server.work import Data, Job
from benches.tables import cpu_name, table

# The docs' middle limit, and the ratio below which the sweep names a command.
RAISED, SLOWER = 4096, 0.9


def counters(args: argparse.Namespace) -> list[str]:
    with launch(args.stock) as server, server.connect() as connection:
        names = ["SINTERCARD", "SUNIONCARD", "SDIFFCARD"]
        return [n for n in names if n.lower() in ask(connection, "COMMAND", "INFO", n)]


def medium(args: argparse.Namespace) -> None:
    data = Data(500, 240)
    jobs = data.algebra(2, counters(args)) + data.many(4, 100) + data.singles(10)
    jobs += [
        data.job(
            "SADD of 100, past the limit",
            1,
            lambda i: [f"a{i}", *data.values(i, 100)],
            changes=True,
        )
    ]
    show(args, "500 members", race(args, jobs))


def small(args: argparse.Namespace) -> None:
    data = Data(20, 3000)
    show(args, "20 members", race(args, data.algebra(2, counters(args)) + data.many(2, 20)))


def large(args: argparse.Namespace) -> None:
    jobs = Data(4000, 32, "32-bit").algebra(1, counters(args))
    show(args, f"4,000 members, ours with a limit of {RAISED}", race(args, jobs, RAISED))
    runs = race(args, jobs, RAISED, stock_limit=RAISED)
    show(args, f"4,000 members, both with a limit of {RAISED}", runs)


def encodings(args: argparse.Namespace) -> None:
    """`a` and `b` say which sets are kept from being intsets."""
    cases = [
        ("an intset and a hash table of 400", Data(400, 200, "32-bit", "b"), 512),
        ("an intset and a hash table of 7,000", Data(7000, 12, "32-bit", "b"), 8192),
        ("two hash tables of 7,000", Data(7000, 12, "32-bit", "ab"), 8192),
        ("the same with a string in each", Data(7000, 12, "32-bit", "ab", string=True), 8192),
        ("two hash tables of 100,000", Data(100_000, 2, "32-bit"), 512),
    ]
    for title, data, limit in cases:
        jobs = data.algebra(1, counters(args), one_set=False)
        show(args, f"{title}, limit {limit}", race(args, jobs, limit))

    packs = Data(400, 240, "32-bit")
    packs.load += [c for i in range(240) for c in packs.not_intset(f"p{i}", packs.values(i, 20))]
    jobs = [packs.job("SDIFF less a listpack of 20", 2, lambda i: [f"a{i}", f"p{i}"])]
    jobs += [packs.job("SDIFFSTORE less the same", 2, lambda i: ["out", f"a{i}", f"p{i}"])]
    few = Data(100, 240, "32-bit")
    shared = [value for pool in few.pools for value in pool[:50]]
    few.load += [["SADD", "all", *shared, *range(0, 7 * 188_000, 7)]]
    label = "of 100 and a hash table of 200,000"
    jobs += [few.job(f"SINTERCARD {label}", 2, lambda i: [2, f"a{i}", "all"])]
    jobs += [few.job(f"SDIFF {label}", 2, lambda i: [f"a{i}", "all"])]
    # The largest second table that is still read, and the smallest in which members are looked up.
    tables = Data(5000, 12, "32-bit")
    for size in [7400, 7600]:
        tables.load += [["SADD", f"{size}.{i}", *p[:size]] for i, p in enumerate(tables.pools)]
    label = "of a table of 5,000 and one around it of"
    jobs += [
        tables.job(f"SINTERCARD {label} 7,400", 1, lambda i: [2, f"a{i}", f"7400.{i}"]),
        tables.job(f"SDIFF {label} 7,600", 1, lambda i: [f"a{i}", f"7600.{i}"]),
    ]
    show(args, "sets of unequal sizes", race(args, jobs))


def scans(args: argparse.Namespace) -> None:
    data = Data(400, 240)
    jobs = [data.job("SSCAN", 2, lambda i: [f"a{i}", 0])]
    jobs += [data.job("SSCAN with MATCH", 2, lambda i: [f"a{i}", 0, "MATCH", "1*"])]
    show(args, "400 members", race(args, jobs))


def shortcuts(args: argparse.Namespace) -> None:
    """Where the host has little to do."""
    data, ten = Data(500, 240), Data(500, 24)
    for i, pool in enumerate(ten.pools):
        ten.load += [["SADD", f"c{i}.{n}", *pool[n : n + 500]] for n in range(10)]
    tables = Data(7000, 12, "32-bit", "ab")
    jobs = [
        data.job("SDIFF a b a, 500 members", 20, lambda i: [f"a{i}", f"b{i}", f"a{i}"]),
        data.job("SINTERCARD of two, LIMIT 1", 20, lambda i: [2, f"a{i}", f"b{i}", "LIMIT", 1]),
        ten.job(
            "SINTERCARD of ten, LIMIT 1",
            100,
            lambda i: [10, *(f"c{i}.{n}" for n in range(10)), "LIMIT", 1],
        ),
        tables.job("SINTER of tables and a missing key", 400, lambda i: [f"a{i}", f"b{i}", "none"]),
        tables.job(
            "SINTERCARD of tables, LIMIT 9", 90, lambda i: [2, f"a{i}", f"b{i}", "LIMIT", 9]
        ),
    ]
    show(args, "little work", race(args, jobs))

    big = Data(8000, 12, "32-bit")
    jobs = [
        big.job("SDIFF a b a, 8,000 members", 400, lambda i: [f"a{i}", f"b{i}", f"a{i}"]),
        big.job(
            "SADD of 8,000 integers and a string",
            1,
            lambda i: [f"c{i}", *big.values(i, 8000), "text"],
            changes=True,
        ),
        big.job(
            "SREM of the same", 1, lambda i: [f"a{i}", *big.values(i, 8000), "text"], changes=True
        ),
    ]
    show(args, "ours with a limit of 8192", race(args, jobs, 8192))


def unchanged(args: argparse.Namespace) -> None:
    """Writes that change nothing, and a difference that leaves nothing."""
    data, jobs = Data(50, 1000), list[Job]()

    def write(label: str, count: int, part: slice) -> Job:
        return data.job(
            f"{label}, sets of 50",
            5,
            lambda i: [f"a{i}", *data.random.sample(data.pools[i][part], count)],
        )

    for count in (4, 8, 20):
        jobs += [write(f"SADD of {count} present members", count, slice(50))]
        jobs += [write(f"SREM of {count} absent members", count, slice(50, None))]
    tables = Data(100_000, 1, "32-bit")
    tables.load = [["FLUSHALL"], ["SADD", "a", *tables.pools[0][:20_000]]]
    tables.load += [["SADD", "all", *tables.pools[0]]]
    jobs += [tables.job("SDIFF of 20,000 less a superset of 200,000", 4, lambda _: ["a", "all"])]
    show(args, "nothing changes or remains", race(args, jobs))


def sweep(args: argparse.Namespace) -> None:
    """Every set command on each kind of set. Only those that are slower are shown."""
    kinds = [
        ("20 integers", Data(20, 1000), 512),
        ("400 integers", Data(400, 100), 512),
        ("hash tables of 2,000 integers", Data(2000, 16, "32-bit"), 512),
        (f"4,000 integers, limit {RAISED}", Data(4000, 8, "32-bit"), RAISED),
        ("20 strings", Data(20, 1000, "strings"), 512),
        ("400 strings", Data(400, 100, "strings"), 512),
    ]
    slower, rows = dict[str, Times](), 0
    for kind, data, limit in kinds:
        calls = 2000 // len(data.pools)
        jobs: list[Job] = data.algebra(1, counters(args)) + data.many(calls, 10)
        jobs += data.singles(min(calls, max(data.members // 50, 2))) + data.others(calls)
        runs = race(args, jobs, limit)
        save(args, kind, runs)
        slower |= {f"{label}: {kind}": t for label, t in runs.items() if speedup(t) < SLOWER}
        rows += len(runs)
    show(args, f"under {SLOWER}×: {len(slower)} of {rows}", slower)


def client(args: argparse.Namespace) -> None:
    """End to end, with the benchmark client that was built beside the stock server."""
    programs = [args.stock.path.with_name(f"{name}-benchmark") for name in ("redis", "valkey")]
    if not (program := next((path for path in programs if path.is_file()), None)):
        print(f"SKIPPED end to end: there is no {programs[0]}\n")
        return
    # The client draws each key by itself, so all the sets are halves of one pool.
    data, rows, keys = Data(500, 1, "32-bit"), [], ["a__rand_int__", "a__rand_int__"]
    pool = data.pools[0]
    load: list[Command] = [["SADD", f"a{i:012}", *data.values(0, 500)] for i in range(240)]
    commands = [["SINTERCARD", "2", *keys], ["SINTERSTORE", "out", *keys], ["SINTER", *keys]]
    commands += [["SUNION", *keys], ["SMEMBERS", keys[0]]]
    commands += [["SMISMEMBER", keys[0], *map(str, pool[:100])]]

    def seconds(server: Server, command: list[str], depth: int) -> float:
        count = 40_000 if command[0] in ("SINTERCARD", "SINTERSTORE", "SMISMEMBER") else 6400
        options = ["-s", server.folder / "socket", "-c", 4, "-P", depth, "-n", count, "-r", 240]
        text = subprocess.check_output([program, *map(str, options), "--csv", *command], text=True)
        return 1 / float(text.splitlines()[-1].split('","')[1])

    def turns(servers: list[Server], command: list[str], depth: int) -> Times:
        times = []
        for turn in [1, -1] * 3:
            stock, ours = [seconds(server, command, depth) for server in servers[::turn]][::turn]
            times.append((stock, ours))
        return times

    with both(args) as servers:
        for server in servers:
            with server.connect() as connection:
                send(connection, request(load))
        for command in commands:
            rows.append([command[0], *(ratio(turns(servers, command, n)) for n in (1, 16))])
    print(table(["end to end, 500 members", "one at a time", "16 in a pipeline"], rows))


def main() -> None:
    each_suite = [application, medium, small, large, encodings, scans, sorts, shortcuts]
    each_suite += [unchanged, limits, costs, stalls, spread, sweep, client]
    suites = {each.__name__: each for each in each_suite}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stock")
    parser.add_argument("ours")
    parser.add_argument("--suites", nargs="+", choices=suites, default=list(suites))
    parser.add_argument("--processes", type=int, choices=range(1, 33), default=3, metavar="1..32")
    parser.add_argument("--save", type=argparse.FileType("w"), default=os.devnull)
    args = parser.parse_args()
    args.stock, args.ours = stock_and_ours(args.stock, args.ours)
    args.cpus = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(args.cpus)})
    print(f"{cpu_name()}. Ratios are the stock server's time over ours.\n")
    for name in args.suites:
        suites[name](args)


if __name__ == "__main__":
    main()
