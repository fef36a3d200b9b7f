"""Left and right cues with no feedback, recorded for the band search (El-Madani et al. 2015)."""

from typing import Literal, cast

import numpy as np
from pydantic import ConfigDict, Field

from muloop.core.base import Frozen, Side
from muloop.core.results import TrialResult
from muloop.core.scenes import CalibrationScene
from muloop.paradigms.base import Commands, ImageryParadigm, Phase, RunContext, Timing, Trial
from muloop.paradigms.cues import MISSED_CUE, cued_sides, spans


class CalibrationSettings(Frozen):
    """Left and right hand imagery with no feedback, to calibrate the csp-blc decoder."""

    model_config = ConfigDict(title="Calibration")

    kind: Literal["calibration"] = "calibration"
    trials: int | None = Field(None, ge=1, le=1000, title="Trials")
    """160 unless set, or all of a recording's."""
    fixate_s: float = Field(2, ge=0.5, le=10, title="Fixation")
    imagine_s: float = Field(4, ge=2, le=20, title="Imagery")
    pause_s: float = Field(2, ge=0.5, le=30, title="Shortest pause")
    pause_jitter_s: float = Field(1, ge=0, le=10, title="Added at random")


class CalibrationParadigm(ImageryParadigm):
    """Cues the left and the right hand in turn, and decodes nothing."""

    task = None
    contrasts = ()
    needs_both_hemispheres = True
    timing = Timing(window_s=1, hop_s=0.1, vote_s=1)

    def __init__(self, settings: CalibrationSettings, context: RunContext) -> None:
        super().__init__(context)
        self._settings = settings
        self._sides, self._recorded = cued_sides(context, settings.trials, 160)
        self.n_trials = len(self._sides)
        self._jitter = np.random.default_rng([context.seed, 1]).random(self.n_trials)

    def trial(self, index: int, start_sample: int) -> Trial:
        settings, samples, side = self._settings, self.context.samples, self._sides[index]
        if self._recorded is None:
            yield Phase("fixate", samples(settings.fixate_s))
            yield Phase("imagine", samples(settings.imagine_s), side)
            yield Phase("pause", samples(settings.pause_s + settings.pause_jitter_s * self._jitter[index]))
        elif self._recorded[index][-1].end_sample <= start_sample:
            return MISSED_CUE
        else:
            for length, cue in spans(self._recorded[index][-1:], start_sample):
                yield Phase("imagine", length, side) if cue else Phase("fixate", length)
        return TrialResult(outcome="completed", target=side)

    def on_command(self, phase: Phase, commands: Commands, elapsed_samples: int, usable: bool = True) -> bool:
        return False

    def scene(self, phase: Phase, progress: float) -> CalibrationScene:
        name = cast(Literal["fixate", "imagine", "pause"], phase.name)
        return CalibrationScene(phase=name, side=cast(Side | None, phase.intent))
