"""The statistics of a P300 report: average responses, and accuracy and speed against blocks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from muloop.core.base import Frozen
from muloop.core.bitrate import bits_per_minute
from muloop.core.flashes import selections_in, usual_interval_samples
from muloop.core.results import MIN_USABLE_SHARE
from muloop.dsp.epochs import Epoch, epoch_times_s
from muloop.engine.selection import Selection, StopRule
from muloop.families.p300.scoring import ScoredRun


@dataclass(frozen=True)
class Choice:
    """The flashes that led to one selection whose right answer is known."""

    n_stimuli: int
    target: int
    flashes: tuple[tuple[int, float], ...]
    """Each one's stimulus, counted from 1, and its score, in time order."""
    interval_s: float
    """From one flash's onset to the next."""


class Performance(Frozen):
    """The accuracy and speed of selections under one stopping rule."""

    most_blocks: int
    mean_blocks: float
    """Fewer than `most_blocks` where choices stopped early."""
    accuracy: float
    bits_per_minute: float
    """Over the time of the flashes alone, without the pauses between choices."""


def choices_of(run: ScoredRun) -> list[Choice]:
    """Return the selections in a run.

    There are none without stimulus ids and labels, and mostly unusable ones are left out.
    A square speller's letter gives two.
    """
    flashes = [epoch.flash for epoch in run.epochs]
    if len(flashes) < 2 or run.score.no_accuracy_reason:
        return []
    interval_s = usual_interval_samples(flashes) / run.montage.rate_hz
    stimuli = sorted({flash.stimulus for flash in flashes if flash.stimulus is not None})
    choices = []
    for trial in selections_in(flashes):
        targets = {flashes[index].stimulus for index in trial if flashes[index].is_target}
        for group in _groups(stimuli, targets):
            numbers: dict[int | None, int] = {stimulus: place for place, stimulus in enumerate(group, 1)}
            shown = [index for index in trial if flashes[index].stimulus in numbers]
            scored = tuple((numbers[flashes[index].stimulus], float(run.scores[index])) for index in shown)
            usable = sum(run.epochs[index].signal is not None for index in shown)
            if len({number for number, _ in scored}) == len(group) > 1 and usable >= MIN_USABLE_SHARE * len(
                shown
            ):
                (target,) = targets.intersection(group)
                choices.append(Choice(len(group), numbers[target], scored, interval_s))
    return choices


def performance(choices: Sequence[Choice], rule: StopRule) -> Performance:
    """Return how selections among one number of stimuli would have gone under a stopping rule.

    Each ends, at the latest, with its flashes.
    """
    hits, n_flashes, seconds = 0, 0, 0.0
    for choice in choices:
        selection = Selection(choice.n_stimuli, rule)
        for stimulus, score in choice.flashes:
            selection.add(stimulus, score)
            n_flashes += 1
            seconds += choice.interval_s
            if selection.done:
                break
        hits += selection.leader == choice.target
    n_stimuli, accuracy = choices[0].n_stimuli, hits / len(choices)
    return Performance(
        most_blocks=rule.most_blocks,
        mean_blocks=n_flashes / n_stimuli / len(choices),
        accuracy=accuracy,
        bits_per_minute=bits_per_minute(n_stimuli, accuracy, seconds / len(choices)),
    )


