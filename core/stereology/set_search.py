"""Decide which sets the holes and maps show together, and fit their orientations and P32."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress
from ..geometry.vectors import azimuth_difference
from ..network.sets import ALL, REST
from ..poles.axes import angles_between
from ..poles.sets import FEWEST, LEAST_KAPPA
from .candidates import MOST_SETS, Candidate, drop_unusable_labels, found_sets, given_sets
from .likelihood import Peak
from .orientation_parts import FreeSet, MappedSet, SetPart
from .pooled import Pooled
from .sampling import AZIMUTHS, log_p21_shares

#: In degrees: a further set lies so far from all others, and two maps so far apart give dips.
_APART = 15.0
#: A group of traces is no new set if a known one gives this share of it.
_EXPLAINED = 0.2
#: The gain in log-likelihood that keeps a background, or the pole of a set that scatters widely.
_GAIN = 4.0
_TRIAL_ANGLES = np.arange(10, 180, 10.0)


class SetSearch:
    """Given sets come first. Sets found in a source without labels join them if they add enough."""

    def __init__(self, data: Pooled, angle: float, count: int | None, progress: Progress) -> None:
        self.data, self._angle, self._progress = data, angle, progress
        self.warnings = drop_unusable_labels(data)
        given, found = list(given_sets(data)), list(found_sets(data, count, progress))
        # With nothing given, the sets of the first source are taken as they are.
        lead = [] if given else [one for one in found if one.outcrop == found[0].outcrop]
        self.parts = [SetPart(data, REST, np.where(data.labels == REST, 1, 0.05))]
        for candidate in given or lead:
            self._add(candidate)
        sure = len(self.parts)
        # All start together, or a set of the holes would turn to explain traces that are not its.
        for candidate in found[len(lead) :]:
            if len(self.parts) <= MOST_SETS and self._is_new(candidate):
                self._add(candidate)
        self.peak = data.likelihood.peak(self.parts, progress)
        for k in reversed(range(sure, len(self.parts))):
            self._try_instead(k, None, 2 * np.log(max(data.likelihood.weight.sum(), 100)))
        self._settle({one.name for one in given})

    def _is_new(self, candidate: Candidate) -> bool:
        laws = [(*one.law(one.start[:-1]), np.exp(one.start[-1])) for one in self.parts[1:]]
        if candidate.pole is not None:
            return all(angles_between(candidate.pole, pole) > _APART for pole, _, _ in laws)
        outcrop = self.data.outcrops[candidate.outcrop]
        near, are_near = (
            np.abs(azimuth_difference(one, candidate.azimuth)) < _APART
            for one in (AZIMUTHS, outcrop.azimuth)
        )
        p21 = outcrop.length[are_near].sum() / outcrop.network.window.area
        return all(
            p32 * np.exp(log_p21_shares(outcrop.axes, pole, kappa))[near].sum() < _EXPLAINED * p21
            for pole, kappa, p32 in laws
        )

    def _add(self, candidate: Candidate) -> None:
        """A set from a map gets the dip that best suits any other data."""
        data, name, member = self.data, candidate.name, candidate.member
        while name in [one.name for one in self.parts]:
            name += "'"
        if candidate.pole is not None:
            self.parts.append(FreeSet(data, name, member, candidate.pole, candidate.kappa))
            return
        outcrop, azimuth = data.outcrops[candidate.outcrop], candidate.azimuth
        trials: list[SetPart] = [
            MappedSet(data, name, member, outcrop, azimuth, self._angle, candidate.kappa)
        ]
        if data.holes or len(data.outcrops) > 1:
            # The flatter a set lies to the map, the more its traces scatter.
            kappas = candidate.kappa / np.sin(np.radians(_TRIAL_ANGLES)) ** 2
            trials = [
                FreeSet(data, name, member, outcrop.pole_of(azimuth, angle), min(kappa, 100))
                for angle, kappa in zip(_TRIAL_ANGLES, kappas)
            ]
        self.parts.append(max(trials, key=lambda one: data.likelihood.at_start([*self.parts, one])))

    def _try_instead(self, k: int, simpler: SetPart | None, allowed_loss: float) -> None:
        """Replace or drop a part, unless the fit gets much worse."""
        others = [] if simpler is None else [simpler]
        parts = [*self.parts[:k], *others, *self.parts[k + 1 :]]
        start = [*self.peak.values[:k], *(one.start for one in others), *self.peak.values[k + 1 :]]
        peak: Peak = self.data.likelihood.peak(parts, self._progress, start)
        if self.peak.log_likelihood - peak.log_likelihood < allowed_loss:
            self.parts, self.peak = parts, peak

    def _settle(self, given: set[str]) -> None:
        """Fix the dips that the data do not tell, fit once more, and drop what they do not need."""
        data = self.data
        kept = [
            self._restarted(part, values, share)
            for part, values, share in zip(self.parts, self.peak.values, self.peak.shares)
            if part is not self.parts[0] and (part.name in given or share.sum() >= FEWEST - 0.5)
        ]
        self.parts = [*kept, SetPart(data, REST if kept else ALL, self.peak.shares[0] + 1e-3)]
        self.peak = data.likelihood.peak(self.parts, self._progress)
        if kept and not (data.labels == REST).any():
            self._try_instead(len(kept), None, _GAIN)
        for k, part in enumerate(kept):
            if part.name in given and part.law(self.peak.values[k][:-1])[1] < LEAST_KAPPA:
                self._try_instead(k, SetPart(data, part.name, self.peak.shares[k]), _GAIN)

    def _restarted(self, part: SetPart, values: Floats, share: Floats) -> SetPart:
        data, (pole, kappa) = self.data, part.law(values[:-1])
        on_maps = [share[rows].sum() for rows in data.traces]
        showing = [one.axes[2] for one, count in zip(data.outcrops, on_maps) if count >= 3]
        has_two_views = any(angles_between(showing[0], one) > _APART for one in showing[1:])
        if showing and not has_two_views and share[data.picks].sum() < FEWEST - 0.5:
            outcrop = data.outcrops[int(np.argmax(on_maps))]
            azimuth = outcrop.azimuth_of(pole)
            assumed = MappedSet(data, part.name, share, outcrop, azimuth, self._angle, kappa)
            # Holes that would have met it often at that dip do tell something of the dip.
            picks = data.expected_by_source(*assumed.law(assumed.start[:-1]))[0]
            if picks * np.exp(assumed.start[-1]) < 2 * FEWEST:
                return assumed
        return FreeSet(data, part.name, share, pole, kappa)
