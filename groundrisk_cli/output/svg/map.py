"""The map of a report: people, towns, contours, the route by its risk, and its hotspots."""

import base64
import math
import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.ground.places import place_name, places_within
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import DENSITIES, WIDTH, MapView, unpack_cells
from groundrisk_cli.output.svg.plot import path_through
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc

_GREYS = ("#ffffff", "#f5f5f3", "#e8e8e5", "#d5d5d1", "#b9b9b5", "#8d8d8a")
_ZONE = 'stroke="#009e73"'
_MOST_TOWNS, _ON_A_PHONE = 22, 6


Taken = list[tuple[float, float, float, float]]  # left, top, right, bottom


def framed(
    view: MapView,
    drawn: dict[str, Any] | None,
    marks: list[str],
    label: str,
    pins: Callable[[Taken], list[str]] = lambda taken: [],
) -> str:
    """Marks over the people and zones that are `drawn`, with towns, a scale and north."""
    under = [picture_of(view, unpack_cells(drawn["people"]), _GREYS), *map(zone_mark, drawn["zones"])] if drawn else []
    taken = [(0.0, view.height - 50.0, 230.0, float(view.height)), (WIDTH - 60.0, 0.0, float(WIDTH), 80.0)]
    body = "".join([*under, *marks, *pins(taken), *_towns(view, taken), _scale_and_north(view)])
    return (
        f'<svg class="map" viewBox="0 0 {WIDTH} {view.height:d}" role="img" '
        f'aria-label="{look.text(label)}">{body}</svg>'
    )


def picture_of(view: MapView, shades: NDArray[np.uint8], colours: Sequence[str]) -> str:
    picture = base64.b64encode(_png(shades, colours)).decode()
    return f'<image width="{WIDTH}" height="{view.height:d}" href="data:image/png;base64,{picture}"/>'


def start_mark(view: MapView, lon: Floats, lat: Floats) -> str:
    x, y = view.pixels(lon[:1], lat[:1])[0] - 4
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="8" height="8" fill="#fff" stroke="{look.INK}" stroke-width="2"/>'


def closed(rings: list[list[float]]) -> str:
    return "".join(path_through(np.array(ring, float).reshape(-1, 2)) + "z" for ring in rings)


def zone_mark(zone: dict[str, Any]) -> str:
    points = np.concatenate(zone["rings"], dtype=float).reshape(-1, 2)
    place = f'x="{points[:, 0].mean():.1f}" y="{points[:, 1].min() - 5:.1f}"'
    label = f'<text class="halo minor" {place} text-anchor="middle" fill="#006b4e">{look.text(zone["name"])}</text>'
    return f'<path d="{closed(zone["rings"])}" fill="none" stroke-width="1.6" {_ZONE}/>{label}'


def people_legend(drawn: dict[str, Any]) -> str:
    shades = (look.swatch(grey, f"{least:,}") for grey, least in zip(_GREYS, (0, *DENSITIES), strict=True))
    return look.legend("People per km², from", [*shades, *[look.line_key(_ZONE, "a zone")] * bool(drawn["zones"])])


def _png(shades: NDArray[np.uint8], colours: Sequence[str]) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = struct.pack(">IIBBBBB", shades.shape[1], shades.shape[0], 8, 3, 0, 0, 0)  # 8 bits into a palette
    palette, rows = bytes.fromhex("".join(colours).replace("#", "")), np.pad(shades, ((0, 0), (1, 0))).tobytes()
    chunks = (b"IHDR", header), (b"PLTE", palette), (b"IDAT", zlib.compress(rows)), (b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*each) for each in chunks)


def _claim(taken: Taken, box: tuple[float, float, float, float]) -> bool:
    is_free = not any(box[0] < b[2] and b[0] < box[2] and box[1] < b[3] and b[1] < box[3] for b in taken)
    taken += [box] * is_free
    return is_free


def pin(rank: int, place: Floats, taken: Taken) -> str:
    """Beside its place, so that it hides nothing, and clear of the pins before it."""
    offsets = [
        reach * np.exp(1j * math.radians(angle))
        for reach in (30, 60)
        for angle in (180, 0, -135, 45, 135, -45, -90, 90)
    ]
    spots = [(place[0] + offset.real, place[1] + offset.imag) for offset in offsets]
    x, y = next(
        (spot for spot in spots if _claim(taken, (spot[0] - 15, spot[1] - 15, spot[0] + 15, spot[1] + 15))), spots[0]
    )
    return (
        f'<path d="M{place[0]:.1f} {place[1]:.1f}L{x:.1f} {y:.1f}" stroke="{look.INK}"/><g '
        f'transform="translate({x:.1f} {y:.1f})">'
        '<circle class="pin" r="9" stroke="#fff"/><text dy=".35em" text-anchor="middle" fill="#fff" '
        f'font-weight="600">{rank}</text></g>'
    )


def _towns(view: MapView, taken: Taken) -> Iterator[str]:
    radius = min(view.metres * math.hypot(WIDTH, view.height) / 2, HALF_WAY_ROUND)
    places, shown = places_within(Disc(view.lon, view.lat, radius)), 0
    places = places[np.argsort(-places.population, kind="stable")[:400]]
    for number, (x, y) in zip(
        places.number, view.pixels(places.lon, places.lat) if len(places.lon) else [], strict=True
    ):
        name, size = place_name(number), 20 if shown < _ON_A_PHONE else 11
        wide = 0.6 * size * len(name) + 8
        for left, anchor in ((x, "start"), (x - wide, "end")):
            fits = 0 < left < WIDTH - wide and size < y < view.height - size and shown < _MOST_TOWNS
            if fits and _claim(taken, (left, y - 0.7 * size, left + wide, y + 0.7 * size)):
                shown += 1
                yield (
                    f'<g class="town{" minor" * (shown > _ON_A_PHONE)}" transform="translate({x:.1f} '
                    f'{y:.1f})"><circle r="2"/>'
                    f'<text class="halo" x="{5 if anchor == "start" else -5}" dy=".35em" '
                    f'text-anchor="{anchor}">{look.text(name)}</text></g>'
                )
                break


def _scale_and_north(view: MapView) -> str:
    power = 10 ** math.floor(math.log10(170 * view.metres))
    metres = max(step * power for step in (1, 2, 5) if step * power <= 170 * view.metres)
    label = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
    return (
        f'<g class="scale" transform="translate(16 {view.height - 16})"><path d="M0 '
        f'-6V0H{metres / view.metres:.1f}V-6" fill="none" '
        f'stroke="{look.INK}" stroke-width="2"/><text class="halo" x="6" y="-8">{label}</text></g>'
        f'<g class="north" transform="translate({WIDTH - 26} 14)"><path d="M0 0L8 26L0 20L-8 26z" stroke="#fff"/>'
        '<text class="halo" y="28" dy=".9em" text-anchor="middle" font-weight="600">N</text></g>'
    )
