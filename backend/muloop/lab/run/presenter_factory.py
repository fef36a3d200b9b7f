"""Chooses what shows a run's cues and times its stimuli."""

from muloop.core.errors import MuloopError
from muloop.families.registry import family_of
from muloop.lab.run.settings import RunSettings
from muloop.lab.run.source_factory import OpenSource
from muloop.lab.stimulus.displays import Displays
from muloop.lab.stimulus.presenter import DisplayPresenter, Presenter


def presenter_for(settings: RunSettings, opened: OpenSource, displays: Displays | None) -> Presenter:
    """Return what shows and times a run's stimuli. `displays` is None where there is no server."""
    family = family_of(settings.paradigm.kind)
    if not family.needs_display or opened.recording:
        return Presenter()
    in_real_time = opened.source.live or settings.speed == 1
    if displays and (not opened.simulated or (in_real_time and displays.master())):
        return DisplayPresenter(
            displays, family.presentation(settings.paradigm), opened.source.montage.rate_hz
        )
    if opened.simulated:
        return Presenter()
    raise MuloopError(
        f"A {family.label} run on {opened.label} needs a display to show and time its flashes; "
        "start it from the console of muloop serve."
    )
