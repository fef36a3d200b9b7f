from types import SimpleNamespace
from unittest.mock import Mock

from muloop.core.events import Commanded, PhaseStarted
from muloop.lab.run import outputs
from tests.running import conduct


def test_the_cue_is_none_during_a_pause_and_comes_back_after_it(monkeypatch):
    cues = []
    outlets = SimpleNamespace(push_cue=cues.append, push_command=lambda command: None)
    monkeypatch.setattr(outputs, "Outlets", lambda: outlets)
    watcher = outputs.OutletWatcher()

    def begin(intent):
        watcher.advanced(SimpleNamespace(events=[PhaseStarted(sample=0, trial=1, name="", intent=intent)]))

    def pause(reason):
        watcher.changed(SimpleNamespace(paused=reason, feedback=True))

    begin("left")
    pause("A recording waits.")
    pause(None)
    pause("A subject's trial starts again.")
    begin("rest")
    pause(None)
    assert cues == ["left", None, "left", None, "rest"]


def test_a_command_from_unusable_signal_is_sent_as_none(monkeypatch):
    commands = []
    monkeypatch.setattr(outputs, "Outlets", lambda: Mock(push_command=commands.append))
    events = [
        Commanded(sample=0, commands={"grasp": command}, usable=usable)
        for command in ("imagery", "rest")
        for usable in (True, False)
    ]
    outputs.OutletWatcher().advanced(SimpleNamespace(events=events))
    assert commands == ["imagery", "none", "rest", "none"]


def test_each_chosen_picture_is_sent_once_and_a_calibration_sends_none(lab, monkeypatch):
    choices = []
    monkeypatch.setattr(outputs, "Outlets", lambda: Mock(push_choice=choices.append))
    brief = {"kind": "p300", "trials": 2, "interval_ms": 125, "calibration_blocks": 6, "most_blocks": 2}
    conduct(lab, paradigm=brief, lsl_outlets=True, seed=1)
    assert choices == []
    run = conduct(lab, paradigm=brief | {"purpose": "free"}, lsl_outlets=True, seed=2)
    chosen = [int(trial.result.measures["chosen"]) for trial in run.trial_list]
    assert choices == [run.settings.paradigm.labels[number - 1] for number in chosen] != []
