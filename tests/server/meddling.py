"""Seeded writes for the test module to make in the middle of a command.

They leave out what the stock servers do not survive: freeing a key that the command holds, and
creating one while the keyspace is being changed.
"""

from collections.abc import Iterator
from dataclasses import replace

from launch import Command
from workload import KEYS, Step, Workload

AFTER_A_WRITE = ["sadd", "srem", "del"]
STORES = ["sinterstore", "sunionstore", "sdiffstore"]
ON_REMOVAL = ["key deleted", "key overwritten", "overwritten", "type_changed"]
OF_A_TYPE = ["type free", "type unlink"]
OF_METADATA = ["metadata free", "metadata unlink"]
ON_EXPIRY = ["expired", "key expired"]
EVENTS = ["keymiss", "new", *AFTER_A_WRITE, *STORES, *ON_REMOVAL, *ON_EXPIRY]
EVENTS += OF_A_TYPE + OF_METADATA
ON_NEWER_HOSTS = ["overwritten", "type_changed", *OF_METADATA]


def command_for(workload: Workload, event: str) -> Step:
    """A command that can cause the event."""
    names = {"sadd": ["SADD"], "srem": ["SREM"], "new": ["SADD", *STORES]}.get(event, STORES)
    if event in STORES:
        names = [event]
    elif event in ("del", "key deleted"):
        names = ["SREM", "SINTERSTORE", "SDIFFSTORE"]
    while True:
        step = workload.step()
        name = str(step.command[0])
        reads = event in ("keymiss", *ON_EXPIRY) and step.keys and name != "SET" and name[0] == "S"
        if reads or name.lower() in map(str.lower, names):
            return step


def preparation(workload: Workload, event: str, step: Step) -> list[Command]:
    """Commands that make the event likely."""
    written, some = step.written or KEYS[0], workload.random.choice(step.keys)
    typed: list[Command] = [["TEST.TYPE", written]]
    if event in ON_EXPIRY:
        values = workload.random.choice([[["SADD", some, 1]], [["TEST.TYPE", some]]])
        return [*values, ["PEXPIRE", some, 1]]
    if event in STORES:
        holders = step.sources if event == "sinterstore" else step.sources[:1]
        return [["SADD", key, 12_345] for key in sorted(set(holders))]
    if event in OF_METADATA:
        return [["SADD", written, 1], ["TEST.METADATA", written]]
    if event in ("del", "key deleted", "srem") and step.command[0] == "SREM":
        return [["DEL", written], ["SADD", written, *step.command[2:]]]
    choices: dict[str, list[Command]] = {"keymiss": [["DEL", some]], "new": [["DEL", written]]}
    return typed if event in (*OF_A_TYPE, "type_changed") else choices.get(event, [])


def write_for(workload: Workload, event: str, step: Step) -> Command:
    random = workload.random
    key = random.choice([*step.keys, step.written or KEYS[0]])
    members = random.choice([[99], ["tag"], [2**40], workload.members()[:8]])
    writes: list[Command] = [["SADD", key, *members]] * 3
    last = step.sources[-1:]
    if event in AFTER_A_WRITE:
        writes += [["DEL", key], ["SET", key, "text"], ["PEXPIREAT", key, 2**52]]
    elif event == "keymiss" and last and step.sources.count(last[0]) == 1:
        writes += [["DEL", *last], ["SET", *last, "text"]]
    may_create = event in ("keymiss", *AFTER_A_WRITE, *STORES)
    return ["any" if may_create else "existing", *random.choice(writes)]


def meddled_steps(workload: Workload) -> Iterator[Step]:
    """Ordinary steps, and between them one with a write at one of its events."""
    while True:
        yield workload.step()
        event = workload.random.choice(EVENTS)
        step = command_for(workload, event)
        for command in preparation(workload, event, step):
            yield Step(command, [], None if command[0] == "PEXPIRE" else str(command[1]))
        yield replace(step, meddling=[event, *write_for(workload, event, step)])
