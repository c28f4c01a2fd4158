"""Sets whose members are unsorted or repeated, which RESTORE accepts."""

from random import Random

from client import Client, Difference
from launch import Command

LONG_STRING = "x" * 65
TURNS = 300


class Damage:
    """Makes damaged sets, and tells servers to accept them."""

    def __init__(self, clients: list[Client], seed: int) -> None:
        for client in clients:
            client.run(["DEBUG", "SET-SKIP-CHECKSUM-VALIDATION", 1])
            client.run(["CONFIG", "SET", "sanitize-dump-payload", "no"])
        clients[0].run(["SADD", "footer", 1])
        self.footer, self.random = clients[0].ask("DUMP", "footer")[-10:], Random(seed)
        if clients[0].run(self.restore("footer", [3, 1, 2]))[0][0] == "-":
            raise NotImplementedError("this server refuses unsorted sets")

    def members(self) -> list[int]:
        """They are shuffled, sorted but for one pair, or sorted with repeats."""
        random = self.random
        size, scale = random.choice([3, 5, 12, 40, 130, 500]), random.choice([1, 2**16, 2**40])
        members = sorted(scale * each for each in random.sample(range(-size, size), size))
        first, second = random.sample(range(size), 2)
        kind = random.choice(["shuffled", "shuffled", "one pair", "repeats"])
        if kind == "shuffled":
            random.shuffle(members)
        elif kind == "one pair":
            members[first], members[second] = members[second], members[first]
        else:
            members = sorted([*members, members[first], members[second]])
        return members

    def restore(self, key: str, members: list[int]) -> Command:
        width = next(w for w in (2, 4, 8) if max(map(abs, members)) < 2 ** (8 * w - 1))
        blob = width.to_bytes(4, "little") + len(members).to_bytes(4, "little")
        blob += b"".join(member.to_bytes(width, "little", signed=True) for member in members)
        payload = b"\x0b\x80" + len(blob).to_bytes(4, "big") + blob + self.footer
        return ["RESTORE", key, 0, payload, "REPLACE"]

    def command(self, members: list[int]) -> Command:
        """A command on the sets a and b whose result does not depend on chance."""
        random = self.random
        values = [
            random.choice(members) + random.choice([0, 0, 0, 1, 2**33])
            for _ in range(random.choice([4, 4, 9]))
        ]
        keys = random.sample("ab", 2)
        commands: list[Command] = [
            *([name, "a", values[0]] for name in ["SADD", "SREM", "SREM", "SISMEMBER"]),
            *([name, "a", *values] for name in ["SADD", "SREM", "SMISMEMBER"]),
            ["SMOVE", *keys, values[0]],
            [random.choice(["SINTERSTORE", "SUNIONSTORE", "SDIFFSTORE"]), "c", *keys],
            ["SINTERCARD", 2, *keys],
        ]
        return random.choice(commands)


def contents(client: Client) -> list[object]:
    """The encoding and the members of each set, with their order if it is an intset."""
    found = list[object]()
    for key in "abc":
        (_, encoding), (_, members) = client.run(["OBJECT", "ENCODING", key], ["SMEMBERS", key])
        found.append((encoding, members if encoding == b"intset" else sorted(members)))
    return found


def conversion(stock: Client, random: Random) -> list[Command]:
    """Commands that convert the set a. Stock aborts if it converts repeats to a hash table."""
    members = [member for _, member in stock.ask("SMEMBERS", "a")]
    if len(set(members)) < len(members):
        return []
    choices: list[list[Command]] = [
        [["SADD", "a", "x"]],
        [["SADD", "a", LONG_STRING]],
        [["SADD", "a", *range(2**60, 2**60 + 8), LONG_STRING]],
        [["SADD", "a", *range(2**60 + start, 2**60 + start + 300)] for start in (0, 300)],
    ]
    return random.choice(choices)


def writes_match_stock(stock: Client, ours: Client, replicas: list[Client], seed: int) -> None:
    """Each write leaves the same sets in stock, in ours, and in the replicas of ours."""
    damage = Damage([stock, ours, *replicas], seed)

    def run_on_both(command: Command) -> None:
        expected, got = ((each.run(command), contents(each)) for each in (stock, ours))
        if got != expected:
            raise Difference(
                f"{str(command)[:200]} on damaged sets\n"
                f"  stock: {str(expected)[:600]}\n  ours:  {str(got)[:600]}"
            )

    def check_replicas(after: object) -> None:
        ours.run(["WAIT", len(replicas), 30_000])
        if any(contents(replica) != contents(ours) for replica in replicas):
            raise Difference(f"a replica has other sets after {after} on damaged sets")

    for _ in range(TURNS):
        members = damage.members()
        other = damage.random.choice([damage.members(), sorted(set(members[::2]))])
        # With this limit, only `conversion` makes a hash table.
        limit = ["CONFIG", "SET", "set-max-intset-entries"]
        for client in (stock, ours, *replicas):
            client.run([*limit, 2000])
        for client in (stock, ours):
            client.run(["DEL", "c"], damage.restore("a", members), damage.restore("b", other))
        for _ in range(damage.random.choice([1, 3, 8])):
            run_on_both(damage.command(members))
        check_replicas("writes")

        # Each server pops other members, so only the replicas can be compared. Stock's own SPOP of
        # five sixths of a set or more builds a new set, which its replicas do not.
        pop: Command = damage.random.choice([["SPOP", "b"], ["SPOP", "b", 4]])
        if int(ours.ask("SCARD", "b")) > 10:
            ours.run(pop)
            check_replicas(pop)

        for client in (stock, ours):
            client.run(["DEL", "b"])
        for client in (stock, ours, *replicas):
            client.run([*limit, 512])
        for command in conversion(stock, damage.random):
            run_on_both(command)
        check_replicas("a conversion")


def reads_are_well_formed(ours: Client, seed: int) -> None:
    """Stock is no reference here, as its SRANDMEMBER may never end on repeated members."""
    damage = Damage([ours], seed)
    for _ in range(TURNS):
        ours.run(*(damage.restore(key, damage.members()) for key in "ab"))
        commands: list[Command] = [
            ["SINTER", "a", "b"],
            ["SUNION", "a", "b"],
            ["SDIFF", "a", "b"],
            *(["SRANDMEMBER", "a", count] for count in [2, 39, 129, 600, -50]),
            ["SORT", "a", "DESC"],
            ["SSCAN", "a", 0, "MATCH", "*1*"],
        ]
        for command in commands:
            reply, echo = ours.run(command, ["ECHO", "end"])
            if reply[0] == "-" or echo != ("$", b"end"):
                raise Difference(f"{command[:3]} on damaged sets: {str(reply)[:200]}, then {echo}")
