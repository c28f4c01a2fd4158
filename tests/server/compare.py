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

import damage
import extremes
import info
import meddling
import pops
import rehashes
import scans
import sorts
import stalls
from client import Client, Difference, Reply, free_port
from launch import Command, Program, Server, launch, stock_and_ours
from observer import Observer
from workload import KEYS, Step, Workload

# With these settings OBJECT FREQ counts a key's look-ups.
OPTIONS = ["--maxmemory-policy", "allkeys-lfu", "--lfu-log-factor", 0, "--lfu-decay-time", 0]
LRU = ["--maxmemory-policy", "allkeys-lru"]
OPTIONS += ["--repl-ping-replica-period", 10**6, "--repl-diskless-sync", "no"]
WAYS = ["plain"] * 4 + ["multi", "script 2", "script 3"]
ALWAYS_IN_ORDER = ["SMISMEMBER", "SORT", "SORT_RO"]
STEPS, STEPS_BETWEEN_FLUSHES = 4000, 60


def without_chance(reply: Reply, step: Step, ordered: bool, stock: Observer) -> Any:
    """What is left of a reply once hash order and luck are taken out."""
    kind, items = reply
    if step.command[0] == "SSCAN" and kind == "*":
        encoding, page = stock.encodings[step.sources[0]], sorted(items[1][1])
        is_whole = step.command[2] == 0 and 10**6 in step.command and 1 not in step.command
        if encoding == b"hashtable" and not is_whole:
            return kind
        return reply if encoding == b"intset" else (items[0], page)
    if kind not in "*~" or not isinstance(items, list) or step.command[0] in ALWAYS_IN_ORDER:
        return reply
    if step.command[0] == "SRANDMEMBER" and not step.meddling:
        count, members = int(str(step.command[2])), set(stock.members)
        if count < len(members):
            return kind, len(items), set(items) <= members, count < 0 or len(set(items))
    if step.command[0] == "SRANDMEMBER":
        return kind, len(items)
    return reply if ordered else (kind, sorted(items))


def compare_step(pair: list[Observer], step: Step, limit: int, how: tuple[str, int, str]) -> bool:
    """Returns whether the module's event came."""
    stock = pair[0]
    intsets = all(stock.encodings.get(key, b"-1") in (b"intset", b"-1") for key in step.sources)
    seen = [each.observe(step, *how) for each in pair]
    intsets &= all(stock.encodings[key] in (b"intset", b"-1") for key in step.sources)
    # A script in RESP3 holds a set as a Lua table.
    ordered = intsets and len(seen[0]["reply"][1]) <= limit and how[0] != "script 3"
    ordered &= not step.meddling
    for each in seen:
        each["reply"] = without_chance(each["reply"], step, ordered, stock)
    for name, expected in seen[0].items():
        if seen[1][name] != expected:
            raise Difference(
                f"{name} differs after {str(step.command)[:300]}\n"
                f"  as {how[0]} in RESP{how[1]}, with set-max-intset-entries {limit}\n"
                f"  the module's write: {step.meddling}; encodings: {stock.encodings}\n"
                f"  stock: {str(expected)[:600]}\n  ours:  {str(seen[1][name])[:600]}"
            )
    return bool(seen[0].get("module's event"))


def random_commands(
    args: argparse.Namespace,
    servers: list[Server],
    ways: list[str],
    slot: bytes | None = None,
    is_meddled: bool = False,
    left_out: str = "",
) -> set[object]:
    """Returns the events at which the module wrote."""
    random = Random(f"{args.seed} {ways} {slot!r}")
    pair, events = [Observer(server, slot, is_meddled) for server in servers], set[object]()
    names = ["SINTERCARD", "SUNIONCARD", "SDIFFCARD"]
    counters = [name for name in names if pair[0].admin.ask("COMMAND", "DOCS", name)]
    for number in range(args.steps):
        if number % STEPS_BETWEEN_FLUSHES == 0:
            workload = Workload(random, counters, is_meddled)
            steps = meddling.meddled_steps(workload) if is_meddled else iter(workload.step, None)
            for each in pair:
                each.reset(workload)
        step = next(each for each in steps if each.command[0] != left_out)
        way = "plain" if str(step.command[0]).startswith("TEST.") else random.choice(ways)
        how = way, random.choice([2, 3]), random.choice([*step.keys, KEYS[0]])
        if compare_step(pair, step, workload.limit, how) and step.meddling:
            events.add(step.meddling[0])
    return events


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


