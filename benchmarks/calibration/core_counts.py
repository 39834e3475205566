"""Spacing from counts: the well, Kai Tak, and simulated cores whose truth is known."""

from __future__ import annotations

import time

import numpy as np

from fracpattern import core
from fracpattern.core.boreholes.zone_model import Zoned

from ..markdown import print_head, print_row
from ..sources import from_tests

field_data, cores = from_tests("field_data"), from_tests("zoned_cores")
counts_of, log_of, zoned_positions = cores.counts_of, cores.log_of, cores.zoned_positions

RUNS, LENGTH = 60, 200
TRUTHS = {
    "Poisson": lambda rng: rng.poisson(3, LENGTH),
    "gamma-mixed Poisson": lambda rng: rng.poisson(rng.gamma(1, 3, LENGTH)),
    "gamma renewal": lambda rng: counts_of(np.cumsum(rng.gamma(4, 1 / 12, 5 * LENGTH)) - 9, LENGTH),
    "zones": lambda rng: counts_of(zoned_positions(rng, LENGTH, [2, 20], [15, 4])[0], LENGTH),
}


def well() -> None:
    depths = np.sort(field_data.well_depths())
    result = core.core_spacing(field_data.counted_per_metre(depths))
    print_head(f"Model (recommended: {result.best.name})", "Largest error of the CDF")
    for one in result.candidates:
        print_row(one.model.name, f"{field_data.cdf_error(one.model, depths):.3f}")
    print_head("Picks", "Interval", "Recommended", "Error")
    cases = [("All", depths, interval) for interval in (0.25, 0.5, 1, 2, 5)]
    cases += [(f"Third {k + 1}", part, 1) for k, part in enumerate(np.array_split(depths, 3))]
    for name, picks, interval in cases:
        best = core.core_spacing(field_data.counted_per_metre(picks, interval)).best
        print_row(name, interval, best.name, f"{field_data.cdf_error(best, picks):.3f}")


def kai_tak() -> None:
    log, start = field_data.count_log("data/kaitak/fracture_index.csv"), time.process_time()
    best = core.core_spacing(log).candidates[0]
    assert isinstance(best.model, Zoned)
    seconds, none = time.process_time() - start, np.zeros(len(log))
    empty = np.exp(best.model.log_chance(none, none, log.length)).sum()
    print(
        f"\nKai Tak: {best.model.name}, misfit {best.misfit:.2f}, p {best.p_value}, median "
        f"{best.median:.3f}, {seconds:.1f} s. Empty intervals: {np.sum(log.most == 0)} of "
        f"{len(log)}, where the model expects {empty:.0f}."
    )


def false_alarms() -> None:
    print_head("Truth", "Written as", f"Rejected, of {RUNS}", "Zones recommended")
    for name, draw in TRUTHS.items():
        for form, write in (("counts", list), ("classes", cores.in_classes)):
            rejected = zoned = 0
            for seed in range(RUNS):
                log = log_of(write(draw(np.random.default_rng(seed))))
                result = core.core_spacing(log, simulations=39, seed=seed)
                rejected += any(c.model.name == name and not c.fits for c in result.candidates)
                zoned += isinstance(result.best, Zoned)
            print_row(name, form, rejected, zoned)


def recovery() -> None:
    print("\nDeciles 1, 5 and 9 of: kinds, outer rates (2, 30), their lengths, error of the CDF")
    for lengths in ([20, 5], [10, 1]):
        found = []
        for seed in range(20):
            positions = zoned_positions(np.random.default_rng(seed), 1000, [2, 30], lengths)[0]
            best = core.core_spacing(log_of(counts_of(positions, 1000)), simulations=19).best
            assert isinstance(best, Zoned)
            ends = best.rates[[0, -1]], best.chain.mean_lengths[[0, -1]]
            found.append([len(best.laws), *np.ravel(ends), field_data.cdf_error(best, positions)])
        print(lengths, *np.quantile(found, [0.1, 0.5, 0.9], axis=0).round(3), sep="\n")


def main() -> None:
    well()
    kai_tak()
    recovery()
    false_alarms()
