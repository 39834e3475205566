"""What models in the plane and in space share: laws of size and angle, and the sequential rule."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ... import core
from ..framework import parameters as define
from ..framework.run import Run

if TYPE_CHECKING:
    from ...core.simulation.trace_sets import Size

SIZE_LAWS = ("constant", "exponential", "lognormal", "gamma", "power law")
ANGLE_LAWS = ("fixed", "uniform", "von Mises")
PER_SET = "One value, or one for each set."


def option_labels(names: tuple[str, ...]) -> list[str]:
    return [name[0].upper() + name[1:] for name in names]


def size_parameters(
    sizes: str, mean: str, law: int, exponent: str, low: str | None, high: str | None
) -> list[define.Parameter]:
    least, greatest = (
        PER_SET if given else f"{PER_SET} By default, {factor} times the mean {sizes}."
        for given, factor in ((low, 0.4), (high, 10))
    )
    return [
        define.choice(
            "LENGTH_LAW",
            f"Law of the {sizes}s",
            "A power law takes an exponent and limits, and the others a mean. They are among the "
            "advanced parameters.",
            option_labels(SIZE_LAWS),
            law,
        ),
        *define.advanced(
            define.text("LENGTHS", f"Mean {sizes} of each set", f"{PER_SET} By default, {mean}."),
            define.text(
                "LENGTH_CV",
                "Coefficient of variation",
                f"Of a lognormal or gamma law. {PER_SET}",
                "0.5",
            ),
            define.text(
                "EXPONENT",
                "Exponent of the power law",
                f"That of the density; the cumulative one is 1 less. {PER_SET}",
                exponent,
            ),
            define.text("MIN_LENGTH", f"Least {sizes} of the power law", least, low),
            define.text("MAX_LENGTH", f"Greatest {sizes} of the power law", greatest, high),
            define.text(
                "SHARES", "Shares of the sets", "Such as 2, 1, 1. By default they are equal."
            ),
        ),
    ]


def sequential_parameters() -> list[define.Parameter]:
    zone = "As a multiple of the fracture's radius."
    return define.advanced(
        define.integer(
            "SEQUENCES",
            "Sequences",
            "Fractures are placed in so many steps. One gives random positions.",
            100,
            1,
            100000,
        ),
        define.number(
            "G",
            "Effect of a concentration zone (g)",
            "How much it raises the chance of a new fracture.",
            10.0,
        ),
        define.number("H", "Effect of a shadow (h)", "How much it lowers that chance.", 10.0),
        define.number("SHADOW_ALPHA", "Shadow, in the fracture's plane", zone, 1.0),
        define.number("SHADOW_BETA", "Shadow, across the fracture", zone, 1.0),
        define.number("ZONE_ALPHA", "Concentration zone, in the fracture's plane", zone, 2.0),
        define.number("ZONE_BETA", "Concentration zone, across the fracture", zone, 0.5),
        define.choice(
            "SIZE_ORDER",
            "Order of the sizes",
            "Bonneau et al. (2016) place the largest fractures first in their section 2, but draw "
            "the sizes at random in every sequence in their Appendix A.",
            ["Largest first", "At random, as in Appendix A"],
            optional=True,
        ),
    )


def read_per_set(run: Run, name: str, sets: int, default: float) -> list[float]:
    from ...core.simulation.trace_model import per_set

    return per_set(run.numbers(name) or [default], sets, f"values for '{run.label(name)}'")


def read_sizes(run: Run, sets: int, mean: float) -> list[Size]:
    law = SIZE_LAWS[run.choice("LENGTH_LAW")]
    defaults = {
        "LENGTHS": mean,
        "LENGTH_CV": 0.5,
        "EXPONENT": 2.5,
        "MIN_LENGTH": mean / 2.5,
        "MAX_LENGTH": 10 * mean,
    }
    used = {"power law": list(defaults)[2:], "constant": ["LENGTHS"], "exponential": ["LENGTHS"]}
    columns = [
        read_per_set(run, name, sets, default)
        if name in used.get(law, list(defaults)[:2])
        else [default] * sets
        for name, default in defaults.items()
    ]
    return [core.size_law(law, *values) for values in zip(*columns)]


def read_sequential(run: Run) -> core.Sequential:
    shadow, zone = (
        (run.real(f"{name}_ALPHA"), run.real(f"{name}_BETA")) for name in ("SHADOW", "ZONE")
    )
    return core.Sequential(
        run.integer("SEQUENCES"),
        run.real("G"),
        run.real("H"),
        shadow,
        zone,
        largest_first=run.choice("SIZE_ORDER") == 0,
    )
