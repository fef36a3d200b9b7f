"""Real worker processes: local ones, and those of a Dask scheduler on loopback."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace

import pytest

from muloop import MuloopError
from muloop.evaluation.batch import cluster
from muloop.evaluation.batch.discovery import Subject
from muloop.evaluation.batch.jobs import Job, run_job
from muloop.evaluation.batch.run_filter import ReadOptions
from tests.bad_signal import CAP_OFF, faulty_file
from tests.cohorts import cli, installed_plugins, write_cohort
from tests.serving import wait_for

ANY_PORT = "127.0.0.1:0"


@pytest.fixture
def plugins(tmp_path):
    (folder := tmp_path / "plugins").mkdir()
    with installed_plugins(folder):
        yield folder


@pytest.fixture
def evaluate(tmp_path, monkeypatch):
    """Evaluates a cohort with one bad file, by a path that means nothing in a worker's own folder."""
    write_cohort(tmp_path / "study")
    (tmp_path / "study/s2/run3.edf").write_bytes(b"not EEG")
    monkeypatch.chdir(tmp_path)

    def call(decoders, *flags):
        line = (
            "evaluate",
            "study",
            "--task",
            "grasp",
            "--decoder",
            decoders,
            "--decisions",
            "out.csv",
            "--json",
        )
        printed = cli(*line, *flags)
        return printed.status, printed.json, (tmp_path / "out.csv").read_text()

    return call


def serial_results(evaluate, plugins):
    (plugins / "died").touch()
    serial = evaluate("riemann,dies-once", "--jobs", 1)
    (plugins / "died").unlink()
    status, printed, _ = serial
    assert (status, len(printed["results"])) == (1, 6)
    assert [failure["file"] for failure in printed["failures"]] == [os.path.normpath("study/s2/run3.edf")]
    return serial


def assert_only_the_deadly_decoder_failed(printed, sentence):
    assert [(row["subject"], row["decoder"]) for row in printed["results"]] == [("s1", "riemann")]
    [failure] = printed["failures"]
    assert failure["decoders"] == ["dies"]
    assert sentence in failure["error"]


def test_processes_give_the_serial_results_though_one_dies(evaluate, plugins):
    serial = serial_results(evaluate, plugins)
    assert evaluate("riemann,dies-once", "--jobs", 2) == serial
    assert (plugins / "died").exists()
    _, printed, _ = evaluate("riemann,dies", "--jobs", 2, "--match", "s1/*")
    assert_only_the_deadly_decoder_failed(printed, "Its process died, even when run alone")


@pytest.fixture
def scheduler():
    from distributed import LocalCluster

    # Even with no dashboard there is a server for its health, which would take port 8787.
    settings = {"dashboard": False, "dashboard_address": ANY_PORT}
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=settings
    ) as local:
        yield local


def start_worker(stack, address, folder):
    line = [
        sys.executable,
        "-m",
        "distributed.cli.dask_worker",
        address,
        "--host",
        "127.0.0.1",
        "--nthreads",
        "1",
    ]
    line += [
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        ANY_PORT,
        "--local-directory",
        str(folder),
    ]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    worker = stack.enter_context(
        subprocess.Popen(line, cwd=folder, env=environment, stderr=subprocess.DEVNULL)
    )
    stack.callback(worker.kill)
    return worker


def test_a_cluster_gives_the_serial_results_though_a_worker_dies(evaluate, plugins, scheduler, monkeypatch):
    address, serial = scheduler.scheduler_address, serial_results(evaluate, plugins)
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "NO_WORKERS_S", 0.5)
        with pytest.raises(MuloopError, match=f"has had no worker .* dask worker {address}"):
            evaluate("riemann", "--scheduler", address)

    with ExitStack() as stack:
        workers = [start_worker(stack, address, plugins) for _ in range(2)]
        wait_for(lambda: len(scheduler.scheduler.workers) == 2, "two workers")
        assert evaluate("riemann,dies-once", "--scheduler", address) == serial
        assert sum(worker.poll() is None for worker in workers) == 1

        scheduler.scheduler.allowed_failures = 0
        _, printed, _ = evaluate("dies", "--scheduler", address, "--match", "s1/*")
        assert "Every worker that took it on died" in printed["failures"][0]["error"]


def test_a_cluster_leaves_a_subject_without_usable_signal_out_of_the_means(scheduler, tmp_path):
    faulty_file(tmp_path / "study/off/run1.vhdr", CAP_OFF)
    faulty_file(tmp_path / "study/on/run1.vhdr")
    line = ("evaluate", tmp_path / "study", "--task", "grasp", "--json")
    with ExitStack() as stack:
        start_worker(stack, scheduler.scheduler_address, tmp_path)
        printed = cli(*line, "--scheduler", scheduler.scheduler_address).json
    assert printed == cli(*line, "--jobs", 1).json
    assert ([one["subject"] for one in printed["left_out"]], printed["means"][0]["subjects"]) == (["off"], 1)


def test_a_scheduler_that_is_not_there_gets_a_sentence(evaluate, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        # First it refuses, then it accepts and says nothing, as a server of another kind would.
        for _ in range(2):
            with pytest.raises(MuloopError, match=f"No Dask scheduler answers at {address}"):
                evaluate("riemann", "--scheduler", address)
            mute.listen()
    with pytest.raises(MuloopError, match="address is empty"):
        evaluate("riemann", "--scheduler", "")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(MuloopError, match="pip install distributed"):
        evaluate("riemann", "--scheduler", address)


def test_a_worker_of_another_version_refuses_the_job():
    job = replace(Job(Subject("s1", ()), "grasp", "riemann", ReadOptions()), version="0.0")
    assert "and this is 0.0; install the same on both" in run_job(job).failures[0].sentence
