"""Tries to prove that the best sample cannot be beaten, and lowers the bound meanwhile."""

from collections.abc import Callable

from mmdp.core.instance import Positions
from mmdp.methods.spread.clusters import Trial
from mmdp.methods.spread.sample import SECOND, Sample

_FIRST_TURN = SECOND / 50
_LEAST_PASSES = 100  # over the elements; fewer would not even cluster them
_HALVINGS = 4  # of the range of thresholds, in a turn


class Prover:
    """The trial at the sample's own value goes on from turn to turn. Each turn is twice as long.

    Between turns, short trials at higher thresholds bring the bound down, since they are easier.
    `adopt` gets each better subset that a trial comes upon.
    """

    def __init__(self, sample: Sample, adopt: Callable[[Positions], object]) -> None:
        self.sample, self._adopt = sample, adopt
        self._trial: Trial | None = None
        self._turn = _FIRST_TURN

    def prove(self, work: float) -> None:
        """Go on until the proof is done or out of reach, or for about this much work."""
        sample, last = self.sample, self.sample.work + work
        if work < _LEAST_PASSES * len(sample.candidates) * sample.distance_work:
            return
        while not sample.is_proven and (left := last - sample.work) > 0:
            if self._trial is None or self._trial.threshold < sample.value:
                self._trial = Trial(sample, sample.value)
            turn = min(self._turn, left)
            if not self._settles(self._trial, turn * 2 / 3):
                is_stuck = self._lower_the_bound(turn / 3)
                self._turn = max(self._turn, 2 * turn)
                if is_stuck and self._trial.is_too_large:
                    return

    def _lower_the_bound(self, work: float) -> bool:
        """Say if more work would be in vain."""
        sample, too_hard, is_stuck = self.sample, self.sample.value, True
        for _ in range(_HALVINGS):
            too_hard = max(too_hard, sample.value)
            trial = Trial(sample, (too_hard + sample.bound) / 2)
            if not self._settles(trial, work / _HALVINGS * 2):
                too_hard, is_stuck = trial.threshold, is_stuck and trial.is_too_large
        return is_stuck

    def _settles(self, trial: Trial, work: float) -> bool:
        trial.advance(work)
        if trial.is_refuted:
            self.sample.bound_by(trial.threshold)
        elif trial.subset is not None:
            self._adopt(trial.subset)
        return trial.is_refuted or trial.subset is not None
