"""At a high limit, the host gets no command for which it would fill a large intset slowly."""

from client import Client, Difference
from launch import Command, Server
from rehashes import is_rehashing

MEMBERS = 5000
STRINGS = [f"user{i}" for i in range(4 * MEMBERS)]


def table(key: str, *members: object) -> list[Command]:
    return [["SADD", key, "text", *members], ["SREM", key, "text"]]


def resizing(client: Client, first: int) -> None:
    """Leaves the table `{s}t` at the start of a resize."""
    client.run(*table("{s}t", *range(first, first + MEMBERS)))
    for at in range(first + MEMBERS, first + 4 * MEMBERS, 20):
        client.run(["SADD", "{s}t", *range(at, at + 20)])
        if is_rehashing(client):
            return
    raise NotImplementedError("the table was never seen to rehash")


def large_results(stock: Server, ours: Server) -> None:
    integers, mixed = range(MEMBERS), [*STRINGS[:MEMBERS], *range(MEMBERS)]
    # A command on `a` and `{s}t`, the members of `a`, and those of `{s}t` or where they start.
    cases: list[tuple[str, list[object], list[object] | int]] = [
        ("SINTERSTORE", [*integers], 100),
        ("SDIFFSTORE", [*integers], MEMBERS - 100),
        ("SUNIONSTORE", [*integers], [*STRINGS]),
        ("SINTERSTORE", mixed, [*range(3 * MEMBERS)]),
        ("SINTERSTORE", mixed, [*range(3 * MEMBERS), STRINGS[7]]),
        ("SDIFFSTORE", mixed, [*STRINGS, 5]),
    ]
    clients = [
        Client(s, ["CONFIG", "SET", "set-max-intset-entries", 65_536]) for s in (stock, ours)
    ]
    for name, first, second in cases:
        results = []
        for client in clients:
            client.run(["FLUSHALL"], *table("a", *first))
            if isinstance(second, int):
                resizing(client, second)
            else:
                client.run(*table("{s}t", *second))
            questions: list[Command] = [["OBJECT", "ENCODING", "out"], ["DEBUG", "DIGEST"]]
            results.append(client.run([name, "out", "a", "{s}t"], *questions))
        if results[0] != results[1]:
            raise Difference(f"{name} gives {results[0]} in stock, and {results[1]} in ours")
        if not (calls := clients[1].info("libintset")[f"libintset_{name.lower()}"]).endswith("=0"):
            raise Difference(f"{name} with {results[0]} went to the host: {calls}")
