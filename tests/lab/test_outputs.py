from types import SimpleNamespace

from muloop.core.events import PhaseStarted
from muloop.lab import outputs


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
