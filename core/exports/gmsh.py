"""A Gmsh script, whose mesh of the rock follows the fractures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from shapely.geometry import Polygon

from ..base.arrays import Floats, Ints
from ..base.progress import Progress
from ..geometry.lines import Lines
from ..geometry.vectors import cross
from ..geometry.window import Window
from .export_format import ExportFormat, joined, quotable
from .pieces import Pieces
from .polygons import clipped
from .traces import planar_graph

_ROCK, _BOUNDARY = "matrix", "boundary"
_SIDES = [f"{axis}{end}" for axis in "xyz" for end in ("min", "max")]
#: Physical tags. Sets count from 1, and there are at most 101.
_ROCK_TAG, _FIRST_SIDE, _BEFORE_FRACTURES = 200, 201, 1000
#: Beyond so many polygons, Gmsh is slow to cut them by each other.
_MANY = 500

# A script cannot ask which fragments a surface became, so they are found by their place.
_FIND_FRAGMENTS = """\
// Gives found(): the surfaces in the box b() that lie in the plane n().
Macro Fragments
  near() = Surface In BoundingBox{b(0)-e, b(1)-e, b(2)-e, b(3)+e, b(4)+e, b(5)+e};
  found() = {};
  For i In {0 : #near()-1}
    corners() = PointsOf{Surface{near(i)};};
    off = 0;
    For j In {0 : #corners()-1}
      p() = Point{corners(j)};
      off = off + Fabs(n(0)*p(0) + n(1)*p(1) + n(2)*p(2) - n(3));
    EndFor
    If (off < #corners() * e / 100)
      found() += near(i);
    EndIf
  EndFor
Return"""


class Gmsh(ExportFormat):
    key, label, extension = "gmsh", "Gmsh", "geo"

    def prepared(self, pieces: Pieces, progress: Progress) -> Pieces:
        if pieces.is_flat:
            return pieces
        if len(pieces) > _MANY:
            pieces = pieces.noting(
                f"Gmsh may need hours for {len(pieces):,} fractures; fewer corners help."
            )
        return clipped(pieces, progress)

    def advice(self, pieces: Pieces) -> list[str]:
        return [f"Mesh it with gmsh -{2 if pieces.is_flat else 3}. Each set is a physical group."]

    def lines(self, pieces: Pieces, origin: str, progress: Progress) -> Iterator[str]:
        yield f"// Fractures. {origin}".strip()
        yield 'SetFactory("OpenCASCADE");'
        yield f"Mesh.CharacteristicLengthMax = {pieces.span / 10:.3g};"
        kind = "Curve" if pieces.is_flat else "Surface"
        yield from (_in_plane if pieces.is_flat else _in_space)(pieces, progress)
        yield from _groups(pieces, kind)


def _groups(pieces: Pieces, kind: str) -> Iterator[str]:
    """Name the sets. Where apertures differ within a set, each fracture is a group too."""
    names, varies = quotable(pieces.set_names, [_ROCK, _BOUNDARY, *_SIDES]), False
    for number, name in enumerate(names, start=1):
        own = np.flatnonzero(pieces.set_number == number)
        if len(own):
            varies |= bool(np.ptp(pieces.aperture[own]))
            yield f'Physical {kind}("{name}", {number}) = {{{_pieces(own)}}};'
            yield f"mean_aperture_{number} = {pieces.aperture[own].mean():.7g};"
    if varies:
        yield f"// The physical tag {_BEFORE_FRACTURES} + k is the fracture k. Apertures are in m."
        order = np.argsort(pieces.source, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(pieces.source[order])) + 1):
            tag = _BEFORE_FRACTURES + pieces.source[own[0]] + 1
            yield f"Physical {kind}({tag}) = {{{_pieces(own)}}};"
            yield f"aperture_{tag} = {pieces.aperture[own[0]]:.7g};"


def _pieces(rows: Ints) -> str:
    return ", ".join(f"piece_{row + 1}()" for row in rows.tolist())


def _tags(tags: Iterable[int]) -> str:
    return "{" + ", ".join(map(str, tags)) + "}"


def _points(xyz: Floats, first: int = 1) -> Iterator[str]:
    return (f"Point({k}) = {{{joined(one, ', ')}}};" for k, one in enumerate(xyz, start=first))


def _in_space(pieces: Pieces, progress: Progress) -> Iterator[str]:
    planes = np.column_stack([pieces.normals, (pieces.normals * pieces.centres).sum(axis=1)])
    outlines, low, high = pieces.outlines(), pieces.low, pieces.high
    for k, (outline, before) in enumerate(zip(outlines, pieces.offsets.tolist()), start=1):
        progress(k / len(pieces))
        tags = list(range(before + 1, before + len(outline) + 1))
        yield from _points(outline, tags[0])
        yield from (f"Line({a}) = {{{a}, {b}}};" for a, b in zip(tags, [*tags[1:], tags[0]]))
        # OpenCASCADE takes the next tag for a loop of its own.
        yield f"Curve Loop({2 * k - 1}) = {{{tags[0]}:{tags[-1]}}};"
        yield f"Plane Surface({k}) = {{{2 * k - 1}}};"
    yield f"Box(1) = {{{joined(np.append(low, high - low), ', ')}}};"
    yield f"BooleanFragments{{Volume{{1}}; Delete;}}{{Surface{{1:{len(pieces)}}}; Delete;}}"
    yield f"e = {max(1e-5 * pieces.span, 1e-5):.3g};"
    yield _FIND_FRAGMENTS

    def find(corners: Floats, plane: Floats) -> str:
        box = joined(np.append(corners.min(axis=0), corners.max(axis=0)), ", ")
        return f"b() = {{{box}}}; n() = {{{joined(plane, ', ')}}}; Call Fragments;"

    for k, (outline, plane) in enumerate(zip(outlines, planes), start=1):
        yield from (find(outline, plane), f"piece_{k}() = found();")
    for number, side in enumerate(_SIDES):
        axis, level = np.eye(3)[number // 2], (low, high)[number % 2][number // 2]
        yield find(np.where(axis, level, [low, high]), np.append(axis, level))
        yield f'Physical Surface("{side}", {_FIRST_SIDE + number}) = {{found()}};'
    yield f'Physical Volume("{_ROCK}", {_ROCK_TAG}) = {{Volume{{:}}}};'


def _in_plane(pieces: Pieces, progress: Progress) -> Iterator[str]:
    """Cut the lines here and embed them, since BooleanFragments would renumber the boundary."""
    rings, count = pieces.rings or Lines.from_arrays([]), len(pieces)
    every = Lines(pieces.xyz[:, :2], pieces.offsets).followed_by(rings)
    # OpenCASCADE takes points within 1e-7 of each other for one.
    xy, ends, owner = planar_graph(every, max(1e-7 * pieces.span, 5e-7))
    progress(0.5)
    _, last, edge = np.unique(np.sort(ends)[::-1], axis=0, return_index=True, return_inverse=True)
    # An edge runs the way of its ring, or OpenCASCADE would put a copy of it in the loop.
    edges, edge = ends[::-1][last], edge[::-1]
    parts = np.searchsorted(owner, np.arange(1, len(every)))
    tags = [one.tolist() for one in np.split(edge.ravel() + 1, parts)]
    yield from _points(np.column_stack([xy, np.zeros(len(xy))]))
    yield from (f"Line({k}) = {_tags(two)};" for k, two in enumerate((edges + 1).tolist(), start=1))
    yield from (f"piece_{k}() = {_tags(own)};" for k, own in enumerate(tags[:count], start=1))
    # Each part's outer ring runs anticlockwise, and its holes follow it.
    surfaces: list[list[int]] = []
    for k, (ring, own) in enumerate(zip(rings.to_arrays(), tags[count:]), start=1):
        if cross(ring[:-1] - ring[0], ring[1:] - ring[0]).sum() > 0:
            surfaces.append([])
        surfaces[-1].append(k)
        yield f"Curve Loop({k}) = {_tags(own)};"
    yield from (f"Plane Surface({k}) = {_tags(own)};" for k, own in enumerate(surfaces, start=1))
    boundary = sorted({tag for own in tags[count:] for tag in own})
    inner = np.setdiff1d(np.arange(1, len(edges) + 1), boundary)
    middles, outlines = xy[edges[inner - 1]].mean(axis=1), rings.to_arrays()
    for k, (outer, *holes) in enumerate(surfaces, start=1):
        part = Window(Polygon(outlines[outer - 1], [outlines[hole - 1] for hole in holes]))
        if len(within := inner[part.contains(middles)] if len(inner) else inner):
            yield f"Curve{_tags(within.tolist())} In Surface{{{k}}};"
    yield f'Physical Surface("{_ROCK}", {_ROCK_TAG}) = {{Surface{{:}}}};'
    for number, side in enumerate(_SIDES[:4]):
        level = (pieces.low, pieces.high)[number % 2][number // 2]
        is_on = (np.abs(xy[edges, number // 2] - level) < 1e-6 * pieces.span).all(axis=1)
        if own := [tag for tag in boundary if is_on[tag - 1]]:
            yield f'Physical Curve("{side}", {_FIRST_SIDE + number}) = {_tags(own)};'
            boundary = [tag for tag in boundary if not is_on[tag - 1]]
    if boundary:
        yield f'Physical Curve("{_BOUNDARY}", {_FIRST_SIDE + len(_SIDES)}) = {_tags(boundary)};'
