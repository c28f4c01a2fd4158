"""What random commands do not reach: output limits, draws and who does the work."""

import contextlib
from collections import Counter

from client import Client, Difference
from launch import Command, Server


def survives(server: Server, command: Command) -> bool:
    with contextlib.closing(Client(server)) as client:
        try:
            client.run(command)
        except ConnectionError:
            return False
    return True


def output_limits(stock: Server, ours: Server) -> None:
    """Both servers close a client for the same replies, and a limit ends a huge count."""
    admins = [Client(each, ["DEBUG", "REPLYBUFFER", "RESIZING", 0]) for each in (stock, ours)]
    closed = Counter[bool]()
    for size in [10, 400, 1500, 2500, 4000, 9000]:
        for limit in [1000, 30_000, 50_000, 100_000]:
            for admin in admins:
                admin.run(
                    ["FLUSHALL"],
                    ["CONFIG", "SET", "set-max-intset-entries", 10_000],
                    ["SADD", "a", *range(10**8, 10**8 + size)],
                    ["CONFIG", "SET", "client-output-buffer-limit", f"normal {limit} 0 0"],
                )
            commands: list[Command] = [
                *([name, "a"] for name in ["SMEMBERS", "SINTER", "SUNION", "SDIFF"]),
                *(["SRANDMEMBER", "a", n] for n in [size, size - 1, -size, 1 - 2**63]),
                ["SMISMEMBER", "a", *range(3 * size)],
                *(["SORT", "a", *more] for more in [[], ["DESC", "LIMIT", 1, size // 2]]),
                *(["SSCAN", "a", 0, *more] for more in [[], ["MATCH", "1*"]]),
                ["SPOP", "a", size // 2],
            ]
            for command in commands:
                expected, got = survives(stock, command), survives(ours, command)
                if expected != got:
                    what = f"{command[:3]} on {size} members under a limit of {limit} bytes"
                    raise Difference(f"{what}: stock answers: {expected}; ours answers: {got}")
                closed[not got] += 1
    assert closed[True] and closed[False], "the limits decided nothing"


def access_times(stock: Server, ours: Server) -> None:
    """Under LRU a command touches the keys that the host would, and no others."""
    commands = ["SINTER a b", "SINTER a none b", "SUNION a text b", "SUNION none a text b"]
    commands += ["SINTERCARD 2 a b LIMIT x", "SDIFFSTORE a b b", "SSCAN a 0", "SREM b 1 2 3 4"]
    commands += ["SORT a DESC", "SORT_RO b LIMIT 0 0", "SORT a LIMIT x 1", "SORT text"]
    clients = [
        Client(s, ["CONFIG", "SET", "maxmemory-policy", "allkeys-lru"]) for s in (stock, ours)
    ]
    clients[0].run(["SADD", "a", *range(9)], ["SADD", "b", *range(9)], ["SET", "text", "x"])
    dumps = {key: clients[0].ask("DUMP", key) for key in ["a", "b", "text"]}
    for command in commands:
        touched = []
        for client in clients:
            client.run(
                *(["RESTORE", k, 0, v, "REPLACE", "IDLETIME", 900] for k, v in dumps.items())
            )
            client.ask(*command.split())
            touched.append([k for k in dumps if int(client.ask("OBJECT", "IDLETIME", k)) < 800])
        if touched[0] != touched[1]:
            raise Difference(f"{command} touches {touched[0]} in stock, and {touched[1]} in ours")


def uniform_draws(_: Server, ours: Server) -> None:
    client = Client(ours, ["FLUSHALL"], ["SADD", "a", *range(20)])
    for count in [1, 3, 15, -7]:
        replies = client.run(*[["SRANDMEMBER", "a", count]] * 4000)
        tally = Counter(member for _, reply in replies for member in reply)
        mean = 4000 * abs(count) / 20
        # A uniform source passes this chi-squared, of 19 degrees, but once in ten million.
        if len(tally) != 20 or sum((n - mean) ** 2 / mean for n in tally.values()) > 70:
            raise Difference(f"SRANDMEMBER with a count of {count} is not uniform: {tally}")


def what_is_taken_over(_: Server, ours: Server) -> None:
    """Only libintset sends a large union in order. The module hears every event."""
    client = Client(ours, ["TEST.LISTEN"], ["SADD", "table", *range(700)])
    client.run(["SADD", "a", *range(400)], ["SADD", "b", *range(300, 700)], ["SADD", "old", 1])
    client.run(["SADD", "pack", "x", 5, 3], ["SREM", "pack", "x"])
    client.run(["DEBUG", "SET-ACTIVE-EXPIRE", 0], ["PEXPIRE", "old", 1], ["DEBUG", "SLEEP", 0.003])
    for keys in [["a", "missing", "b"], ["old", "a", "b"], ["table", "a"], ["pack", "table"]]:
        if [int(member) for _, member in client.ask("SUNION", *keys)] != list(range(700)):
            raise Difference(f"SUNION of {keys} went back to the host")
