"""The sets and the commands that `make bench-server` times."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from launch import Command

Pool = list[object]


@dataclass
class Job:
    """One row: `load` runs first, and again after each timing if the commands change the sets."""

    label: str
    load: list[Command]
    commands: list[Command]
    changes: bool = False
    # Whether the replies depend on luck, so that only their number of lines can be compared.
    random: bool = False
    # Whether the order of the replies' lines is compared too.
    ordered: bool = False
    # How many commands are sent before their replies are read; 0 is all of them.
    depth: int = 0


class Data:
    """Pairs of sets, `a0` and `b0` and so on, that share half their members."""

    def __init__(
        self,
        members: int,
        pairs: int,
        kind: str = "three widths",
        tables: str = "",
        string: bool = False,
    ) -> None:
        """The sets named in `tables` are no intsets, and with `string` keep what made them so."""
        self.random, self.members, self.tables, self.string = Random(1), members, tables, string
        self.pools = [self.pool(kind, i) for i in range(pairs)]
        self.load = self.loader(members)

    def pool(self, kind: str, i: int) -> Pool:
        bits = (16, 32, 63)[i % 3] if kind == "three widths" else 63 if kind == "64-bit" else 32
        values = self.random.sample(range(1 - 2 ** (bits - 1), 2 ** (bits - 1)), self.members * 2)
        return [f"user{value}" if kind == "strings" else value for value in values]

    def not_intset(self, key: str, members: Pool) -> list[Command]:
        add: Command = ["SADD", key, *members, "text"]
        return [add] if self.string else [add, ["SREM", key, "text"]]

    def loader(self, a_members: int) -> list[Command]:
        half, load = self.members // 2, list[Command]([["FLUSHALL"]])
        for i, pool in enumerate(self.pools):
            for side, members in [("a", pool[:a_members]), ("b", pool[half : half + self.members])]:
                plain: list[Command] = [["SADD", f"{side}{i}", *members]]
                load += self.not_intset(f"{side}{i}", members) if side in self.tables else plain
        return load

    def job(self, label: str, each: int, make: Callable[[int], Command], **more: bool) -> Job:
        """`each` commands for each pair, in random order."""
        order = list(range(len(self.pools))) * each
        self.random.shuffle(order)
        name = label.replace(",", " ").split()[0]
        return Job(label, self.load, [[name, *make(i)] for i in order], **more)

    def values(self, i: int, count: int) -> Pool:
        """Half of them are in set `a`."""
        return self.random.sample(self.pools[i], count)

    def algebra(self, each: int, counters: list[str], one_set: bool = True) -> list[Job]:
        jobs = [self.job(name, 2 * each, lambda i: [2, f"a{i}", f"b{i}"]) for name in counters]
        for name in ["SINTERSTORE", "SDIFFSTORE", "SUNIONSTORE"]:
            jobs += [self.job(name, each, lambda i: ["out", f"a{i}", f"b{i}"])]
        for name in ["SINTER", "SDIFF", "SUNION"]:
            jobs += [self.job(name, each, lambda i: [f"a{i}", f"b{i}"])]
        return jobs + [self.job("SMEMBERS", each, lambda i: [f"a{i}"])] * one_set

    def many(self, each: int, count: int) -> list[Job]:
        def values(i: int) -> Command:
            return [f"a{i}", *self.values(i, count)]

        add = self.job(f"SADD of {count}", 1, values, changes=True)
        # Room is left for the new members, so that the set stays an intset.
        if 512 - count < self.members <= 512:
            add.load = self.loader(512 - count)
        return [
            self.job(
                f"SRANDMEMBER of {count // 2}", each, lambda i: [f"a{i}", count // 2], random=True
            ),
            self.job(f"SMISMEMBER of {count}", each, values),
            add,
            self.job(
                f"SADD of {count}, new key", 1, lambda i: [f"c{i}", *values(i)[1:]], changes=True
            ),
            self.job(f"SREM of {count}", 1, values, changes=True),
        ]

    def writes(self, count: int, each: int) -> list[Job]:
        """Few enough that a set stays near its size. Nearly every add and remove takes effect."""

        def job(name: str, part: slice) -> Job:
            parts = [pool[part] for pool in self.pools]
            return self.job(
                f"{name} of {count}",
                each,
                lambda i: [f"a{i}", *self.random.sample(parts[i], count)],
                changes=True,
            )

        return [job("SADD", slice(self.members, None)), job("SREM", slice(self.members))]

    def singles(self, each: int) -> list[Job]:
        find = self.job("SISMEMBER", 5 * each, lambda i: [f"a{i}", *self.values(i, 1)])
        return [*self.writes(1, each), find]

    def others(self, each: int) -> list[Job]:
        """The set commands that the lists above leave out."""
        few = min(each, self.members // 10)
        return [
            self.job("SCARD", each, lambda i: [f"a{i}"]),
            self.job("SRANDMEMBER", each, lambda i: [f"a{i}"], random=True),
            self.job("SSCAN", 1, lambda i: [f"a{i}", 0, "COUNT", 10 * self.members]),
            self.job("SINTER with a missing key", each, lambda i: [f"a{i}", "none"]),
            self.job("SUNION with a missing key", 1, lambda i: [f"a{i}", "none", f"b{i}"]),
            self.job("SPOP", few, lambda i: [f"a{i}"], changes=True, random=True),
            self.job("SPOP of 2", few, lambda i: [f"a{i}", 2], changes=True, random=True),
            self.job("SPOP of 5", few, lambda i: [f"a{i}", 5], changes=True, random=True),
            self.job("SMOVE", few, lambda i: [f"a{i}", f"b{i}", *self.values(i, 1)], changes=True),
        ]
