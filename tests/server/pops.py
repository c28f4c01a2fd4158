"""SPOP with a count. Each server draws other members, so the random commands cannot include it."""

from collections import Counter
from random import Random
from typing import Any

from client import Client, Difference
from launch import Command, Server
from observer import Observer
from workload import KEYS, Step, Workload

KEY = KEYS[0]


def pop(observer: Observer, count: object, how: tuple[str, int, str]) -> dict[str, Any]:
    """Checks which members went, and returns all that was seen apart from those."""
    before = {member for _, member in observer.admin.ask("SMEMBERS", KEY)}
    seen = observer.observe(Step(["SPOP", KEY, count], [], KEY), *how)
    kind, items = seen["reply"]
    if kind == "-":
        return seen
    popped = sorted(member for _, member in items)
    left = {member for _, member in observer.admin.ask("SMEMBERS", KEY)}
    removals = [words for words in seen["replication"] if words[0].upper() == b"SREM"]
    replicated = sorted(member for words in removals for member in words[2:])
    if popped != sorted(before - left) or not left <= before or (left and replicated != popped):
        raise Difference(f"SPOP {count} of {len(before)}: its reply, set and SREMs do not agree")
    seen["reply"] = kind, len(items)
    seen["replication"] = [(words[:2], len(words)) for words in seen["replication"]]
    del seen[KEY]["digest"]
    seen[KEY]["dump"] = "dump" in seen[KEY] and observer.admin.ask("MEMORY", "USAGE", KEY)
    if not (observer.steady and observer.sizes_repeat):
        del seen[KEY]["dump"]
    return seen


def miscounted(stock: Client) -> str:
    """Around Redis 8.0, an SPOP of most of a set takes the set out of the size histogram twice."""
    stock.run(["SADD", KEY, *range(400)], ["SPOP", KEY, 390])
    after_pop = stock.info("keysizes")
    stock.run(["FLUSHALL"], ["SADD", KEY, *range(10)])
    name = "db0_distrib_sets_items"
    if after_pop.get(name) == stock.info("keysizes").get(name):
        return ""
    print("NOTE: stock's SPOP miscounts the histogram of sizes, which is not compared after SPOP")
    return "histograms"


def same_but_for_chance(
    servers: list[Server], ways: list[str], left_out: str, slot: bytes | None = None
) -> None:
    random, pair = Random(1), [Observer(server, slot, False) for server in servers]
    for _ in range(300):
        workload, size = Workload(random, [], False), random.choice([0, 5, 6, 30, 400, 3000])
        workload.limit = random.choice([512, 5000, 5000])
        first = random.choice([0, 2**20, 2**40])
        load: list[Command] = [["SADD", KEY, *range(first, first + size)]] * (size > 0)
        load += random.choice(
            [
                [],
                [["SADD", KEY, 2**50], ["SREM", KEY, 2**50]],  # It is wider than it need be.
                [["PEXPIREAT", KEY, 2**52]],
                [["CONFIG", "SET", "set-max-intset-entries", 20]],
            ]
        )
        for each in pair:
            each.reset(workload)
            each.observe(Step(["DEL", KEY], [], KEY), "plain", 2, KEY)
            for command in load:
                each.observe(Step(command, [], KEY), "plain", 2, KEY)
        counts = [0, 3, 4, 1024, 1025, size // 2, size * 5 // 6 - 1, size * 5 // 6 + 1, size - 1]
        count = random.choice([*counts, size, 2**63 - 1, -1, "x"])
        how = random.choice(ways), random.choice([2, 3]), KEY
        expected, got = (pop(each, count, how) for each in pair)
        for name in expected:
            if name != left_out and got[name] != expected[name]:
                raise Difference(
                    f"{name} differs after SPOP {count} of {size}, as {how[0]} in RESP{how[1]}\n"
                    f"  stock: {str(expected[name])[:600]}\n  ours:  {str(got[name])[:600]}"
                )


def uniform(_: Server, ours: Server) -> None:
    """Programs deal the members out in the reply's order, so each place in it must be fair."""
    commands: list[Command] = [["SADD", KEY, *range(20)], ["SPOP", KEY, 5]]
    client = Client(ours)
    replies = [reply for _ in range(40) for _, reply in client.run(*commands * 100)[1::2]]
    for place in range(5):
        tally = Counter(reply[place] for reply in replies)
        # A uniform source fails this chi-squared, of 19 degrees, once in ten million tries.
        if len(tally) != 20 or sum((n - 200) ** 2 / 200 for n in tally.values()) > 70:
            raise Difference(f"place {place} of SPOP's reply is not uniform: {tally}")


def with_a_module_that_writes(_: Server, ours: Server) -> None:
    """Stock does not survive all of these, so ours is compared with a replay of its own stream."""
    observer = Observer(ours, None, True)
    observer.admin.run(["TEST.LISTEN"])
    writes: list[Command] = [["SADD", KEY, 2**40], ["SADD", KEY, "tag"], ["SREM", KEY, *range(9)]]
    writes += [["DEL", KEY], ["SET", KEY, "text"], ["PEXPIREAT", KEY, 2**52]]
    for write, popped in zip(writes, [8, 8, 3, 0, 0, 8], strict=True):
        load: list[Command] = [["DEL", KEY], ["SADD", KEY, *range(12)]]
        for command in load:
            observer.observe(Step(command, []), "plain", 2, KEY)
        step = Step(["SPOP", KEY, 8], [], KEY, ["spop", "any", *write])
        seen = observer.observe(step, "plain", 2, KEY)
        # The observer has cut the time off a PEXPIREAT.
        stream = [write if words[0] == b"PEXPIREAT" else words for words in seen["replication"]]
        observer.admin.run(*load, *stream)
        replayed = observer.describe(KEY)["digest"]
        if len(seen["reply"][1]) != popped or replayed != seen[KEY]["digest"]:
            raise Difference(
                f"SPOP with a module's {write}: {seen['reply']}, {seen['replication']}"
            )