def performance_by_blocks(choices: Sequence[Choice]) -> list[Performance]:
    """Return the performance with every selection cut off after one block, two blocks, and so on."""
    longest = max((len(choice.flashes) // choice.n_stimuli for choice in choices), default=0)
    rules = (StopRule(confidence=None, fewest_blocks=1, most_blocks=n) for n in range(1, longest + 1))
    return [performance(choices, rule) for rule in rules]


def _groups(stimuli: list[int], targets: set[int | None]) -> list[list[int]]:
    """The sets of stimuli that each hold one target: all of them, or a speller's columns and its rows."""
    half = len(stimuli) // 2
    groups = [stimuli[:half], stimuli[half:]] if len(targets) == 2 and len(stimuli) % 2 == 0 else [stimuli]
    return groups if all(len(targets.intersection(group)) == 1 for group in groups) else []


class AverageResponse(Frozen):
    """A mean in µV with its pointwise 95% confidence band."""

    mean_uv: tuple[float, ...]
    low_uv: tuple[float, ...]
    high_uv: tuple[float, ...]


class ChannelResponses(Frozen):
    """One channel's average responses to targets and to non-targets."""

    name: str
    target: AverageResponse | None
    """Null with fewer than two usable flashes at which the channel was good."""
    nontarget: AverageResponse | None


class P300Report(Frozen):
    """The event-related potentials of some flashes, and how well they were decoded."""

    simulated: bool
    n_flashes: int
    n_unusable: int
    n_targets: int
    """Usable ones, as are `n_nontargets`."""
    n_nontargets: int
    times_s: tuple[float, ...]
    channels: tuple[ChannelResponses, ...]
    auc: float | None
    """Of single usable flashes. Null without scores of both classes."""
    n_choices: int
    chance: float | None
    """The accuracy of guessing; null with no choices."""
    by_blocks: tuple[Performance, ...]


def p300_report(runs: Sequence[ScoredRun], choices: Sequence[Choice] | None = None) -> P300Report:
    """Return the statistics of runs with the same channels. The choices are found unless given."""
    if choices is None:
        choices = [choice for run in runs for choice in choices_of(run)]
    sizes = Counter(choice.n_stimuli for choice in choices)
    usual_size = max(sizes, key=sizes.__getitem__, default=None)
    choices = [choice for choice in choices if choice.n_stimuli == usual_size]
    epochs = [epoch for run in runs for epoch in run.epochs]
    targets, nontargets = (
        [epoch for epoch in epochs if epoch.signal is not None and epoch.flash.is_target == label]
        for label in (True, False)
    )
    return P300Report(
        simulated=any(run.simulated for run in runs),
        n_flashes=len(epochs),
        n_unusable=sum(epoch.signal is None for epoch in epochs),
        n_targets=len(targets),
        n_nontargets=len(nontargets),
        times_s=tuple(epoch_times_s()),
        channels=tuple(
            ChannelResponses(name=name, target=_average(targets, row), nontarget=_average(nontargets, row))
            for row, name in enumerate(runs[0].montage.names)
        ),
        auc=flash_auc(runs),
        n_choices=len(choices),
        chance=1 / usual_size if usual_size else None,
        by_blocks=tuple(performance_by_blocks(choices)),
    )


def flash_auc(runs: Sequence[ScoredRun]) -> float | None:
    """Return the AUC of the usable flashes in those runs that have enough of them."""
    return auc_of(
        (epoch.flash.is_target, score)
        for run in runs
        if not run.score.no_accuracy_reason
        for epoch, score in zip(run.epochs, run.scores, strict=True)
        if epoch.signal is not None
    )


def auc_of(flashes: Iterable[tuple[bool | None, float]]) -> float | None:
    """Return the AUC: the probability that a target outscores a non-target, a tie counting half."""
    scores: dict[bool | None, list[float]] = {True: [], False: [], None: []}
    for is_target, score in flashes:
        scores[is_target].append(score)
    hits, others = scores[True], scores[False]
    if not hits or not others:
        return None
    return float(stats.mannwhitneyu(hits, others, method="asymptotic").statistic) / len(hits) / len(others)


def _average(epochs: Sequence[Epoch], row: int) -> AverageResponse | None:
    measured = [each.signal[row] for each in epochs if each.signal is not None and row not in each.estimated]
    if len(measured) < 2:
        return None
    channel = np.stack(measured)
    mean = channel.mean(axis=0)
    margin = stats.t.ppf(0.975, len(channel) - 1) * channel.std(axis=0, ddof=1) / np.sqrt(len(channel))
    return AverageResponse(mean_uv=tuple(mean), low_uv=tuple(mean - margin), high_uv=tuple(mean + margin))
