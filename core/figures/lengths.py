"""The figures of length distributions."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..base import palette
from ..base.set_colours import set_colours
from ..drawing.canvas import Canvas, sketched
from ..network.lengths import Lengths
from ..network.sets import ALL
from .distributions import draw_box, make_room, thinned
from .layout import legend, legend_below, panels
from .styles import BAND


@sketched
def length_plots(figure: Canvas, result: Lengths, label: str) -> None:
    histogram, survival = panels(figure, 2, height=3.2)
    edges, length = result.edges, result.objects.length
    histogram.stairs(np.histogram(length, edges)[0] / len(length), edges, fill=True, color=BAND)
    histogram.stairs(result.density / (result.density.sum() or 1), edges, color=palette.INK, lw=1.4)
    make_room(histogram)
    draw_box(histogram, length, "#666666")
    histogram.set(title="As seen (grey) and corrected", ylabel="Share")
    x, share, low, high = np.vstack(
        [thinned(result.survival[:-100], 300), result.survival[-100:]]
    ).T
    survival.fill_between(x, low, high, step="post", color=BAND, lw=0)
    survival.plot(x, share, drawstyle="steps-post", color=palette.INK, lw=1.8, label="Kaplan–Meier")
    x, ranking = np.geomspace(edges[0], edges[-1], 80), result.whole_range
    fits = [(fit.law.name, fit, ranking.cut_off) for fit in ranking.fits] if ranking else []
    if result.tail:
        fits.append(("power-law tail", result.tail.of("power law"), result.tail.cut_off))
    curves = [(name, fit.law, start) for name, fit, start in fits if not fit.flaw]
    names = sorted((name for name, _, _ in curves), key=lambda name: (name[-4:] == "tail", name))
    for name, law, start in curves:
        # A law fitted above a cut-off says nothing on how many lie below it.
        above = (
            np.interp(start, result.survival[:, 0], result.survival[:, 1], left=1)
            / law.survival(np.array([start]))[0]
        )
        some, colour = x[x >= start], palette.series_colour(names.index(name))
        survival.plot(some, above * law.survival(some), color=colour, lw=0.9, label=name)
    survival.set(title="Fitted laws", ylabel="Share that is longer", ylim=(0.3 / len(length), 1.2))
    survival.log_axis("y")
    for axes in (histogram, survival):
        axes.set(xlabel=label, xlim=(edges[0] / 1.1, edges[-1] * 1.1))
        axes.log_axis("x")
    legend_below(figure, survival)


@sketched
def overlaid_lengths(figure: Canvas, named: Mapping[str, Lengths], label: str) -> None:
    """Draw the corrected distributions of up to five groups, each with its box plot."""
    (axes,) = panels(figure, 1, height=4.0)
    sets = [one.objects.set_name for one in named.values()]
    of_sets = set_colours(set(sets) - {ALL})
    colours = [of_sets.get(name, palette.series_colour(k)) for k, name in enumerate(sets)]
    for row, (one, colour) in enumerate(zip(named.values(), colours)):
        # Each group has its own classes, so shares are taken per tenfold step of length.
        share = one.density / (one.density.sum() or 1) / np.diff(np.log10(one.edges))
        axes.stairs(share, one.edges, color=colour, lw=1.2)
        draw_box(axes, one.objects.length, colour, row)
    make_room(axes, len(named))
    axes.set(xlabel=label, ylabel="Share per tenfold step")
    axes.log_axis("x")
    legend(axes, list(named), colours, loc="upper left", bbox_to_anchor=(1.0, 1.0), fontsize=8)
