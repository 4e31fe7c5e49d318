"""Threads, and processes of each start method. The timeouts only turn a deadlock into a failure."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from shapes import ITEM

import brepsmith
from brepsmith import Resolution, Solid


def ball():
    """Large enough for the kernel to work on it in parallel."""
    return Solid.sphere(1, resolution=Resolution(angle=0.03))


def work(path, shell):
    model = brepsmith.open(path)
    return model.check(), model.repair(), len(model.scene().products), shell.check(), shell.topology


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_children_work_after_the_parent_has_started_its_threads(holed, method):
    shell = ball().to_shell()
    expected = work(holed, shell)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(work, (holed, shell)).get(timeout=300) == expected


LONG_CALLS = {
    "open": lambda path, model, solid: brepsmith.open(path),
    "check": lambda path, model, solid: model.check(),
    "repair": lambda path, model, solid: model.repair(),
    "scene": lambda path, model, solid: model.scene(),
    "save": lambda path, model, solid: model.save(path.with_suffix(".glb")),
    "solid check": lambda path, model, solid: solid.check(),
    "boolean": lambda path, model, solid: solid.difference(solid),
}


@pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)
def test_long_calls_release_the_gil(holed, call):
    arguments, has_run, gate = (holed, brepsmith.open(holed), Solid.sphere(1)), [], threading.Lock()
    call(*arguments)
    gate.acquire()
    other = threading.Thread(target=lambda: has_run.append(gate.acquire()))
    # With so long an interval, the other thread runs only if this one lets go of its own accord.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.release()
        assert any(call(*arguments) is not None and has_run for _ in range(2000))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_share_a_model(holed):
    model = brepsmith.open(holed)
    item = model.item(ITEM)
    jobs = [model.check, model.scene, model.repair, lambda: item.set_shells(Solid.sphere(1)), item.check] * 8
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda job: job(), jobs, timeout=300))
    assert item.check() == [] and item.shells[0].topology == Solid.sphere(1).to_shell().topology
