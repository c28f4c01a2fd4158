"""What a short command costs when it meets one of many large sets, which the cache cannot hold."""

import argparse
import socket
from collections import defaultdict
from random import Random

from launch import Command

from benches.server.race import (
    ROUNDS,
    Times,
    ask,
    both,
    micros_a_call,
    request,
    save,
    send,
    show_columns,
    with_times,
)

CALLS = 1000


def populations(full: int) -> dict[str, list[int]]:
    """The sizes of the sets."""
    return {
        "one full set": [full],
        "many full sets": [full] * (12_000_000 // full),
        "sizes by a power law": [full >> k for k in range(8) for _ in range(8 << k)],
    }


def loader(sizes: list[int], pool: list[int]) -> list[Command]:
    """Sets of one size are copies, as the server makes those quickly."""
    load: list[Command] = [["FLUSHALL"]]
    for i, size in enumerate(sizes):
        is_copy = i and size == sizes[i - 1]
        load.append(["COPY", i - 1, i] if is_copy else ["SADD", i, *pool[:size]])
    return load


def one_round(connection: socket.socket, keys: list[int], new: list[int]) -> dict[str, float]:
    """Microseconds a call. Every set ends with the size that it had."""

    def timed(commands: list[Command]) -> tuple[float, bytes]:
        ask(connection, "CONFIG", "RESETSTAT")
        replies = send(connection, request(commands))
        return micros_a_call(connection, str(commands[0][0])), replies

    micros = {}
    for name in ("SADD", "SREM"):
        micros[f"{name} of 1"], replies = timed(
            [[name, *pair] for pair in zip(keys, new, strict=True)]
        )
        assert replies.count(b":1\r\n") == len(keys)
    few = keys[: CALLS // 10]
    micros["SPOP of 10"], replies = timed([["SPOP", key, 10] for key in few])
    popped = [line for line in replies.split()[:-3] if line[:1] not in b"*$"]
    assert len(popped) == 10 * len(few)
    send(connection, request([["SADD", k, *popped[10 * i :][:10]] for i, k in enumerate(few)]))
    micros["SSCAN, COUNT 100"], _ = timed([["SSCAN", key, 0, "COUNT", 100] for key in few])
    return micros


def at_limit(args: argparse.Namespace, limit: int, bits: int) -> dict[str, Times]:
    random, full, runs = Random(1), limit - max(CALLS, limit // 12), defaultdict[str, Times](list)
    pool = random.sample(range(2 ** (bits - 1) - 1), full + CALLS)
    with (
        both(args, limit, INTSET_SSCAN="paged") as servers,
        servers[0].connect() as a,
        servers[1].connect() as b,
    ):
        for title, sizes in populations(full).items():
            for connection in (a, b):
                send(connection, request(loader(sizes, pool)))
            for turn in [1, -1] * ROUNDS:
                # A set that is twice as large gets twice as many calls.
                keys = random.choices(range(len(sizes)), sizes, k=CALLS)
                stock, ours = [one_round(each, keys, pool[full:]) for each in (a, b)[::turn]][
                    ::turn
                ]
                for label in stock:
                    runs[f"{label}: {title}, {bits}-bit"].append((stock[label], ours[label]))
    return runs


def spread(args: argparse.Namespace) -> None:
    columns = {}
    for limit in (4096, 65_536):
        runs = at_limit(args, limit, 32) | at_limit(args, limit, 64)
        save(args, f"spread over sets, limit {limit}", runs)
        columns[limit] = {label: with_times(times) for label, times in runs.items()}
    show_columns("limit (µs, stock / ours)", columns)
