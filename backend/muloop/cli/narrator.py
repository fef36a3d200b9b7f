"""What `run` says on stderr while a run goes on."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from muloop.cli.output import remark
from muloop.core.errors import listing

if TYPE_CHECKING:
    from muloop.core.bad_channels import BadChannel
    from muloop.core.base import Progress
    from muloop.core.events import ChannelsChanged
    from muloop.lab.streaming.watcher import RunState, Step


class Narrator:
    """Says on the terminal what the console would show."""

    def __init__(self, progress: "Progress") -> None:
        self._progress = progress
        self._planned_trials, self._rate_hz = 1, 1.0
        self._said: list[str] = []
        self._causes: dict[str, str] = {}

    def changed(self, state: "RunState") -> None:
        """Say what is new in the run's remarks, its pause and its warning."""
        self._planned_trials, self._rate_hz = state.run.planned_trials, state.run.rate_hz
        if state.run.status == "running":
            self.say([sentence for sentence in (*state.remarks, state.paused, state.warning) if sentence])

    def say(self, sentences: list[str]) -> None:
        """Print those sentences that were not among the last."""
        remark(sentence for sentence in sentences if sentence not in self._said)
        self._said = sentences

    def advanced(self, step: "Step") -> None:
        """Move the progress bar, and say what happened to the signal."""
        for event in step.events:
            if event.type == "trial" and (event.result.outcome != "void" or event.result.unusable):
                self._progress(event.trial / self._planned_trials)
            elif event.type == "signal":
                since = event.sample if event.since_sample is None else event.since_sample
                remark([self._at(since, event.problem or "The signal is usable again.")])
            elif event.type == "channels":
                remark(self._channel_news(event))
                self._causes = {channel.name: channel.cause for channel in event.bad}

    def _channel_news(self, event: "ChannelsChanged") -> Iterator[str]:
        by_cause: dict[str, list[BadChannel]] = {}
        for channel in event.bad:
            # The run's remarks have named the absent ones.
            if channel.cause not in ("absent", self._causes.get(channel.name)):
                by_cause.setdefault(channel.cause, []).append(channel)
        for first, *others in by_cause.values():
            sentences = [first.problem]
            if others:
                sentences.append(f"The same holds for {listing(channel.name for channel in others)}.")
            if first.cause != "marked":
                sentences.append(first.advice)
            yield self._at(first.since_sample, " ".join(sentences))
        still_bad = {channel.name for channel in event.bad}
        if back := [name for name in self._causes if name not in still_bad]:
            yield self._at(event.sample, f"{listing(back)} {'are' if back[1:] else 'is'} good again.")

    def _at(self, sample: int, sentence: str) -> str:
        minutes, seconds = divmod(int(sample / self._rate_hz), 60)
        return f"{minutes}:{seconds:02d} {sentence}"
