"""Time per command in two servers, stock and with libintset, on 500-member sets.

Usage: server.py STOCK OURS. Server-side time is INFO commandstats's; end-to-end time is this
client's, pipelined over a Unix socket. Each figure is the median over alternating runs, with new
server processes for each few, since a process's memory layout shifts its times too.
"""

import os
import random
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from report import table

SETS, MEMBERS, PROCESSES, ROUNDS = 240, 500, 8, 5
END = b"$7\r\nthe end\r\n"
Command = list[object]


def encode(commands: list[Command]) -> bytes:
    def one(words: Command) -> str:
        return f"*{len(words)}\r\n" + "".join(f"${len(str(w))}\r\n{w}\r\n" for w in words)

    return ("".join(map(one, commands)) + one(["ECHO", "the end"])).encode()


def send(connection: socket.socket, request: bytes) -> bytes:
    connection.sendall(request)
    replies = bytearray()
    while not replies.endswith(END):
        if not (received := connection.recv(1 << 20)):
            raise ConnectionError("the server ended")
        replies += received
    return bytes(replies)


@contextmanager
def server(binary: Path) -> Iterator[socket.socket]:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(binary), "--port", "0", "--unixsocket", "socket", "--save", ""]
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        # Both servers get the same CPU, as the CPUs of a shared machine differ in speed.
        os.sched_setaffinity(process.pid, {max(os.sched_getaffinity(0))})
        try:
            with socket.socket(socket.AF_UNIX) as connection:
                while connection.connect_ex(f"{folder}/socket") != 0:
                    if process.poll() is not None:
                        sys.exit(f"{binary} did not start")
                    time.sleep(0.02)
                yield connection
        finally:
            process.kill()
            process.wait()


def workload() -> tuple[bytes, dict[str, tuple[int, bytes]]]:
    """Sets of each width, in pairs that share half their members, and the commands to time."""
    random.seed(1)
    pools = [
        [v - 2**15 for v in random.sample(range(2**16), MEMBERS * 3 // 2)] for _ in range(SETS)
    ]
    pools = [[value << (0, 15, 47)[i % 3] for value in pool] for i, pool in enumerate(pools)]
    load: list[Command] = [["FLUSHALL"]]
    for i, pool in enumerate(pools):
        load += [["SADD", f"a{i}", *pool[:MEMBERS]], ["SADD", f"b{i}", *pool[-MEMBERS:]]]

    # Ten changes a set keep it near 500 members, and within the limit of 512.
    makers: dict[str, tuple[int, Callable[[int], Command]]] = {
        "SINTERCARD": (8, lambda i: [2, f"a{i}", f"b{i}"]),
        "SINTERSTORE": (4, lambda i: ["out", f"a{i}", f"b{i}"]),
        "SADD": (10, lambda i: [f"a{i}", random.choice(pools[i][MEMBERS:])]),
        "SREM": (10, lambda i: [f"a{i}", random.choice(pools[i][:MEMBERS])]),
        "SISMEMBER": (100, lambda i: [f"a{i}", random.choice(pools[i][-MEMBERS:])]),
        "SMISMEMBER": (20, lambda i: [f"a{i}", *random.sample(pools[i][-MEMBERS:], 20)]),
        "SMEMBERS": (4, lambda i: [f"a{i}"]),
        "SDIFF": (2, lambda i: [f"a{i}", f"b{i}"]),
        "SUNION": (1, lambda i: [f"a{i}", f"b{i}"]),
        "SPOP": (20, lambda i: [f"a{i}"]),
    }
    scripts = {}
    for name, (each, make) in makers.items():
        order = random.sample(list(range(SETS)) * each, SETS * each)
        scripts[name] = len(order), encode([[name, *make(i)] for i in order])
    return encode(load), scripts


def measure(
    connection: socket.socket, name: str, load: bytes, script: bytes
) -> tuple[float, float, bytes]:
    """Server-side and end-to-end microseconds, and the replies."""
    send(connection, load)
    send(connection, encode([["CONFIG", "RESETSTAT"]]))
    start = time.perf_counter()
    replies = send(connection, script)
    elapsed = (time.perf_counter() - start) * 1e6
    stats = send(connection, encode([["INFO", "commandstats"]])).decode()
    match = re.search(rf"cmdstat_{name.lower()}:calls=\d+,usec=(\d+).*failed_calls=0", stats)
    assert match, stats
    return float(match[1]), elapsed, replies


def main() -> None:
    if len(sys.argv) != 3 or not all(Path(path).is_file() for path in sys.argv[1:]):
        sys.exit(__doc__)
    load, scripts = workload()
    runs: dict[str, list[list[tuple[float, float]]]] = defaultdict(list)
    for _ in range(PROCESSES):
        with (
            server(Path(sys.argv[1]).resolve()) as stock,
            server(Path(sys.argv[2]).resolve()) as ours,
        ):
            for name, (_, script) in list(scripts.items()) * ROUNDS:
                turn = 1 if len(runs[name]) % 2 else -1
                pair = [measure(each, name, load, script) for each in [stock, ours][::turn]][::turn]
                # A union comes in hash order, and a pop is random.
                answers = [sorted(r.split()) if name == "SUNION" else r for _, _, r in pair]
                assert name == "SPOP" or answers[0] == answers[1], f"{name} differs"
                runs[name].append([(inside, outside) for inside, outside, _ in pair])
    rows = []
    for name, pairs in runs.items():
        micros = [
            statistics.median(pair[side][0] for pair in pairs) / scripts[name][0] for side in (0, 1)
        ]
        low, middle, high = statistics.quantiles(stock[0] / ours[0] for stock, ours in pairs)
        overall = statistics.median(stock[1] / ours[1] for stock, ours in pairs)
        ratios = [f"{middle:.2f}×", f"{low:.2f} to {high:.2f}", f"{overall:.2f}×"]
        rows.append([name, *(f"{each:.2f}" for each in micros), *ratios])
    print(
        table(["command", "stock, µs", "ours, µs", "server-side", "quartiles", "end to end"], rows)
    )


if __name__ == "__main__":
    main()
