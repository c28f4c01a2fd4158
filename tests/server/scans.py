"""INTSET_SSCAN=paged, which a stock server lacks: a scan's promises, and what clients expect."""

from collections.abc import Callable
from random import Random

from client import Client, Difference
from launch import Command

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
        if len(page) > 2 * COUNT or not 0 <= (cursor := int(text)) < 2**31:
            raise Difference(f"a page of {len(page)} members, with the cursor {cursor}")
        if cursor == 0:
            return seen
        client.run(*between(calls))
    raise Difference(f"the scan has not ended after {calls} calls")


def promises(client: Client, seed: int) -> None:
    random = Random(seed)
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


def page_at(client: Client, cursor: int, count: int) -> tuple[int, list[int]]:
    (_, text), (_, page) = client.ask("SSCAN", "k", cursor, "COUNT", count)
    return int(text), [int(member) for _, member in page]


def read_simply(client: Client, members: list[int], count: int, most: int) -> None:
    """As a client that keeps its cursor in an int, stops at an empty page, and counts members."""
    client.run(["DEL", "k"], ["SADD", "k", *members])
    seen, cursor = list[int](), 0
    while len(seen) <= len(members):
        cursor, page = page_at(client, cursor, count)
        seen += page
        if len(page) > most or not 0 <= cursor < 2**31:
            raise Difference(f"COUNT {count} gave {len(page)} members, and the cursor {cursor}")
        if not page or not cursor:
            break
    if sorted(seen) != sorted(members):
        raise Difference(f"COUNT {count} gave {len(seen)} members of {len(members)}")


def drain_from_the_start(client: Client, members: list[int], count: int) -> None:
    """As a client that removes its first page until that is empty."""
    client.run(["DEL", "k"], ["SADD", "k", *members])
    left = len(members)
    while page := page_at(client, 0, count)[1]:
        if left > 512 and len(page) > 2 * count:
            raise Difference(f"COUNT {count} gave {len(page)} members of {left}")
        left -= int(client.ask("SREM", "k", *page))
    if left:
        raise Difference(f"removing each first page of COUNT {count} stalls with {left} left")


def common_clients(client: Client) -> None:
    for shape in SHAPES:
        for size, count in [(1000, 1), (4000, 5), (1000, 100), (LIMIT, 10), (513, 2**63 - 1)]:
            members = [shape(i) for i in range(size)]
            read_simply(client, members, count, 2 * count)
            drain_from_the_start(client, members, count)


def without_a_count(client: Client) -> None:
    """The pages grow with the set, so that the scan does not pass over it thousands of times."""
    client.run(["SADD", "k", *range(LIMIT)])
    pages, cursor = list[int](), b"0"
    while not pages or cursor != b"0":
        (_, cursor), (_, page) = client.ask("SSCAN", "k", cursor)
        pages.append(len(page))
    if sum(pages) != LIMIT or not 200 < len(pages) < 300 or max(pages) > LIMIT // 128:
        raise Difference(f"{sum(pages)} members came in {len(pages)} pages, of up to {max(pages)}")


def at_place(place: int) -> int:
    """The 32-bit value that has this hash in src/kernel/linear/page.rs."""
    mixed = place * pow(0x9E37_79B1, -1, 2**32) % 2**32
    value = mixed ^ mixed >> 15 ^ mixed >> 30
    return value - (value >> 31 << 32)


def crowded_members(client: Client) -> None:
    """Their hashes lie closer together than a cursor can tell apart, or nearly so."""
    for gap in [1, 3, 9]:
        for first in [0, 2**31 + 5, 2**32 - 600 * gap]:
            members = [at_place(first + gap * i) for i in range(600)]
            for count in [1, 3, 20]:
                read_simply(client, members, count, max(2 * count, 32))
