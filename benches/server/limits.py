"""What a higher set-max-intset-entries gains and costs, against a stock server at its default."""

import argparse
import shutil
import socket
import time

from launch import Command, Program, launch

from benches.server.race import (
    ROUNDS,
    Times,
    ask,
    both,
    micros_a_call,
    race,
    request,
    send,
    show_columns,
    with_times,
)
from benches.server.work import Data

LIMITS = [512, 2048, 4096, 8192, 65_536]


def bytes_a_member(program: Program, limit: int, data: Data) -> str:
    with launch(program, "--set-max-intset-entries", limit) as server, server.connect() as link:
        send(link, request(data.load[:2]))
        used = int(ask(link, "MEMORY", "USAGE", "a0", "SAMPLES", 0).split()[0][1:])
    return f"{used / data.members:.1f}"


def first_load(args: argparse.Namespace, data: Data, limit: int) -> str:
    """The time to load each set of an RDB file that the stock server wrote."""
    with both(args, limit) as servers, servers[0].connect() as a, servers[1].connect() as b:
        times = Times()
        send(a, request(data.load))
        ask(a, "SAVE")
        shutil.copy(servers[0].folder / "dump.rdb", servers[1].folder)
        for _ in range(ROUNDS):
            pair = []
            for connection in (a, b):
                ask(connection, "FLUSHALL")
                start = time.perf_counter()
                assert ask(connection, "DEBUG", "RELOAD", "NOSAVE").startswith("+OK")
                pair.append((time.perf_counter() - start) * 1e6 / (2 * len(data.pools)))
            times.append((pair[0], pair[1]))
        assert ask(a, "DEBUG", "DIGEST") == ask(b, "DEBUG", "DIGEST")
        assert "intset" in ask(b, "OBJECT", "ENCODING", "a0")
    return with_times(times)


def whole_scan(
    connection: socket.socket, key: str, count: int | None
) -> tuple[list[Command], set[str]]:
    """The calls of a scan, and the members that they return."""
    calls, members, cursor = list[Command](), set[str](), "0"
    while not calls or cursor != "0":
        calls.append(["SSCAN", key, cursor, *(["COUNT", count] if count else [])])
        # The lines are *2, the cursor's two, the page's length, two a member, and the end mark.
        lines = ask(connection, *calls[-1]).splitlines()
        cursor = lines[2]
        members.update(lines[5:-2:2])
    return calls, members


def paged(args: argparse.Namespace, data: Data, limit: int, count: int) -> str:
    """One call of SSCAN. Each server is sent the cursors that it gave."""
    with (
        both(args, limit, INTSET_SSCAN="paged") as servers,
        servers[0].connect() as a,
        servers[1].connect() as b,
    ):
        scripts, times = {}, Times()
        for connection in (a, b):
            send(connection, request(data.load))
            calls, members = whole_scan(connection, "a0", count)
            assert members == set(map(str, data.pools[0][: data.members]))
            scripts[connection] = request((calls * 500)[:500])
        for turn in [1, -1] * ROUNDS:
            for connection in (a, b)[::turn]:
                ask(connection, "CONFIG", "RESETSTAT")
                send(connection, scripts[connection])
            times.append((micros_a_call(a, "SSCAN"), micros_a_call(b, "SSCAN")))
    return with_times(times)


def at_limit(args: argparse.Namespace, limit: int) -> dict[str, str]:
    members, pairs = limit * 125 // 128, max(2**16 // limit, 2)
    data, wide = Data(members, pairs, "32-bit"), Data(members, pairs, "64-bit")
    jobs = [data.job("SINTERCARD", 2, lambda i: [2, f"a{i}", f"b{i}"]), *data.singles(limit // 64)]
    jobs += [data.job("SPOP of 10", 10, lambda i: [f"a{i}", 10], changes=True, random=True)]
    jobs += [data.job("SADD that converts", 1, lambda i: [f"a{i}", "text"], changes=True)]
    wide_add = wide.writes(1, limit // 64)[0]
    wide_add.label += ", 64-bit"
    halves = Data(members // 2, pairs, "32-bit")
    jobs += [
        wide_add,
        halves.job("SUNIONSTORE of two halves", 1, lambda i: ["out", f"a{i}", f"b{i}"]),
    ]
    runs = race(args, jobs, limit)
    return {
        "bytes a member, stock at 512": bytes_a_member(args.stock, 512, data),
        "bytes a member, stock at this limit": bytes_a_member(args.stock, limit, data),
        "bytes a member, ours": bytes_a_member(args.ours, limit, data),
        **{label: with_times(times) for label, times in runs.items()},
        "first load of a set": first_load(args, data, limit),
        "first load, 64-bit members": first_load(args, wide, limit),
        **{f"paged SSCAN, COUNT {n}": paged(args, data, limit, n) for n in (10, 100)},
    }


def limits(args: argparse.Namespace) -> None:
    show_columns("limit (µs, stock / ours)", {limit: at_limit(args, limit) for limit in LIMITS})
