"""INTSET_SSCAN=paged, which has no counterpart in a stock server: the promises of a scan."""

from collections.abc import Callable
from random import Random

from client import Client, Difference
from launch import Command, Server

LIMIT, COUNT = 8192, 100
SHAPES: list[Callable[[int], int]] = [
    lambda i: i - 2000,
    lambda i: i * 65_536,
    lambda i: 10**18 + i,
    lambda i: i << 40,
    lambda i: -(2**63) + i * (2**32 + 1),
]
DRAIN = """
local cursor, calls = '0', 0
repeat
  local page = redis.call('SSCAN', KEYS[1], cursor, 'COUNT', 100)
  cursor, calls = tonumber(page[1]), calls + 1
  if #page[2] > 0 then redis.call('SREM', KEYS[1], unpack(page[2])) end
  cursor = tostring(cursor)
until cursor == '0'
return calls"""


def scan(client: Client, between: Callable[[int], list[Command]], *options: object) -> set[int]:
    """The integers of a whole scan of `k`, with commands between its calls."""
    seen, cursor = set[int](), 0
    for calls in range(1, 4 * LIMIT // COUNT):
        (_, text), (_, page) = client.ask("SSCAN", "k", cursor, "COUNT", COUNT, *options)
        seen |= {int(member) for _, member in page if member != b"text"}
        if len(page) > 2 * COUNT or not 0 <= (cursor := int(text)) < 10**14:
            raise Difference(f"a page of {len(page)} members, with the cursor {cursor}")
        if cursor == 0:
            return seen
        client.run(*between(calls))
    raise Difference(f"the scan has not ended after {calls} calls")


def paged_scans(ours: Server, seed: int) -> None:
    client, random = Client(ours, ["CONFIG", "SET", "set-max-intset-entries", LIMIT]), Random(seed)
    to_table: list[Command] = [["SADD", "k", "text"]]
    to_intset: list[Command] = [["SREM", "k", "text"], ["SUNIONSTORE", "k", "k"]]
    for shape in SHAPES:
        members = {shape(i) for i in range(4000)}
        load: list[Command] = [["DEL", "k"], ["SADD", "k", *members]]

        def run_ahead(calls: int, shape: Callable[[int], int] = shape) -> list[Command]:
            new, old = ([shape(5000 + 300 * n + i) for i in range(300)] for n in (calls + 1, calls))
            return [["SADD", "k", *new], ["SREM", "k", *old]]

        writers: dict[str, Callable[[int], list[Command]]] = {
            "no writer": lambda _: [],
            "a writer that runs ahead": run_ahead,
            "a widening": lambda calls: [["SADD", "k", 2**62 + calls]] * (calls == 9),
            "a change to a hash table": lambda calls: to_table * (calls == 9),
            "a change at every call": lambda calls: to_table if calls % 2 else to_intset,
            "changes at random": lambda _: random.choice([to_table, to_intset, *[[]] * 8]),
        }
        for name, writer in writers.items():
            for start in ([], to_table):
                client.run(*load, *start)
                if lost := members - scan(client, writer):
                    raise Difference(f"with {name}, a scan lost {len(lost)} members")
        client.run(*load)
        if scan(client, lambda _: [], "MATCH", "*7") != {m for m in members if abs(m) % 10 == 7}:
            raise Difference("a paged scan with MATCH gave other members")

        client.run(["DEL", "k"], ["SADD", "k", *map(shape, range(LIMIT))])
        kind, calls = client.run(["EVAL", DRAIN, 1, "k"])[0]
        if kind != ":" or int(calls) < LIMIT / COUNT / 2 or client.ask("EXISTS", "k") != b"0":
            raise Difference(f"a script that removes each page: {calls!r}")
