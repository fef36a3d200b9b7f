import re

import pytest

import muloop
from muloop.lab.reports.learning_curve import ScopeQuery, learning_of
from muloop.store.tables import RunRow
from tests.bad_signal import CAP_OFF, faulty_file
from tests.cohorts import cli


def run(path, *more):
    return cli("run", "--subject", "S1", "--source", path, "--speed", "max", *more)


@pytest.fixture
def cap_off(tmp_path):
    return faulty_file(tmp_path / "study/off/run1.vhdr", CAP_OFF, seed=9)


def test_a_run_that_goes_flat_has_no_accuracy_and_is_in_no_learning_curve(cap_off, lab):
    printed = run(cap_off, "--json")
    stored = printed.json
    assert (printed.status, stored["status"]) == (0, "completed")
    assert (stored["balanced_accuracy"], stored["accuracy"], stored["p_value"]) == (None, None, None)
    assert stored["usable_share"] == pytest.approx(15 / 64, abs=0.05)
    assert stored["no_accuracy_reason"] in printed.err
    assert "0:15 F3 is flat. The same holds for " in printed.err
    assert cli("history", "--json").json == [stored]
    listed = cli("history")
    assert listed.out.splitlines()[1].split()[5] == "unusable"
    assert f"Run 1: {stored['no_accuracy_reason']}" in listed.err
    assert learning_of(lab, stored["subject_id"], ScopeQuery()).runs == ()


@pytest.mark.parametrize(
    ("task", "measure"),
    [("grasp", "balanced_accuracy"), ("left-right", "balanced_accuracy"), ("p300", "auc")],
)
def test_evaluate_gives_it_none_either(tmp_path, task, measure):
    flashes = task == "p300"
    bad = faulty_file(tmp_path / "bad.vhdr", CAP_OFF, 1, flashes)
    good = faulty_file(tmp_path / "good.vhdr", (), 2, flashes)
    train = [faulty_file(tmp_path / "train.vhdr", (), 3, flashes)] if flashes else []
    options = ["--task", task, *(["--train", *train] if train else [])]

    printed = cli("evaluate", bad, *options, "--json")
    assert (printed.status, printed.json[measure], printed.json["runs"][0][measure]) == (0, None, None)
    assert printed.json["usable_share"] < 0.5
    result = muloop.evaluate(bad, task=task, train=train)
    assert (getattr(result, measure), result.usable_share) == (None, printed.json["usable_share"])
    assert result.no_accuracy_reason == printed.json["no_accuracy_reason"] is not None

    both = muloop.evaluate([good, bad], task=task, train=train)
    assert getattr(both, measure) == getattr(both.runs[0], measure) is not None
    table = cli("evaluate", good, bad, *options)
    assert ["unusable" in line.split() for line in table.out.splitlines()[1:4]] == [False, True, False]
    assert "bad.vhdr" in table.err


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_cohort_lists_such_a_subject_and_leaves_them_out_of_the_means(cap_off, tmp_path, jobs):
    for seed in (1, 2):
        faulty_file(tmp_path / f"study/s{seed}/run1.vhdr", seed=seed)
    line = ("evaluate", tmp_path / "study", "--task", "grasp", "--jobs", jobs)
    printed = cli(*line, "--json")
    off, *others = printed.json["results"]
    assert (printed.status, printed.json["failures"], off["balanced_accuracy"]) == (0, [], None)
    assert printed.json["left_out"] == [
        {"subject": "off", "decoder": "riemann", "reason": off["no_accuracy_reason"]}
    ]
    [mean] = printed.json["means"]
    assert mean["subjects"] == 2
    assert mean["mean"] == pytest.approx(sum(row["balanced_accuracy"] for row in others) / 2)
    if jobs == 1:
        assert cli(*line).out.endswith(
            f"Left out of the means:\noff (riemann): {off['no_accuracy_reason']}\n"
        )


def test_run_says_when_a_channel_goes_bad_and_comes_back(tmp_path):
    printed = run(faulty_file(tmp_path / "a.vhdr", [("C3", 20, 30)]), "--json")
    assert printed.json["balanced_accuracy"] is not None
    went, came = (line for line in printed.err.splitlines() if "C3" in line)
    assert re.fullmatch(r"0:(19|20) C3 is flat\. Check that its lead is plugged in\.", went)
    assert re.fullmatch(r"0:3\d C3 is good again\.", came)


def test_channels_are_marked_from_the_start(tmp_path, lab):
    path = faulty_file(tmp_path / "a.vhdr")
    printed = run(path, "--mark-channel", "c3=bad", "--mark-channel", "EEG Pz-Ref = Good")
    assert "0:00 C3 is marked as bad.\n" in printed.err
    with lab.database.reading() as db:
        assert db.get_one(RunRow, 1).settings["channel_marks"] == {"c3": "bad", "EEG Pz-Ref": "good"}


@pytest.mark.parametrize(
    ("marks", "sentence"),
    [
        (["C3"], "write it as C3=bad or C3=good"),
        (["C3=off"], "write it as C3=bad or C3=good"),
        (["C3=bad", "C3=good"], "both bad and good"),
        (["C3=bad", "c3=good"], "both bad and good"),
        (["X9=bad"], "There is no channel X9"),
    ],
)
def test_a_mark_that_cannot_be_used_is_refused_and_nothing_is_stored(tmp_path, marks, sentence):
    with pytest.raises(muloop.MuloopError, match=sentence):
        run(faulty_file(tmp_path / "a.vhdr"), *(f"--mark-channel={mark}" for mark in marks))
    assert cli("history", "--json").json == []


def test_only_a_persons_live_run_is_marked_as_having_had_no_display(tmp_path, lab):
    run(faulty_file(tmp_path / "a.vhdr"))
    assert "no display" not in cli("history").out
    with lab.database.writing() as db:
        db.get_one(RunRow, 1).source = "brainflow:cyton"
    assert "brainflow:cyton (no display)" in cli("history").out