def damaged_sets(args: argparse.Namespace) -> None:
    port = free_port()
    with (
        both(args, lambda side: ["--port", port] if side else []) as servers,
        launch(args.stock, "--replicaof", "127.0.0.1", port) as stock_replica,
        launch(args.ours, "--replicaof", "127.0.0.1", port) as our_replica,
    ):
        replicas = [Client(stock_replica), Client(our_replica)]
        wait_for(lambda: all(r.info("replication")["master_link_status"] == "up" for r in replicas))
        stock, ours = (Client(server) for server in servers)
        damage.writes_match_stock(stock, ours, replicas, args.seed)
        if is_routed(args.ours):
            damage.reads_are_well_formed(ours, args.seed)


def called_by_a_module(args: argparse.Namespace) -> None:
    with both(args, lambda _: ["--loadmodule", args.module, *LRU]) as servers:
        random_commands(args, servers, ["module"])


def with_a_module_that_writes(args: argparse.Namespace) -> None:
    with both(args, lambda _: ["--loadmodule", args.module]) as servers:
        for server in servers:
            assert Client(server).ask("TEST.LISTEN") == b"0"
        events = random_commands(args, servers, ["plain", "multi"], is_meddled=True)
        if missed := [each for each in meddling.EVENTS if each not in events]:
            print(f"NOTE: these events never came: {', '.join(missed)}")
        if args.steps >= STEPS and set(missed) - set(meddling.ON_NEWER_HOSTS):
            raise Difference("the module did not hear events that every host has")


def paged(args: argparse.Namespace, check: Callable[[Client], None]) -> None:
    with launch(args.ours.using(INTSET_SSCAN="paged")) as server:
        check(Client(server, ["CONFIG", "SET", "set-max-intset-entries", scans.LIMIT]))


def miscounted_command(clients: list[Client], slot: bytes) -> str:
    """In some commits around Redis 8.4, SMISMEMBER adds its set to the slot's memory each time."""
    stats: Command = ["CLUSTER", "SLOT-STATS", "SLOTSRANGE", slot, slot]
    commands: list[Command] = [["SADD", KEYS[0], 1], stats, ["SMISMEMBER", KEYS[0], 1], stats]
    (_, before, _, after, _), _ours = (each.run(*commands, ["FLUSHALL"]) for each in clients)
    memory = partial(Observer.slot_fields, wanted={b"memory-bytes"})
    if memory(before) == memory(after):
        return ""
    print("NOTE: stock's SMISMEMBER miscounts a slot's memory, and is left out in a cluster")
    return "SMISMEMBER"


@contextmanager
def clusters(args: argparse.Namespace) -> Iterator[list[Server]]:
    """Each server is a cluster by itself, and keeps every account that it can."""
    with launch(args.stock) as probe:
        names = ["cluster-slot-stats-enabled", "key-memory-histograms"]
        known = [name for name in names if Client(probe).ask("CONFIG", "GET", name)]
    options = [word for name in ["cluster-enabled", *known] for word in (f"--{name}", "yes")]
    with both(
        args, lambda _: [*options, "--port", free_port(), "--cluster-port", free_port()]
    ) as s:
        clients = [Client(server, ["CLUSTER", "ADDSLOTSRANGE", 0, 16383]) for server in s]
        wait_for(lambda: all(b"cluster_state:ok" in c.ask("CLUSTER", "INFO") for c in clients))
        yield s


def in_a_cluster(args: argparse.Namespace) -> None:
    with clusters(args) as servers:
        clients = [Client(server) for server in servers]
        slot = clients[0].ask("CLUSTER", "KEYSLOT", KEYS[0])
        random_commands(args, servers, WAYS, slot, left_out=miscounted_command(clients, slot))


def pops_in_each_way(args: argparse.Namespace) -> None:
    with launch(args.stock) as probe:
        left_out = pops.miscounted(Client(probe))
    with both(args, lambda _: ["--loadmodule", args.module]) as servers:
        pops.same_but_for_chance(servers, [*WAYS, "module"], left_out)
    with clusters(args) as servers:
        slot = Client(servers[0]).ask("CLUSTER", "KEYSLOT", KEYS[0])
        pops.same_but_for_chance(servers, WAYS, left_out, slot)


