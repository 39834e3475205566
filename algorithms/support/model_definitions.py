"""The parameters of simulation models, in the plane and in space."""

from __future__ import annotations

from . import parameters as define

SIZE_LAWS = ("constant", "exponential", "lognormal", "gamma", "power law")
ANGLE_LAWS = ("fixed", "uniform", "von Mises")
_EACH = "One value, or one for each set."
_SPREAD = f"Half the range if uniform, or the standard deviation. {_EACH}"


def _options(names: tuple[str, ...]) -> list[str]:
    return [name[0].upper() + name[1:] for name in names]


def _shared(
    sizes: str, mean: str, law: int, exponent: str, low: str | None, high: str | None
) -> list[define.Parameter]:
    least, greatest = (
        _EACH if given else f"{_EACH} By default, {factor} times the mean {sizes}."
        for given, factor in ((low, 0.4), (high, 10))
    )
    return [
        define.choice(
            "LENGTH_LAW",
            f"Law of the {sizes}s",
            "A power law takes an exponent and limits, and the others a mean. They are among the "
            "advanced parameters.",
            _options(SIZE_LAWS),
            law,
        ),
        *define.advanced(
            define.text("LENGTHS", f"Mean {sizes} of each set", f"{_EACH} By default, {mean}."),
            define.text(
                "LENGTH_CV",
                "Coefficient of variation",
                f"Of a lognormal or gamma law. {_EACH}",
                "0.5",
            ),
            define.text(
                "EXPONENT",
                "Exponent of the power law",
                f"That of the density; the cumulative one is 1 less. {_EACH}",
                exponent,
            ),
            define.text("MIN_LENGTH", f"Least {sizes} of the power law", least, low),
            define.text("MAX_LENGTH", f"Greatest {sizes} of the power law", greatest, high),
            define.text(
                "SHARES", "Shares of the sets", "Such as 2, 1, 1. By default they are equal."
            ),
        ),
    ]


def _sequential() -> list[define.Parameter]:
    zone = "As a multiple of the fracture's radius."
    return define.advanced(
        define.integer(
            "SEQUENCES",
            "Sequences",
            "Fractures are placed in so many steps, the largest first. One gives random positions.",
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
    )


def set_parameters() -> list[define.Parameter]:
    """Describe the sets of a trace map."""
    return [
        define.number(
            "P20",
            "Traces per unit area (P20)",
            "By default, as many as put 2,000 centres in the window.",
        ),
        define.number(
            "P21",
            "Length per unit area (P21)",
            "Instead of P20. It is met even where abutment shortens the traces.",
        ),
        define.text(
            "AZIMUTHS",
            "Azimuths",
            "One for each set, in degrees from north, the oldest set first.",
            "0, 90, 130",
        ),
        define.distance(
            "LENGTH",
            "Mean length",
            "By default, one that gives a trace about 2.7 crossings.",
            "WINDOW",
        ),
        *_shared("length", "the mean length", 0, "2.5", None, None),
        *define.advanced(
            define.choice(
                "AZIMUTH_LAW",
                "Law of the azimuths",
                "How they scatter about each set's mean.",
                _options(ANGLE_LAWS),
            ),
            define.text(
                "AZIMUTH_SPREAD",
                "Spread of the azimuths (°)",
                f"Half the range if uniform (90 is isotropic), or the standard deviation. {_EACH}",
                "10",
            ),
        ),
    ]


def placement_parameters() -> list[define.Parameter]:
    return [
        define.choice(
            "PLACEMENT",
            "Placement",
            "Sequential puts short traces at the tips of long ones, and keeps them out of "
            "their shadows.",
            ["Random", "Clustered", "Sequential"],
        ),
        define.number(
            "ABUTMENT",
            "Probability of abutment",
            "That a growing trace stops at each trace of an older set that it meets.",
            0.0,
            high=1,
        ),
        *define.advanced(
            define.raster(
                "DENSITY",
                "Density raster",
                "Where centres are more common. Only ratios matter, and no data means none.",
            ),
            define.number("CLUSTER_COUNT", "Traces per cluster", "On average.", 10.0),
            define.distance(
                "CLUSTER_SIZE",
                "Size of a cluster",
                "The standard deviation of its centres. By default, half the mean length.",
                "WINDOW",
            ),
        ),
        *_sequential(),
    ]


def disc_parameters(side: int, exponent: str, *, counted: bool = True) -> list[define.Parameter]:
    amounts = [
        define.integer("COUNT", "Number of fractures", "With centres in the box.", 10000, 1),
        *define.advanced(
            define.number(
                "P30",
                "Fractures per unit volume (P30)",
                "Instead of the number, which is then random.",
            )
        ),
    ]
    return [
        define.extent("EXTENT", "Extent of the box", f"By default, a square of side {side}."),
        define.number("Z_MIN", "Bottom of the box", "In the extent's units.", 0.0, define.ANYWHERE),
        define.number(
            "Z_MAX",
            "Top of the box",
            "By default, the box is as high as it is wide.",
            low=define.ANYWHERE,
        ),
        *(amounts if counted else []),
        define.text(
            "STRIKES",
            "Strikes",
            "One for each set, which dips to the right of it. By default there is one set, "
            "of any strike.",
        ),
        define.text(
            "DIPS",
            "Dips",
            f"{_EACH} By default, sets with a strike are upright, and the one "
            "without is isotropic.",
        ),
        *_shared("diameter", "a twentieth of the box's width", 4, exponent, "1", "30"),
        *define.advanced(
            define.choice(
                "ANGLE_LAW",
                "Law of the strikes and dips",
                "How they scatter about each set's mean.",
                _options(ANGLE_LAWS),
                1,
            ),
            define.text(
                "STRIKE_SPREAD",
                "Spread of the strikes (°)",
                _SPREAD,
                "0",
            ),
            define.text("DIP_SPREAD", "Spread of the dips (°)", _SPREAD, "0"),
            define.raster(
                "DENSITY",
                "Prior density raster",
                "Where centres are more common. Its bands are equal layers of the box, from "
                "the bottom up.",
            ),
        ),
        *_sequential(),
        define.seed(),
    ]


def fractures_parameters() -> list[define.Parameter]:
    return [
        define.layer(
            "INPUT",
            "Fractures in 3D",
            "Polygons with heights. Each is taken as the disc of the same centre, plane and area.",
            define.POLYGONS,
        ),
    ]
