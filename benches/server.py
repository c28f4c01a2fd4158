"""Time per command in two servers: stock, and with libintset.

Server-side time is INFO commandstats's. Each figure is the median over alternating runs, with new
server processes for each few, since a process's memory layout shifts its times too.
"""

import argparse
import os
import re
import shutil
import socket
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from launch import Command, Server, encode, launch, stock_and_ours
from report import cpu_name, number, table
from server_work import Data, Job

END = b"$7\r\nthe end\r\n"
ROUNDS = 5
LIMITS = [512, 2048, 8192, 16_384, 65_536]
Times = list[tuple[float, float]]


def request(commands: list[Command]) -> bytes:
    return encode([*commands, ["ECHO", "the end"]])


def send(connection: socket.socket, data: bytes) -> bytes:
    connection.sendall(data)
    replies = bytearray()
    while not replies.endswith(END):
        if not (received := connection.recv(1 << 20)):
            raise ConnectionError("the server ended")
        replies += received
    return bytes(replies)


def ask(connection: socket.socket, *command: object) -> str:
    return send(connection, request([list(command)])).decode()


@contextmanager
def both(args: argparse.Namespace, limit: int = 512) -> Iterator[list[Server]]:
    """The stock server keeps the default limit."""
    with ExitStack() as stack:
        servers = [
            stack.enter_context(launch(binary, "--set-max-intset-entries", entries))
            for binary, entries in [(args.stock, 512), (args.ours, limit)]
        ]
        # Both get the same CPU, as the CPUs of a shared machine differ in speed.
        for server in servers:
            os.sched_setaffinity(server.process.pid, {max(args.cpus)})
        yield servers


def measure(connection: socket.socket, job: Job, script: bytes) -> tuple[float, object]:
    """Microseconds a command, and what can be compared of the replies."""
    ask(connection, "CONFIG", "RESETSTAT")
    lines = send(connection, script).split()
    stats, name = ask(connection, "INFO", "commandstats"), str(job.commands[0][0]).lower()
    match = re.search(rf"cmdstat_{name}:calls=\d+,usec=(\d+).*failed_calls=0", stats)
    assert match, stats
    # The sum does not depend on hash order.
    answers = len(lines) if job.random else sum(map(hash, lines))
    return int(match[1]) / len(job.commands), answers


def race(args: argparse.Namespace, jobs: list[Job], limit: int = 512) -> dict[str, Times]:
    loads = {id(job.load): request(job.load) for job in jobs}
    scripts = [request(job.commands) for job in jobs]
    runs: dict[str, Times] = defaultdict(list)
    for _ in range(args.processes):
        with both(args, limit) as servers, servers[0].connect() as a, servers[1].connect() as b:
            loaded = None
            for job, script in zip(jobs, scripts, strict=True):
                for _ in range(ROUNDS):
                    turn, results = 1 if len(runs[job.label]) % 2 else -1, []
                    for connection in [a, b][::turn]:
                        if loaded is not job.load:
                            send(connection, loads[id(job.load)])
                        results.append(measure(connection, job, script))
                    loaded = None if job.changes else job.load
                    (stock, expected), (ours, answers) = results[::turn]
                    assert answers == expected, f"{job.label} differs"
                    runs[job.label].append((stock, ours))
    return runs


def ratio(times: Times) -> str:
    return f"{number(statistics.median(stock / ours for stock, ours in times))}×"


def show(title: str, runs: dict[str, Times]) -> None:
    rows = []
    for label, times in runs.items():
        micros = [number(statistics.median(side)) for side in zip(*times, strict=True)]
        low, _, high = statistics.quantiles(stock / ours for stock, ours in times)
        rows.append([label, *micros, ratio(times), f"{number(low)} to {number(high)}"])
    print(table([title, "stock, µs", "ours, µs", "ratio", "quartiles"], rows), flush=True)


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
    show("500 members", race(args, jobs))


def small(args: argparse.Namespace) -> None:
    data = Data(20, 3000)
    show("20 members", race(args, data.algebra(2, counters(args)) + data.many(2, 20)))


def strings(args: argparse.Namespace) -> None:
    """Commands that go back to the host."""
    data = Data(20, 3000, "strings")
    jobs = data.algebra(1, counters(args)) + data.many(2, 20) + data.singles(2)
    show("20 strings", race(args, jobs))


def large(args: argparse.Namespace) -> None:
    data = Data(10_000, 12, "32-bit")
    jobs = data.algebra(1, counters(args))
    show("10,000 members, ours with a limit of 16,384", race(args, jobs, 16_384))


def costs(args: argparse.Namespace, data: Data, limit: int) -> list[str]:
    """Bytes a member, and the time to load an RDB file that the stock server wrote."""
    with both(args, limit) as servers, servers[0].connect() as a, servers[1].connect() as b:
        sizes, times = [], []
        for connection in (a, b):
            send(connection, request(data.load))
            used = [
                ask(connection, "MEMORY", "USAGE", key, "SAMPLES", 0)
                for _, key, *_ in data.load[1:]
            ]
            sizes.append(statistics.mean(int(text.split()[0][1:]) for text in used) / data.members)
        ask(a, "SAVE")
        shutil.copy(servers[0].folder / "dump.rdb", servers[1].folder)
        for _ in range(ROUNDS):
            pair = []
            for connection in (a, b):
                ask(connection, "FLUSHALL")
                start = time.perf_counter()
                assert ask(connection, "DEBUG", "RELOAD", "NOSAVE").startswith("+OK")
                pair.append(time.perf_counter() - start)
            times.append((pair[0], pair[1]))
        assert ask(a, "DEBUG", "DIGEST") == ask(b, "DEBUG", "DIGEST")
        assert "intset" in ask(b, "OBJECT", "ENCODING", "a0")
    return [f"{sizes[0]:.1f} / {sizes[1]:.1f}", ratio(times)]


def limits(args: argparse.Namespace) -> None:
    rows, labels = [], list[str]()
    for limit in LIMITS:
        data = Data(limit * 125 // 128, 2**17 // limit, "32-bit")
        jobs = [data.job("SINTERCARD", 2, lambda i: [2, f"a{i}", f"b{i}"])]
        runs = race(args, jobs + data.singles(limit // 64), limit)
        adds = [number(statistics.median(side)) for side in zip(*runs["SADD of 1"], strict=True)]
        labels = list(runs)
        rows.append(
            [f"{limit:,}", *costs(args, data, limit), *map(ratio, runs.values()), " / ".join(adds)]
        )
    head = ["limit", "bytes a member, stock / ours", "first load", *labels, "SADD of 1, µs"]
    print(table(head, rows), flush=True)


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
    suites = {each.__name__: each for each in [medium, small, strings, large, limits, client]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stock")
    parser.add_argument("ours")
    parser.add_argument("--suites", nargs="+", choices=suites, default=list(suites))
    parser.add_argument("--processes", type=int, choices=range(1, 33), default=3, metavar="1..32")
    args = parser.parse_args()
    args.stock, args.ours = stock_and_ours(args.stock, args.ours)
    args.cpus = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(args.cpus)})
    print(f"{cpu_name()}. Ratios are the stock server's time over ours.\n")
    for name in args.suites:
        suites[name](args)


if __name__ == "__main__":
    main()
