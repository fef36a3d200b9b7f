from types import SimpleNamespace
from unittest.mock import Mock

from muloop.core.events import Commanded, PhaseStarted
from muloop.lab.run import outputs
from muloop.sources.simulated import SimulatedSubject
from tests.running import conduct
from tests.watching import Onlooker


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


def test_a_selection_that_is_void_for_want_of_signal_sends_no_picture(lab, monkeypatch):
    brief = {"kind": "p300", "trials": 2, "interval_ms": 400, "calibration_blocks": 12, "most_blocks": 4}
    conduct(lab, paradigm=brief, seed=1)
    choices, read, flashes = [], SimulatedSubject.read, []

    def flat_after_the_first_flashes(self, prompt):
        samples = read(self, prompt)
        return 0 * samples if 7 <= len(flashes) < 24 else samples

    seen = Onlooker(lambda step: flashes.extend(event for event in step.events if event.type == "flashed"))
    monkeypatch.setattr(SimulatedSubject, "read", flat_after_the_first_flashes)
    monkeypatch.setattr(outputs, "Outlets", lambda: Mock(push_choice=choices.append))
    run = conduct(lab, [seen], paradigm=brief | {"stop_early": False}, lsl_outlets=True, seed=2)
    void, scored = (trial.result for trial in run.trial_list)
    assert (void.unusable, scored.unusable) == (True, False)
    assert choices == [None, run.settings.paradigm.labels[int(scored.measures["chosen"]) - 1]]
