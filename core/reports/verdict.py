"""Say whether a look-alike passes for the map: the large differences first, each with its size."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import run_ends, run_starts
from ..base.text import counted, listed_briefly, percent, rounded
from ..simulation.block_measures import TRACE_LENGTHS
from ..simulation.map_measures import DEGREES, FLOW, K1, K2, PER_CENT, POINTS
from ..simulation.verdict import Comparison, Difference
from .page import Source
from .wording import capitalised, degrees, p_text

_IN_HEADLINE, _MOST_SPELLED_OUT = 3, 6


def verdict_findings(result: Comparison, source: Source) -> list[str]:
    """Return the headline, the large differences, and a count of the small ones."""
    large = result.large
    if any(one.name == FLOW for one in large):
        large = [one for one in large if one.name not in (K1, K2)]
    firm = [one for one in large if one.is_significant or not result.is_tested]
    doubtful = [one for one in large if one not in firm]
    findings = [_headline(result, firm, doubtful)]
    if firm and (ahead := large[: large.index(firm[0])]):
        # A loss of flow or of connection is named at once, even where it is not proven.
        findings[0] += f" Besides, {_briefly(ahead)}, though that may be chance."
        doubtful = doubtful[len(ahead) :]
    findings += [_spelled_out(one, source) for one in firm[:_MOST_SPELLED_OUT]]
    if rest := firm[_MOST_SPELLED_OUT:]:
        findings.append(f"Also beyond the tolerance: {_briefly(rest)}.")
    # Without firm differences, the headline has named the first of these.
    doubtful = doubtful if firm else doubtful[_IN_HEADLINE:]
    for reason, is_tested in (("may be chance", True), ("cannot be tested", False)):
        if some := [one for one in doubtful if np.isfinite(one.p_value) == is_tested]:
            findings.append(f"Large too, but it {reason}: {_briefly(some)}.")
    if unknown := [one.name for one in result.sizes.values() if np.isnan(one.size)]:
        findings.append(f"Not measurable on both: {listed_briefly(unknown)}.")
    return [*findings, _tally(result)]


def _headline(result: Comparison, firm: list[Difference], doubtful: list[Difference]) -> str:
    other = result.against.capitalize()
    if not result.is_tested:
        untested = f"(from {counted(result.simulations, 'run')}, too few for a test)"
        if firm:
            return f"{other} departs from the map: {_briefly(firm[:_IN_HEADLINE])} {untested}."
        return f"{other} is like the map: every difference is small."
    evidence = f"{p_text(result.p_value)[:-1]}, allowing for the {_tested(result)} measures tested)"
    if firm:
        return f"{other} does not pass for the map: {_briefly(firm[:_IN_HEADLINE])} {evidence}."
    slight = [one for one in result.sizes.values() if one.is_significant and np.isfinite(one.size)]
    if doubtful:
        tests = (
            f"Only small differences are significant {evidence}: {_briefly(slight)}"
            if slight
            else f"No difference is significant {evidence}"
        )
        named = _briefly(doubtful[:_IN_HEADLINE])
        return f"{other} may or may not pass for the map: {named}, but that may be chance. {tests}."
    if slight:
        return (
            f"{other} can be told apart from the map, but every difference is small: "
            f"{_briefly(slight)} {evidence}."
        )
    return f"{other} passes for the map: no difference is large or significant {evidence}."


def _tested(result: Comparison) -> int:
    return sum(curve.envelope is not None for curve in result.curves.values())


def _tally(result: Comparison) -> str:
    def small(is_fitted: bool | None) -> str:
        sizes = [one for one in result.sizes.values() if one.is_fitted is is_fitted]
        sizes = [one for one in sizes if not np.isnan(one.size)]
        return f"{sum(not one.is_large for one in sizes)} of the {counted(len(sizes), 'measure')}"

    if not result.fitted:
        return f"Within the tolerance: {small(None if result.fitted is None else False)}."
    return (
        f"Within the tolerance: {small(False)} that were not fitted, which are the real test, "
        f"and {small(True)} that were."
    )


def _briefly(some: Sequence[Difference]) -> str:
    return listed_briefly([_clause(one) for one in some], 4)


def _clause(one: Difference) -> str:
    subject = "the distribution of lengths" if one.name == TRACE_LENGTHS else one.name
    if not subject.startswith(("P21", "Cv", "g ", "the ", "permeability")):
        subject = f"the {subject.replace('connections', 'number of connections')}"
    size, unit = abs(one.size), one.measure.unit
    if np.isinf(size):
        return f"{subject} is above zero, unlike the map's"
    amount = f"{size:,.0f}" if size >= 9.5 else rounded(size, 2)
    amount += unit if unit == DEGREES else f"\u00a0{unit}"
    if one.is_curve or unit == DEGREES:
        return f"{subject} is off by {amount}"
    if unit == PER_CENT and one.size >= 200:
        return f"{subject} is {rounded(1 + size / 100, 2)} times the map's"
    return f"{subject} is {amount} {'higher' if one.size > 0 else 'lower'}"


def _spelled_out(one: Difference, source: Source) -> str:
    clause, curve = _clause(one), one.curve
    if one.is_curve:
        detail = _places(one, source) if one.is_significant else ""
    else:
        ours, theirs = (_value(one, values[0], source) for values in (curve.value, curve.expected))
        detail = f"{theirs} against the map's {ours}"
    notes = [{True: "although fitted", False: "not fitted", None: ""}[one.is_fitted]]
    notes += [p_text(one.p_value)[1:-1]] if np.isfinite(one.p_value) else []
    note = "; ".join(filter(None, notes))
    clause = clause if clause.startswith("g ") else capitalised(clause)
    return f"{clause}{': ' * bool(detail)}{detail}{f' ({note})' * bool(note)}."


def _value(one: Difference, value: float, source: Source) -> str:
    if one.measure.unit == DEGREES:
        return degrees(value)
    if one.measure.unit == POINTS:
        return percent(value)
    if one.name.startswith(("P21", FLOW)):
        return source.per_length(value)
    is_length = one.name.startswith(("spacing", "mean trace length"))
    return source.length(value) if is_length else rounded(value)


def _places(one: Difference, source: Source) -> str:
    curve, places = one.curve, []
    verdict = curve.verdict
    opens = run_starts(verdict)
    for first, last in zip(np.flatnonzero(opens), np.flatnonzero(run_ends(opens))):
        if verdict[first] in (curve.statistic.above, curve.statistic.below):
            # The verdicts are of the map, and the sentence is of the other.
            side = "too low" if verdict[first] == curve.statistic.above else "too high"
            start = "at" if first == last else f"from {rounded(curve.r[first], 2)} to"
            places.append(f"{side} {start} {source.length(curve.r[last], 2)}")
    subject = "the share of shorter traces" if one.name == TRACE_LENGTHS else "it"
    return f"{subject} is {listed_briefly(places, 3)}" if places else ""
