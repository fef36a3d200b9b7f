"""Why a channel is left out of decoding, and what the experimenter can do about it."""

from typing import Literal

from muloop.core.base import Frozen

Cause = Literal["flat", "railed", "loose", "hum", "lost", "marked", "absent"]
"""`lost` has samples that are not numbers, `marked` is the experimenter's choice, and `absent` is a channel
of the model that the run does not have."""

Mark = Literal["bad", "good", "auto"]
"""`good` overrules noise and hum, but not a dead channel or a gross artefact. `auto` takes a mark back."""

_PROBLEMS: dict[Cause, tuple[str, str]] = {
    "flat": ("is flat", "Check that its lead is plugged in."),
    "railed": ("is at the limit of the amplifier", "Reseat the electrode on the skin and add gel."),
    "loose": ("is loose or noisy", "Press the electrode down, add gel, and keep its lead from moving."),
    "hum": ("has strong mains hum", "Part the hair, add gel, and keep its lead away from power cables."),
    "lost": ("has samples that are missing or not numbers", "Check the amplifier and its software."),
    "marked": ("is marked as bad", "Take the mark back once it is fixed."),
    "absent": ("is in the model but not in this run", "Add it to the montage to use the whole model."),
}


class BadChannel(Frozen):
    """A channel whose samples are not used."""

    name: str
    cause: Cause
    since_sample: int
    """When the fault began, which is a little before it was reported."""
    problem: str
    """A sentence that names the channel and the cause."""
    advice: str
    """A sentence that says what to do."""

    @classmethod
    def of(cls, name: str, cause: Cause, since_sample: int) -> "BadChannel":
        """Return a bad channel with the sentences for its cause."""
        state, advice = _PROBLEMS[cause]
        return cls(
            name=name, cause=cause, since_sample=since_sample, problem=f"{name} {state}.", advice=advice
        )
