"""Chooses what shows a run's cues and times its stimuli."""

from muloop.core.errors import MuloopError
from muloop.families.registry import family_of
from muloop.lab.run.settings import RunSettings
from muloop.lab.run.source_factory import OpenSource
from muloop.lab.stimulus.displays import Displays
from muloop.lab.stimulus.presenter import DisplayPresenter, Presenter, UntimedPresenter


def is_sped_up(settings: RunSettings, opened: OpenSource) -> bool:
    """Return whether a run goes faster than real time."""
    return not opened.source.live and (settings.speed == "max" or settings.speed > 1)


def presenter_for(settings: RunSettings, opened: OpenSource, displays: Displays | None) -> Presenter:
    """Return what shows and times a run's stimuli. `displays` is None where there is no server."""
    family = family_of(settings.paradigm.kind)
    timed = family.needs_display and not opened.recording
    if timed and displays and _has_display_to_time(settings, opened, displays, family.flickers):
        presentation = family.presentation(settings.paradigm)
        return DisplayPresenter(displays, presentation, opened.source.montage.rate_hz, family.flickers)
    if timed and not opened.simulated:
        raise MuloopError(
            f"A {family.label} run on {opened.label} needs a display to show and time its flashes; "
            "start it from the console of muloop serve."
        )
    # Pages never draw a flickering scene that is sped up.
    if displays is None or (family.flickers and is_sped_up(settings, opened)):
        return Presenter()
    return UntimedPresenter(displays, family.flickers, pauses=opened.source.live and not timed)


def _has_display_to_time(
    settings: RunSettings, opened: OpenSource, displays: Displays, flickers: bool
) -> bool:
    """A person's run waits for a display. A simulated one uses a display only if one is already there."""
    if not opened.simulated:
        return True
    in_real_time = opened.source.live or settings.speed == 1
    return in_real_time and bool(displays.master(flickers) or (flickers and displays.awaits_consent()))
