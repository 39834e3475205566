"""Appendix A of Bonneau et al. (2016), as written: every sequence draws and scans all the seeds."""

import numpy as np


def zone_counts(seeds, centre, radius, normal, rule):
    loaded, shaded = np.zeros((2, len(seeds)))
    for start in range(0, len(centre), 100):
        some = slice(start, start + 100)
        across = (seeds @ normal[some].T - (centre[some] * normal[some]).sum(axis=1)) ** 2
        squared = (
            (seeds**2).sum(axis=1)[:, None]
            - 2 * seeds @ centre[some].T
            + (centre[some] ** 2).sum(axis=1)
        )
        shadow, zone = (
            (squared - across) / alpha**2 + across / beta**2 <= radius[some] ** 2
            for alpha, beta in (rule.shadow, rule.concentration)
        )
        shaded += shadow.sum(axis=1)
        loaded += (zone & ~shadow).sum(axis=1)
    return loaded, shaded


def one_sequence(model, centre, radius, normal, rng):
    """Return the seeds that become fractures, given those placed so far."""
    seeds = rng.uniform(
        model.box.low, model.box.high, (rng.poisson(model.p30 * model.box.volume), 3)
    )
    loaded, shaded = zone_counts(seeds, centre, radius, normal, model.rule)
    weight = (1 + model.rule.g * loaded) / (1 + model.rule.h * shaded)
    return seeds[rng.random(len(seeds)) < len(seeds) / model.rule.sequences * weight / weight.sum()]


def literal_network(model, rng):
    """If the largest come first, sequence k takes its sizes from the k-th band of the law."""
    centre, radius, normal = np.empty((0, 3)), np.empty(0), np.empty((0, 3))
    (only,), sequences = model.sets, model.rule.sequences
    for sequence in range(sequences):
        new = one_sequence(model, centre, radius, normal, rng)
        share = rng.random(len(new))
        size = only.size.quantile(
            1 - (sequence + share) / sequences if model.rule.largest_first else share
        )
        centre, radius = np.vstack([centre, new]), np.append(radius, size / 2)
        normal = np.vstack([normal, only.normals(len(new), rng)])
    return centre, radius, normal
