"""What a higher set-max-intset-entries slows, against a stock server at its default."""

import argparse

from launch import launch

from benches.server.race import race, request, save, send, show_columns, with_times
from benches.server.work import Data, Job

LIMITS = [2048, 4096]


def wide_writes(members: int, limit: int) -> list[Job]:
    data = Data(members, 2**17 // limit, "64-bit")
    # The sets `b` would only lengthen each reload.
    data.load = data.load[:1] + data.load[1::2]
    jobs = [job for count in (1, 3, 8) for job in data.writes(count, (limit - members) // count)]
    for job in jobs:
        job.label += ", 64-bit"
    return jobs


def with_sorted_sets(members: int) -> list[Job]:
    """Each sorted set is about twice as large as its set, and has nine tenths of its members."""
    data = Data(members, 8, "32-bit")
    for i, pool in enumerate(data.pools):
        data.load += [["ZADD", f"z{i}", *(w for v in pool[members // 10 :] for w in (1, v))]]
    return [
        data.job("ZINTERCARD with a larger sorted set", 2, lambda i: [2, f"a{i}", f"z{i}"]),
        data.job("ZDIFFSTORE less the same", 2, lambda i: ["out", 2, f"a{i}", f"z{i}"]),
    ]


def restores(args: argparse.Namespace, members: int, kind: str, sets: int = 8) -> Job:
    """The payloads come from a stock server at its default limit, and so hold hash tables."""
    data = Data(members, sets, kind)
    with launch(args.stock) as server, server.connect() as connection:
        send(connection, request(data.load))
        replies = [send(connection, request([["DUMP", f"a{i}"]])) for i in range(len(data.pools))]
    parts = [reply.split(b"\r\n", 1) for reply in replies]
    payloads = [rest[: int(length[1:])] for length, rest in parts]
    data.load = [["FLUSHALL"]]
    label = f"RESTORE of a stock payload, {kind}"
    return data.job(label, 1, lambda i: [f"a{i}", 0, payloads[i]], changes=True)


def at_limit(args: argparse.Namespace, limit: int) -> dict[str, str]:
    members = limit * 125 // 128
    jobs = wide_writes(members, limit) + with_sorted_sets(members)
    jobs += [restores(args, members, kind) for kind in ("32-bit", "64-bit")]
    runs = race(args, jobs, limit)
    save(args, f"costs of a limit of {limit}", runs)
    return {label: with_times(times) for label, times in runs.items()}


def costs(args: argparse.Namespace) -> None:
    show_columns("limit (µs, stock / ours)", {limit: at_limit(args, limit) for limit in LIMITS})
