"""The wiring of a device: what is plugged into each input, and the reference of the EEG."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, StringConstraints, model_validator

from muloop.core.base import Floats, Frozen, Samples
from muloop.core.errors import MuloopError, listing
from muloop.core.montage import AVERAGE_REFERENCE, REFERENCE_SUFFIX, Channel, Montage, channel_key, tidy_name
from muloop.dsp.amplitude import exceeds

VoltageUnit = Literal["uV", "mV", "V"]
MICROVOLTS: dict[VoltageUnit, float] = {"uV": 1, "mV": 1e3, "V": 1e6}
PRINTABLE = r"^[^\x00-\x1f\x7f]*$"
_MAX_UV = 1e30


class Lead(Frozen):
    """What is plugged into one input."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, max_length=40, pattern=PRINTABLE)] = ""
    kind: Literal["eeg", "eog", "emg", "unused"] = "eeg"


class Wiring(Frozen):
    """The inputs in the device's order. Unused inputs, and any past the last one listed, are not recorded.

    A reference is subtracted from the EEG channels before they are recorded, so that the recording holds
    exactly what was decoded. Nothing is lost by that: the subtracted signal is recorded too, as a last
    channel of kind `misc` whose name ends in "(reference)", and adding it to an EEG channel gives back what
    the device sent, to float32 precision. EOG and EMG are left alone. The engine undoes the subtraction to
    judge each electrode, and leaves bad ones out of an average.
    """

    inputs: tuple[Lead, ...] = Field(min_length=1, max_length=1024)
    reference: Literal["recorded", "average"] | Annotated[int, Field(ge=1, strict=True)] = "recorded"
    """The device's own reference, the average of the EEG inputs, or an input counted from 1."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if isinstance(self.reference, int) and self.reference > len(self.inputs):
            raise ValueError(f"The reference is input {self.reference} of only {len(self.inputs)}.")
        used = {number: lead for number, lead in enumerate(self.inputs, 1) if lead.kind != "unused"}
        if unnamed := [number for number, lead in used.items() if not channel_key(lead.name)]:
            raise ValueError(f"Input {listing(unnamed)} has no name; name it or mark it unused.")
        keys = [channel_key(lead.name) for lead in used.values()]
        if twins := [lead.name for lead in used.values() if keys.count(channel_key(lead.name)) > 1]:
            raise ValueError(f"Inputs share a name ({listing(twins)}); give each its own.")
        if any(lead.name.endswith(REFERENCE_SUFFIX) for lead in used.values()):
            raise ValueError(f"A name may not end in{REFERENCE_SUFFIX}; choose the reference instead.")
        n_eeg = sum(lead.kind == "eeg" and number != self.reference for number, lead in used.items())
        if n_eeg == 0:
            raise ValueError("No input besides the reference is EEG; mark at least one as EEG.")
        if n_eeg == 1 and self.reference == "average":
            raise ValueError("An average reference would cancel the only EEG input; choose another.")
        return self


class Wired:
    """A wiring applied to the inputs of a device."""

    def __init__(self, device: str, inputs: Montage, wiring: Wiring | None) -> None:
        channels = dict(enumerate(inputs.channels)) if wiring is None else _used(device, inputs, wiring)
        self._reference = "recorded" if wiring is None else wiring.reference
        reference_name = AVERAGE_REFERENCE
        if wiring and isinstance(self._reference, int):
            row = self._reference - 1
            name = tidy_name(wiring.inputs[row].name) or f"Input {self._reference}"
            reference_name = name + REFERENCE_SUFFIX
            channels.pop(row, None)
            channels[row] = Channel(name=name)
        self._rows = np.array(list(channels))
        self.electrodes = Montage(channels=tuple(channels.values()), rate_hz=inputs.rate_hz)
        """The rows of `as_sent`."""
        self.montage = self.electrodes
        if self._reference != "recorded":
            kept = self.electrodes.channels[: None if self._reference == "average" else -1]
            last = Channel(name=reference_name, kind="misc")
            self.montage = Montage(channels=(*kept, last), rate_hz=inputs.rate_hz)
        self._eeg = self.montage.rows_of_kind("eeg")

    def __call__(self, inputs_uv: Floats) -> Samples:
        """Return the rows of `montage`, re-referenced, from a block of all the device's inputs."""
        signal = inputs_uv.take(self._rows, axis=0)
        # What is infinite, or too large for float32, is no measurement.
        if exceeds(signal, _MAX_UV):
            signal[np.abs(signal) > _MAX_UV] = np.nan
        if self._reference == "average":
            signal = np.vstack([signal, signal[self._eeg].mean(axis=0)])
        if self._reference != "recorded":
            # Where the reference is missing, the others stay as sent rather than be lost with it.
            signal[self._eeg] -= np.nan_to_num(signal[-1])
        return signal.astype(np.float32)

    def as_sent(self, samples: Samples) -> Samples:
        """Return samples as the device sent them, with the re-referencing undone."""
        restored = samples.copy()
        if self._reference != "recorded":
            restored[self._eeg] += np.nan_to_num(samples[-1])
        return restored[: len(self.electrodes.channels)]


def _used(device: str, inputs: Montage, wiring: Wiring) -> dict[int, Channel]:
    used = {
        row: Channel(name=tidy_name(lead.name), kind=lead.kind)
        for row, lead in enumerate(wiring.inputs)
        if lead.kind != "unused"
    }
    needed = max(max(used) + 1, wiring.reference if isinstance(wiring.reference, int) else 0)
    if needed > len(inputs.channels):
        raise MuloopError(
            f"The wiring uses input {needed} but {device} has only {len(inputs.channels)}; "
            "choose a wiring that fits."
        )
    return used
