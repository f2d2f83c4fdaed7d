"""Threads, forks and exits."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import dxtc
import pytest
from support import finish, picture, python, save


@pytest.mark.parametrize("call", [dxtc.encode, dxtc.encode_blocks])
def test_the_gil_is_released_during_work(call):
    image, entered, seen = picture(1024, 1024), threading.Event(), []
    call(image[:4, :4])

    def work():
        entered.set()
        call(image, format="bc7", quality="best")
        seen.append("end")

    # With no forced switches, this thread runs before the call ends only if the call lets it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread = threading.Thread(target=work)
        thread.start()
        entered.wait()
        for _ in range(10):
            thread.join(0.001)
        seen.append("meanwhile")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen == ["meanwhile", "end"]


def test_threads_get_their_own_results():
    images = [picture(64, 64, seed) for seed in range(32)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(dxtc.encode, images)) == list(map(dxtc.encode, images))


@pytest.mark.parametrize("backend", ["auto", "cpu", "gpu", "both"])
def test_children_of_fork_work_after_the_parent_has(backend):
    for seed in range(4):
        save(f"assets/{seed}.png", picture(256, 256, seed))
    script = f"""
        import multiprocessing, os, sys, warnings, dxtc
        warnings.simplefilter("ignore")

        def work(number):
            texture = dxtc.encode(f"assets/{{number}}.png", backend="{backend}")
            records = dxtc.build("assets", f"out{{os.getpid()}}", force=True, backend="{backend}")
            return texture, texture.decode().tobytes(), [it.status for it in records]

        expected = [work(number) for number in range(4)]
        running = dxtc.build("assets", "out", backend="{backend}")
        next(running)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(work, range(4)) == expected
        # This child also runs the interpreter's exit handlers, on what it has inherited.
        if os.fork() == 0:
            sys.exit(work(0) != expected[0])
        print(os.wait()[1], len(list(running)), work(0) == expected[0])
    """
    code, output, errors = finish(python(script))
    assert (code, output) == (0, "0 3 True\n"), errors


def test_the_interpreter_exits_while_a_daemon_thread_works():
    script = """
        import threading, time, dxtc, numpy
        image = numpy.random.default_rng(0).integers(0, 256, (256, 256, 4), numpy.uint8)

        def work():
            while True:
                dxtc.encode(image, format="bc7")

        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.2)
    """
    assert finish(python(script)) == (0, "", "")


def test_importing_leaves_numpy_alone():
    assert finish(python("import sys, dxtc; print('numpy' in sys.modules)")) == (0, "False\n", "")
