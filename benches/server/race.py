"""Times commands in two servers: stock, and with libintset.

Server-side time is INFO commandstats's. Each figure is the median over alternating runs, with new
server processes for each few, since a process's memory layout shifts its times too.
"""

import argparse
import os
import re
import socket
import statistics
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from launch import Command, Server, encode, launch

from benches.server.work import Job
from benches.tables import number, table

END = b"$7\r\nthe end\r\n"
ROUNDS = 5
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
def both(
    args: argparse.Namespace, limit: int = 512, stock_limit: int = 512, **settings: str
) -> Iterator[list[Server]]:
    """The stock server and ours, each with its set-max-intset-entries."""
    programs = [(args.stock, stock_limit), (args.ours.using(**settings), limit)]
    with ExitStack() as stack:
        servers = [
            stack.enter_context(launch(program, "--set-max-intset-entries", entries))
            for program, entries in programs
        ]
        # Both get the same CPU, as the CPUs of a shared machine differ in speed.
        for server in servers:
            os.sched_setaffinity(server.process.pid, {max(args.cpus)})
        yield servers


def micros_a_call(connection: socket.socket, name: str) -> float:
    stats = ask(connection, "INFO", "commandstats")
    match = re.search(rf"cmdstat_{name.lower()}:calls=(\d+),usec=(\d+).*failed_calls=0", stats)
    assert match, stats
    return int(match[2]) / int(match[1])


def pipelines(job: Job) -> list[bytes]:
    depth = job.depth or len(job.commands)
    return [request(job.commands[at : at + depth]) for at in range(0, len(job.commands), depth)]


def measure(connection: socket.socket, job: Job, script: list[bytes]) -> tuple[float, object]:
    """Microseconds a command, and what can be compared of the replies."""
    ask(connection, "CONFIG", "RESETSTAT")
    lines = b"".join(send(connection, part) for part in script).split()
    # The sum does not depend on hash order.
    answers = len(lines) if job.random else lines if job.ordered else sum(map(hash, lines))
    return micros_a_call(connection, str(job.commands[0][0])), answers


def race(
    args: argparse.Namespace, jobs: list[Job], limit: int = 512, stock_limit: int = 512
) -> dict[str, Times]:
    loads = {id(job.load): request(job.load) for job in jobs}
    scripts = [pipelines(job) for job in jobs]
    runs: dict[str, Times] = defaultdict(list)
    for _ in range(args.processes):
        with (
            both(args, limit, stock_limit) as servers,
            servers[0].connect() as a,
            servers[1].connect() as b,
        ):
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


def speedup(times: Times) -> float:
    return statistics.median(stock / ours for stock, ours in times)


def ratio(times: Times) -> str:
    return f"{number(speedup(times))}×"


def micros(times: Times) -> list[str]:
    return [number(statistics.median(side)) for side in zip(*times, strict=True)]


def with_times(times: Times) -> str:
    return f"{ratio(times)} ({' / '.join(micros(times))})"


def save(args: argparse.Namespace, title: str, runs: dict[str, Times]) -> None:
    for label, times in runs.items():
        print(title, label, speedup(times), sep="\t", file=args.save, flush=True)


def show(args: argparse.Namespace, title: str, runs: dict[str, Times]) -> None:
    save(args, title, runs)
    rows = []
    for label, times in runs.items():
        low, _, high = statistics.quantiles(stock / ours for stock, ours in times)
        rows.append([label, *micros(times), ratio(times), f"{number(low)} to {number(high)}"])
    print(table([title, "stock, µs", "ours, µs", "ratio", "quartiles"], rows), flush=True)


def show_columns(title: str, columns: dict[int, dict[str, str]]) -> None:
    """A column for each limit. All have the same labels."""
    labels = next(iter(columns.values()))
    rows = [[label, *(column[label] for column in columns.values())] for label in labels]
    print(table([title, *map(str, columns)], rows), flush=True)
