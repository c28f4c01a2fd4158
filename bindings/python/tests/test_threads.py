"""Threads, signals, forks and exit. Sets of these sizes are worked on without the GIL."""

import gc
import signal
import sys
import threading
from array import array
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest
from libintset import FrozenIntSet, IntSet

LARGE = 2_000_000


@pytest.mark.parametrize(
    "work",
    ["a | b", "a.update(b); a.difference_update(b)", "IntSet(x + 0 for x in b)", "a.add(Slow())"],
)
def test_exit_while_a_daemon_thread_works(run, work):
    words = run(f"""
        import os, sys, threading, time
        a, b = IntSet(range(0, 10**6, 2)), IntSet(range(1, 10**6, 2))
        started = threading.Event()

        class Slow:
            def __index__(self):
                time.sleep(0.001)
                return 0

        def loop(a=a, b=b):
            while True:
                {work}
                started.set()

        class Last:
            def __del__(self, other=IntSet([1]), a=a, sleep=time.sleep, write=os.write):
                sleep(0.1)  # The daemon thread wakes, and is ended.
                a.add(-1)
                other.update([2.0 in other], range(3))
                write(1, b"%d %d" % (len(other), a.min()))

        threading.Thread(target=loop, daemon=True).start()
        started.wait()
        sys.last = Last()
    """)
    assert words == ["3", "-1"]


def test_fork_while_a_thread_works(run):
    words = run("""
        import os, threading
        a, b = IntSet(range(0, 10**6, 2)), IntSet(range(1, 10**6, 2))

        def loop():
            while True:
                a.symmetric_difference_update(b)

        threading.Thread(target=loop, daemon=True).start()
        for _ in range(20):
            if (child := os.fork()) == 0:
                whole = len(a) in (500_000, 10**6)
                a.add(-1)
                b.update(a)
                os._exit(0 if whole and len(b) == 10**6 + 1 else 1)
            print(os.waitpid(child, 0)[1])
    """)
    assert words == ["0"] * 20


@contextmanager
def meanwhile(action):
    """Runs `action` on another thread, which can start only when this one gives up the GIL."""
    gate, done = threading.Lock(), []
    gate.acquire()
    thread = threading.Thread(target=lambda: gate.acquire() and done.append(action()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread.start()
        gate.release()
        yield done
    finally:
        thread.join()
        sys.setswitchinterval(interval)


def overlapped(prepare, call, action):
    """Repeats `call` on a new set until `action` has run in the middle of it."""
    for _ in range(500):
        ours = prepare()
        with meanwhile(lambda ours=ours: action(ours)) as done:
            result = call(ours)
            if done:
                return ours, result
    raise AssertionError("the call never let another thread run")


EVENS, ODDS = FrozenIntSet(range(0, LARGE, 2)), FrozenIntSet(range(1, LARGE, 2))
ODD_LIST, ODD_ARRAY = ODDS.tolist(), np.asarray(ODDS)


def evens():
    return IntSet(EVENS)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda s: len(s | ODDS), LARGE),
        (lambda s: len(s.copy()), len(EVENS)),
        (lambda s: s.union_len(ODDS), LARGE),
        (lambda s: s == EVENS, True),
        (lambda s: s.isdisjoint(ODDS), True),
        (lambda s: len(s.to_array()), len(EVENS)),
        (lambda s: min(s.sample(len(EVENS))), 0),
        (lambda s: len(IntSet(s)), len(EVENS)),
        (lambda s: len(s.between(-9, LARGE)), len(EVENS)),
        (lambda s: len(s.union(range(LARGE))), LARGE),
    ],
)
def test_a_long_read_lets_a_writer_run_and_does_not_see_it(call, expected):
    ours, result = overlapped(evens, call, lambda s: s.update([-1, 1]))
    assert result == expected
    assert ours == EVENS | {-1, 1}


@pytest.mark.parametrize(
    "values", [ODD_LIST, ODD_ARRAY, range(1, LARGE, 2)], ids=["list", "array", "range"]
)
def test_a_long_build_lets_another_thread_run(values):
    assert overlapped(lambda: values, IntSet, len)[1] == ODDS


@pytest.mark.parametrize("build", [IntSet, FrozenIntSet, IntSet().union, ODDS.intersection])
@pytest.mark.parametrize("name", ["append", "assign"])
def test_a_buffer_is_read_at_one_moment(build, name):
    before, others = ODDS.to_array(), EVENS.to_array()

    def write(values):
        values.append(0) if name == "append" else values.__setitem__(slice(None), others)

    values, result = overlapped(lambda: before[:], build, write)
    assert result == ODDS
    assert values == (before + others[:1] if name == "append" else others)


def test_nobody_can_find_an_array_while_it_is_filled():
    def arrays(_):
        found.extend(o for o in gc.get_objects() if type(o) is array and len(o) == len(EVENS))

    found = []
    _, result = overlapped(evens, IntSet.to_array, arrays)
    assert not any(each is result for each in found)
    assert gc.is_tracked(result) == gc.is_tracked(array("q"))


CHANGES = [
    (lambda s: s.update(ODDS), LARGE),
    (lambda s: s.update(ODD_LIST), LARGE),
    (lambda s: s.add_range(0, LARGE - 1), LARGE),
    (lambda s: s.symmetric_difference_update(ODDS), LARGE),
    (lambda s: s.difference_update(range(0, LARGE, 4)), LARGE // 4),
    (lambda s: s.intersection_update(range(-4, LARGE, 4)), LARGE // 4),
    (lambda s: s.pop_sample(LARGE // 4), LARGE // 4),
]


@pytest.mark.parametrize(("call", "size"), CHANGES)
def test_a_long_change_loses_no_other(call, size):
    ours, _ = overlapped(evens, call, lambda s: s.add(-4))
    assert len(ours) == size + 1


@pytest.mark.parametrize("call", [*(call for call, _ in CHANGES), lambda s: s.__init__(ODDS)])
def test_ctrl_c_during_a_long_change_changes_nothing(call):
    iterators = []

    def interrupt(_):
        if iterators:
            signal.raise_signal(signal.SIGINT)

    def interrupted(ours):
        iterators.append(iter(ours))
        try:
            call(ours)
        except KeyboardInterrupt:
            return iterators.pop()
        iterators.pop()

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        ours, iterator = overlapped(evens, interrupted, interrupt)
    finally:
        signal.signal(signal.SIGINT, before)
    assert ours == EVENS
    assert IntSet(iterator) == EVENS


def test_ctrl_c_stops_an_endless_update(run):
    words = run("""
        import itertools, signal
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        s = IntSet([1])
        for call in [s.update, s.isdisjoint, s.intersection_update]:
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.05)
                call(itertools.repeat(2))
            except KeyboardInterrupt:
                print(s)
    """)
    assert words == ["IntSet({1})"] * 3


def test_threads_take_each_member_once():
    ours = IntSet(range(400_000))

    def take(number):
        taken = ours.pop_sample(70_000)
        for _ in range(20):
            ours.symmetric_difference_update([-1 - number])
            ours.update(ours)
        return taken

    with ThreadPoolExecutor(4) as pool:
        taken = [member for part in pool.map(take, range(4)) for member in part]
    assert len(taken) == 280_000
    taken = [member for member in taken if member >= 0]  # The others come and go.
    assert len(set(taken)) == len(taken)
    assert ours.between(0, LARGE) == set(range(400_000)) - set(taken)
