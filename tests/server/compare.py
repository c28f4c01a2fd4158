"""Sends the same seeded commands to a stock server and to one with libintset, and compares all
that a client can see. The servers listen only on Unix sockets and on 127.0.0.1."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import extremes
from client import Client, Difference, Reply, free_port
from launch import Server, launch, server_binary
from observer import Observer
from workload import KEYS, Step, Workload

# With these settings OBJECT FREQ counts a key's look-ups.
OPTIONS = ["--maxmemory-policy", "allkeys-lfu", "--lfu-log-factor", 0, "--lfu-decay-time", 0]
OPTIONS += ["--repl-ping-replica-period", 10**6, "--repl-diskless-sync", "no"]
WAYS = ["plain"] * 4 + ["multi", "script 2", "script 3"]
STEPS_BETWEEN_FLUSHES = 60


def without_chance(reply: Reply, step: Step, ordered: bool, stock: Observer) -> Any:
    """What is left of a reply once hash order and luck are taken out."""
    kind, items = reply
    if kind not in "*~" or not isinstance(items, list) or step.command[0] == "SMISMEMBER":
        return reply
    if step.command[0] == "SRANDMEMBER":
        count, members = int(str(step.command[2])), set(stock.members)
        if count < len(members):
            return kind, len(items), set(items) <= members, count < 0 or len(set(items))
    return reply if ordered else (kind, sorted(items))


def compare_step(pair: list[Observer], step: Step, limit: int, how: tuple[str, int, str]) -> None:
    stock = pair[0]
    intsets = all(stock.encodings.get(key, b"-1") in (b"intset", b"-1") for key in step.sources)
    seen = [each.observe(step, *how) for each in pair]
    intsets &= all(stock.encodings[key] in (b"intset", b"-1") for key in step.sources)
    # A script in RESP3 holds a set as a Lua table.
    ordered = intsets and len(seen[0]["reply"][1]) <= limit and how[0] != "script 3"
    for each in seen:
        each["reply"] = without_chance(each["reply"], step, ordered, stock)
    for name, expected in seen[0].items():
        if seen[1][name] != expected:
            raise Difference(
                f"{name} differs after {str(step.command)[:300]}\n"
                f"  as {how[0]} in RESP{how[1]}, with set-max-intset-entries {limit}\n"
                f"  stock: {str(expected)[:600]}\n  ours:  {str(seen[1][name])[:600]}"
            )


def random_commands(
    args: argparse.Namespace, servers: list[Server], ways: list[str], slot: bytes | None = None
) -> None:
    random, pair = Random(f"{args.seed} {ways} {slot!r}"), [Observer(s, slot) for s in servers]
    names = ["SINTERCARD", "SUNIONCARD", "SDIFFCARD"]
    counters = [name for name in names if pair[0].admin.ask("COMMAND", "DOCS", name)]
    for number in range(args.steps):
        if number % STEPS_BETWEEN_FLUSHES == 0:
            workload = Workload(random, counters)
            for each in pair:
                each.reset(workload.limit)
        step = workload.step()
        how = random.choice(ways), random.choice([2, 3]), random.choice([*step.keys, KEYS[0]])
        compare_step(pair, step, workload.limit, how)


def with_a_replica(args: argparse.Namespace) -> None:
    ports = [free_port(), free_port()]
    with (
        both(args, lambda side: ["--port", ports[side]]) as servers,
        launch(args.stock, "--replicaof", "127.0.0.1", ports[1]) as replica,
    ):
        primary, copy = Client(servers[1]), Client(replica)
        wait_for(lambda: copy.info("replication")["master_link_status"] == "up")
        random_commands(args, servers, WAYS)
        primary.run(["DEBUG", "SET-ACTIVE-EXPIRE", 1], ["SADD", "last", *range(100)])
        wait_for(lambda: copy.ask("SCARD", "last") == b"100")
        wait_for(lambda: copy.ask("DEBUG", "DIGEST") == primary.ask("DEBUG", "DIGEST"))


def with_a_module(args: argparse.Namespace, listening: bool) -> None:
    with both(args, lambda _: ["--loadmodule", args.module.resolve()]) as servers:
        for server in servers if listening else []:
            assert Client(server).ask("test.listen") == b"0"
        random_commands(args, servers, ["plain", "multi"] if listening else ["module"])


def in_a_cluster(args: argparse.Namespace) -> None:
    with launch(args.stock) as probe:
        names = ["cluster-slot-stats-enabled", "key-memory-histograms"]
        known = [name for name in names if Client(probe).ask("CONFIG", "GET", name)]
    options = [word for name in ["cluster-enabled", *known] for word in (f"--{name}", "yes")]
    with both(
        args, lambda _: [*options, "--port", free_port(), "--cluster-port", free_port()]
    ) as s:
        clients = [Client(server, ["CLUSTER", "ADDSLOTSRANGE", 0, 16383]) for server in s]
        wait_for(lambda: all(b"cluster_state:ok" in c.ask("CLUSTER", "INFO") for c in clients))
        random_commands(args, s, WAYS, clients[0].ask("CLUSTER", "KEYSLOT", KEYS[0]))


def on_new_servers(args: argparse.Namespace, check: Callable[[Server, Server], None]) -> None:
    with both(args, lambda _: []) as servers:
        check(*servers)


def wait_for(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise Difference("a replica or a cluster did not reach the expected state in a minute")
        time.sleep(0.05)


@contextmanager
def both(args: argparse.Namespace, more: Callable[[int], list[Any]]) -> Iterator[list[Server]]:
    with ExitStack() as stack:
        binaries = enumerate([args.stock, args.ours])
        servers = [stack.enter_context(launch(b, *OPTIONS, *more(i))) for i, b in binaries]
        try:
            yield servers
        except OSError as error:
            logs = "".join(f"\n--- {each.process.args!r}\n{each.log()[:4000]}" for each in servers)
            raise Difference(f"{error}{logs}") from error


def is_routed(binary: Path) -> bool:
    with launch(binary) as server:
        Client(server, ["SMEMBERS", "none"])
        return "runs the set commands" in server.log()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stock", type=server_binary)
    parser.add_argument("ours", type=server_binary)
    parser.add_argument("module", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=4000, help="for each kind of server")
    args = parser.parse_args()

    if is_routed(args.stock):
        sys.exit("STOCK runs its set commands on libintset, so it is no reference")
    routed = is_routed(args.ours)
    if not routed:
        print("NOTE: OURS leaves its set commands to the host: intset_commands.c is absent or off")

    def damaged_sets() -> None:
        if not routed:
            raise NotImplementedError("the host's own commands do not survive them")
        on_new_servers(args, extremes.damaged_sets)

    checks: dict[str, Callable[[], None]] = {
        "random commands, and a stock replica's digest": partial(with_a_replica, args),
        "called by a module": partial(with_a_module, args, False),
        "with a module that writes on each miss": partial(with_a_module, args, True),
        "in a cluster": partial(in_a_cluster, args),
        "output limits and huge counts": partial(on_new_servers, args, extremes.output_limits),
        "uniform draws": partial(on_new_servers, args, extremes.uniform_draws),
        "damaged sets": damaged_sets,
    }
    failed = skipped = 0
    for name, check in checks.items():
        try:
            check()
            print(f"ok: {name}", flush=True)
        except NotImplementedError as reason:
            print(f"SKIPPED {name}: {reason}", flush=True)
            skipped += 1
        except Difference as difference:
            print(f"FAILED {name}, seed {args.seed}: {difference}", flush=True)
            failed += 1
    print(f"{len(checks) - failed - skipped} passed, {failed} failed, {skipped} skipped")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
