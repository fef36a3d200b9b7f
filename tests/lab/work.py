"""Jobs for tests. They stand apart so that the job's process imports little."""

import os
import threading

from muloop.core.errors import MuloopError


def write_pid(bench):
    (bench.scratch / "pid.txt").write_text(str(os.getpid()))
    return "pid.txt"


def refuse(bench):
    raise MuloopError("No.")


def die(bench):
    os._exit(1)


def stall(bench):
    bench.progress(0.5)
    threading.Event().wait()


def store_late(bench):
    bench.commit()
    bench.progress(0.5)
    while not (bench.folder.root / "go").exists():
        threading.Event().wait(0.01)
    return "stored"
