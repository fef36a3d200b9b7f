"""Paradigms whose cues depend on the commands, played as they went while another decoder is scored.

The stored commands move the scene, so every cue begins and ends when it did for the subject. The other
decoder's commands move nothing, and are only scored.
"""

from collections.abc import Callable

from muloop.core.cues import LEFT_RIGHT
from muloop.core.results import TrialResult
from muloop.paradigms.base import Commands, Phase, RunContext, Tally, Trial
from muloop.paradigms.glass import Glass, GlassSettings
from muloop.paradigms.steering import BarSettings, CrossSettings, Steering

StoredCommands = Callable[[], Commands]
"""Those that were given at the present sample. The glass takes its own where there are none."""


class FollowedGlass(Glass):
    """A stored glass run, played again.

    The glass scores only commands that no other could have brought about, so its own rule serves.
    """

    def __init__(self, settings: GlassSettings, context: RunContext, stored: StoredCommands) -> None:
        super().__init__(settings, context)
        self._stored = stored
        self._heard: Commands = {}

    def on_command(self, phase: Phase, commands: Commands, elapsed_samples: int, usable: bool = True) -> bool:
        self._heard = commands
        return super().on_command(phase, self._stored() or commands, elapsed_samples, usable)

    def _count(self, phase: Phase, commands: Commands, usable: bool) -> None:
        super()._count(phase, self._heard, usable)


class FollowedSteering(Steering):
    """A stored cross or bar run, played again.

    A trial ended when the stored decoder reached a goal, which says nothing of where another would have.

    So both are scored on the commands that it takes to go straight to a goal: no trial can end before them.
    """

    def __init__(
        self, settings: CrossSettings | BarSettings, context: RunContext, stored: StoredCommands
    ) -> None:
        super().__init__(settings, context)
        self._stored = stored
        self.scored_per_trial = settings.steps
        self._heard, self._given, self._left_to_score = Tally(), Tally(), 0
        self.stored_results: dict[int, TrialResult] = {}
        """The finished trials by number, with the stored commands scored in that way."""

    def trial(self, index: int, start_sample: int) -> Trial:
        self._heard, self._given, self._left_to_score = Tally(), Tally(), self.scored_per_trial
        result = yield from super().trial(index, start_sample)
        self.stored_results[index + 1] = result.model_copy(update={"stretches": self._given.stretches()})
        return result.model_copy(update={"stretches": self._heard.stretches()})

    def on_command(self, phase: Phase, commands: Commands, elapsed_samples: int, usable: bool = True) -> bool:
        stored = self._stored()
        if phase.intent and self._left_to_score:
            self._left_to_score -= 1
            if usable:
                self._heard.count(LEFT_RIGHT, phase.intent, commands["left-right"])
                self._given.count(LEFT_RIGHT, phase.intent, stored["left-right"])
        return super().on_command(phase, stored, elapsed_samples, usable)