def rehashing_in_a_cluster(args: argparse.Namespace) -> None:
    with clusters(args) as servers:
        rehashes.rehashes_advance(*servers)


def on_new_servers(args: argparse.Namespace, check: Callable[[Server, Server], None]) -> None:
    with both(args, lambda _: ["--loadmodule", args.module]) as servers:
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


def is_routed(program: Program) -> bool:
    with launch(program) as server:
        Client(server, ["SMEMBERS", "none"])
        return "runs the set commands" in server.log()


def has_library(program: Program, module: Path) -> bool:
    with launch(program, "--loadmodule", module) as server:
        return bool(Client(server).ask("TEST.LIBRARY") == b"1")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stock")
    parser.add_argument("ours")
    parser.add_argument("module", type=lambda text: Path(text).resolve())
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=STEPS, help="for each kind of server")
    parser.add_argument("--only", default="", help="the checks with these words in their names")
    args = parser.parse_args()
    args.stock, args.ours = stock_and_ours(args.stock, args.ours)

    if is_routed(args.stock):
        sys.exit("STOCK runs its set commands on libintset, so it is no reference")
    routed = is_routed(args.ours)
    if not routed:
        if not has_library(args.ours, args.module):
            sys.exit("FAILED: OURS is not built on libintset, so there is nothing to compare")
        if has_library(args.stock, args.module):
            sys.exit(
                "FAILED: intset_commands.c is absent or off in OURS, so the two servers would run"
                " the same code. To check intset.c alone, give STOCK=path to a server without it."
            )
        print("NOTE: only intset.c is compared, as intset_commands.c is absent or off in OURS")

    def apart(check: Callable[[Server, Server], None]) -> Callable[[], None]:
        return partial(on_new_servers, args, check)

    checks: dict[str, Callable[[], None]] = {
        "random commands, and a stock replica's digest": partial(with_a_replica, args),
        "called by a module, under LRU": partial(called_by_a_module, args),
        "with a module that writes at each event": partial(with_a_module_that_writes, args),
        "in a cluster": partial(in_a_cluster, args),
        "output limits and huge counts": apart(extremes.output_limits),
        "times of last access": apart(extremes.access_times),
        "uniform draws": apart(extremes.uniform_draws),
        "SPOP with a count, in a cluster too": partial(pops_in_each_way, args),
        "SPOP's order is fair": apart(pops.uniform),
        "rehashes advance, with the slots' accounts right": partial(rehashing_in_a_cluster, args),
        "SORT of unusual members": apart(sorts.unusual_members),
        "SORT's other forms, keys and rights": apart(sorts.what_stays_the_hosts),
        "damaged sets, with replicas of both kinds": partial(damaged_sets, args),
    }
    of_our_commands: dict[str, Callable[[], None]] = {
        "INFO libintset": partial(info.section, args.stock, args.ours),
        "missing keys and other encodings are taken over": apart(extremes.what_is_taken_over),
        "SPOP with a module that writes": apart(pops.with_a_module_that_writes),
        "large results do not go to the host": apart(stalls.large_results),
        "paged scans with no COUNT": partial(paged, args, scans.without_a_count),
        "paged scans": partial(paged, args, partial(scans.promises, seed=args.seed)),
        "paged scans by common clients": partial(paged, args, scans.common_clients),
        "paged scans of members that crowd": partial(paged, args, scans.crowded_members),
    }
    checks = {name: each for name, each in (checks | of_our_commands).items() if args.only in name}
    failed = skipped = 0
    for name, check in checks.items():
        try:
            if name in of_our_commands and not routed:
                raise NotImplementedError("it needs libintset's commands")
            check()
            print(f"ok: {name}", flush=True)
        except NotImplementedError as reason:
            print(f"SKIPPED {name}: {reason}", flush=True)
            skipped += 1
        except Difference as difference:
            print(f"FAILED {name}, seed {args.seed}: {difference}", flush=True)
            failed += 1
    print(f"{len(checks) - failed - skipped} passed, {failed} failed, {skipped} skipped")
    sys.exit(failed > 0 or skipped == len(checks))


if __name__ == "__main__":
    main()
