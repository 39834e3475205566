"""The parameters that the algorithms for scanlines and boreholes share."""

from __future__ import annotations

from . import parameters as define


def scanline_parameters() -> list[define.Parameter]:
    return [
        define.layer(
            "INPUT",
            "Fracture positions",
            "A table or point layer with a row for each fracture. The crossings from 'Sample "
            "along scanlines' need no further setting.",
            define.TABLE,
        ),
        define.field(
            "POSITION_FIELD",
            "Position field",
            "The depth, or the distance along the line. By default, the field 'position'.",
        ),
        define.field(
            "GROUP_FIELD",
            "Hole or line field",
            "Each value is a line of its own. By default, the field 'scanline' if there is one.",
        ),
        define.number(
            "START",
            "Start",
            "Where observation began, for every line. By default, the first fracture.",
            low=define.ANYWHERE,
        ),
        define.number(
            "END",
            "End",
            "Where observation ended, for every line. By default, the last fracture.",
            low=define.ANYWHERE,
        ),
        define.text(
            "GAPS",
            "Gaps",
            "Stretches of every line that were not observed, such as 10-12.5, 30-31.",
        ),
        *define.advanced(
            define.switch(
                "ARE_SPACINGS",
                "The field holds spacings",
                "Each row then gives the distance from the row before, or from the start.",
            ),
            define.field("SET_FIELD", "Set field", "Each set on each line is then analysed apart."),
            define.layer(
                "GAP_TABLE",
                "Table of gaps",
                "For gaps that differ between lines: a row for each, with the hole or line field.",
                define.TABLE,
                optional=True,
            ),
            define.field(
                "GAP_FROM_FIELD",
                "Start of each gap",
                "By default, the field 'from'.",
                parent="GAP_TABLE",
            ),
            define.field(
                "GAP_TO_FIELD", "End of each gap", "By default, the field 'to'.", parent="GAP_TABLE"
            ),
        ),
    ]


def scales_parameter() -> list[define.Parameter]:
    return define.advanced(
        define.text(
            "DISTANCES",
            "List of scales",
            "Such as 0.1, 1, 10. By default they are logarithmic, up to half the observed length.",
        )
    )


def orientation_parameters() -> list[define.Parameter]:
    return define.advanced(
        define.number(
            "DIP",
            "Dip of the set (°)",
            "With the dip direction, it gives the true spacing.",
            high=90,
        ),
        define.number(
            "DIP_DIRECTION",
            "Dip direction of the set (°)",
            "Not needed for a vertical hole.",
            high=360,
        ),
        define.field(
            "DIP_FIELD",
            "Dip field",
            "Instead of one dip. Planes that differ are combined by their Terzaghi weights.",
        ),
        define.field("DIP_DIRECTION_FIELD", "Dip direction field", "Instead of one dip direction."),
        *hole_parameters(),
    )


def hole_parameters() -> list[define.Parameter]:
    return [
        define.number(
            "PLUNGE",
            "Plunge of the hole (°)",
            "Below the horizontal: 90 is straight down.",
            90.0,
            -90,
            90,
        ),
        define.number(
            "HOLE_AZIMUTH",
            "Azimuth of the hole (°)",
            "The direction in which it plunges.",
            0.0,
            high=360,
        ),
    ]
