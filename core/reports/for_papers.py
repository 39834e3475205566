"""Save the figures of a page for a paper: as SVG, PDF and PNG, in one zip file."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg

from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..drawing.columns import TALLEST, fit_column
from ..drawing.full import drawn
from ..drawing.lettering import crowding
from .page import Page, PageFigure

_MM_PER_INCH, _DOTS_PER_INCH = 25.4, 500
#: No dates, so that equal results give equal files.
_METADATA = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
#: A page turns far smaller maps into pictures. Here they should stay lines that can be edited.
_MOST_VERTICES = 200_000
_NARROWEST, _WIDEST = 60, 400


@dataclass(frozen=True)
class FigureFiles:
    #: The content of each file by its name. `captions.txt` has the captions.
    files: dict[str, bytes]
    #: The figures that are taller than a page at this width, or whose labels touch.
    cramped: Sequence[str]

    def zipped(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, data in self.files.items():
                member = zipfile.ZipInfo(name)
                member.external_attr = 0o644 << 16
                archive.writestr(member, data, zipfile.ZIP_DEFLATED)
        return content.getvalue()


def figure_files(page: Page, *, width: float = 90, progress: Progress = silent) -> FigureFiles:
    """Lay each figure out `width` millimetres wide, with no text under 6 points."""
    if not _NARROWEST <= width <= _WIDEST:
        raise FracPatternError(f"Figures must be {_NARROWEST} to {_WIDEST} mm wide.")
    files, cramped, captions = {}, [], []
    for done, figure in enumerate(page.figures):
        progress(done / len(page.figures))
        contents, is_cramped = _saved(figure, width / _MM_PER_INCH)
        files.update({f"{figure.key}.{kind}": data for kind, data in contents.items()})
        cramped += [figure.name] * is_cramped
        captions.append(f"{figure.name}. {figure.caption}")
    files["captions.txt"] = "\n\n".join([page.heading, *captions, ""]).encode("utf-8", "replace")
    return FigureFiles(files, cramped)


def _saved(source: PageFigure, width: float) -> tuple[dict[str, bytes], bool]:
    contents = {}
    # Journals ask for TrueType, and not for matplotlib's usual Type 3.
    with drawn(source.draw, source.arguments) as figure, mpl.rc_context({"pdf.fonttype": 42}):
        FigureCanvasAgg(figure)
        lines = [line for axes in figure.axes for line in axes.lines]
        if sum(len(line.get_xydata()) for line in lines) <= _MOST_VERTICES:
            for line in lines:
                line.set_rasterized(False)
        box = fit_column(figure, width)
        is_cramped = box.height > TALLEST or crowding(figure) > 0
        # matplotlib cannot make a picture of 65,536 rows.
        dots = min(_DOTS_PER_INCH, 30_000 / box.height)
        for kind, metadata in _METADATA.items():
            file = io.BytesIO()
            figure.savefig(file, format=kind, dpi=dots, bbox_inches=box, metadata=metadata)
            contents[kind] = file.getvalue()
    return contents, bool(is_cramped)
