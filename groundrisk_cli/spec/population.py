"""Where a mission's people come from: one source, others at certain times, and zones on top."""

import glob
import re
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Any

from groundrisk_cli.diagnostics.errors import AlreadyReported, InvalidValue, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.document import Node
from groundrisk_cli.spec.schema import (
    Entry,
    Parser,
    choice,
    crs_name,
    existing_file,
    flag,
    label,
    list_of,
    plain,
    quantity,
    section,
    setting,
    word_or,
)
from groundrisk_cli.spec.units import DENSITY, LENGTH, NUMBER, SHARE, parse_quantity
from groundrisk_cli.spec.when import When, parse_when

BUILTIN, GHS_POP = "builtin", "ghs-pop"
Colour = tuple[int, int, int]

MAY_HOLD_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def _people(entry: Entry) -> float:
    if MAY_HOLD_THOUSANDS.fullmatch(text := entry.text("a number").strip()):
        raise InvalidValue(f"{quoted(text)} could hold a thousands mark. Write a whole number with none.")
    return quantity(NUMBER, 0, 1e8)(entry)


_density = quantity(DENSITY, 0, 1e7)
_share = quantity(SHARE, 0, 1)


@dataclass(frozen=True, kw_only=True)
class SourceSpec:
    key: str = "population"  # where it stands in the mission

    @property
    def files(self) -> tuple[Path, ...]:
        return ()


@dataclass(frozen=True, kw_only=True)
class NamedSource(SourceSpec):
    source: str = setting(choice(BUILTIN, GHS_POP))


@dataclass(frozen=True, kw_only=True)
class UniformSource(SourceSpec):
    density: float = setting(_density)


@dataclass(frozen=True, kw_only=True)
class MappedSource(SourceSpec):
    """Data that has an edge."""

    outside: str | float = setting(word_or(_density, {w: w for w in (BUILTIN, "zero", "error")}, "per km2"), BUILTIN)
    nodata: str = setting(choice("zero", "outside"), "zero")
    crs: str | None = setting(crs_name, None)


def _files(entry: Entry) -> tuple[Path, ...]:
    """A path, a pattern such as tiles/*.tif, or a list of either."""
    found: dict[Path, Path] = {}
    for item in entry.items() if isinstance(entry.node.value, list) else [entry]:
        try:
            paths = [existing_file(item)]
        except InvalidValue:
            pattern = item.text("the path of a file").strip().replace("\\", "/")
            if not re.search(r"[*?\[]", pattern):
                raise
            matches = (sorted(glob.glob(str(Path(glob.escape(str(f)), pattern)))) for f in item.node.folders)  # noqa: PTH207
            paths = [Path(match) for match in next(filter(None, matches), []) if Path(match).is_file()]
            if not paths:
                raise InvalidValue(
                    f"no file matches {quoted(pattern)}. Check it: it is relative to the mission."
                ) from None
        found |= {path.resolve(): path for path in paths}
    if not 0 < len(found) <= sizes.MAX_TILES:
        raise InvalidValue(f"names {len(found):,} files. Give from 1 to the limit of {sizes.MAX_TILES}.")
    return tuple(found.values())


@dataclass(frozen=True, kw_only=True)
class FileSource(MappedSource):
    file: tuple[Path, ...] = setting(
        _files, hint="a raster, polygons, points or a table. Or write `population: builtin`"
    )
    units: str | None = setting(choice("count", "per_km2"), None)
    field: str | None = setting(label, None)
    layer: str | None = setting(label, None)
    scale: float = setting(quantity(NUMBER, 1e-9, 1e9), 1.0)
    cell_size: float | None = setting(quantity(LENGTH, 1, 1e6), None)

    @property
    def files(self) -> tuple[Path, ...]:
        return self.file


def _colours(entry: Entry) -> tuple[Colour, ...]:
    example = 'colours such as ["#336633", [90, 120, 60]]; a # needs its quotes'
    items = entry.items() if isinstance(entry.node.value, list) else [entry]
    is_one = len(items) == 3 and all(isinstance(i.node.value, str) and len(i.node.value) <= 3 for i in items)
    colours = []
    for item in [entry] if is_one else items:
        if isinstance(item.node.value, list):
            values = [int(quantity(NUMBER, 0, 255)(part)) for part in item.items()]
        else:
            code = re.fullmatch("#?([0-9a-fA-F]{6})", item.text(example).strip())
            values = list(bytes.fromhex(code[1])) if code else []
        if len(values) != 3:
            raise InvalidValue(f"is no colour. Give {example}.")
        colours.append((values[0], values[1], values[2]))
    return tuple(colours)


@dataclass(frozen=True, kw_only=True)
class CoverClass:
    name: str | None = setting(label, None)
    density: float = setting(_density, hint="people per km2")
    protection: float = setting(_share, 0.0)
    colours: tuple[Colour, ...] = setting(_colours, ())


def _classes(entry: Entry) -> dict[int, CoverClass]:
    given = entry.children("the classes by their number, such as {1: {name: town, density: 5000}}")
    if not 0 < len(given) <= sizes.MAX_CLASSES:
        raise InvalidValue(f"has {len(given)} classes. Give from 1 to the limit of {sizes.MAX_CLASSES}.")
    classes = {}
    for text, child in given.items():
        with entry.problems.gather(child.where):
            number = parse_quantity(text, NUMBER)
            if number != int(number) or not 0 <= number < 65_535 or number in classes:
                raise InvalidValue("is no new class number. Give each class its own whole number, from 0 to 65,534.")
            classes[int(number)] = child.parse(section(CoverClass))
    if len(classes) < len(given):
        raise AlreadyReported
    return classes


@dataclass(frozen=True, kw_only=True)
class LandCover:
    file: tuple[Path, ...] = setting(_files, hint="a raster of class numbers, or a georeferenced picture")
    classes: dict[int, CoverClass] = setting(_classes, hint="for example {1: {name: town, density: 5000}}")


@dataclass(frozen=True, kw_only=True)
class LandCoverSource(MappedSource):
    land_cover: LandCover = setting(section(LandCover))

    @property
    def files(self) -> tuple[Path, ...]:
        return self.land_cover.file


_KINDS: dict[str, type[SourceSpec]] = {
    "file": FileSource,
    "land_cover": LandCoverSource,
    "density": UniformSource,
    "source": NamedSource,
}


def _source(entry: Entry, given: dict[str, Node]) -> SourceSpec:
    kinds = [key for key in _KINDS if key in given]
    if len(kinds) > 1:
        raise InvalidValue(f"has both `{kinds[0]}` and `{kinds[1]}`. Keep one of them.")
    source = section(_KINDS[kinds[0] if kinds else "file"])(replace(entry, node=replace(entry.node, value=given)))
    vars(source)["key"] = entry.key
    return source


@dataclass(frozen=True, kw_only=True)
class Zone:
    name: str | None = setting(label, None)
    lat: float | None = setting(lambda entry: parse_latitude(entry.text("degrees")), None)
    lon: float | None = setting(lambda entry: parse_longitude(entry.text("degrees")), None)
    radius: float | None = setting(quantity(LENGTH, 0.5, 1e6), None)
    file: Path | None = setting(existing_file, None)
    crs: str | None = setting(crs_name, None)
    people: float | None = setting(_people, None)
    density: float | None = setting(_density, None)
    controlled: bool | None = setting(flag, None)
    assembly: bool | None = setting(flag, None)  # for SORA: a crowd is one unless this is false
    exposed: float = setting(_share, 1.0)
    when: When | None = setting(parse_when, None)


def _zone(entry: Entry) -> Zone:
    zone = section(Zone)(entry)
    circle = [value is not None for value in (zone.lat, zone.lon, zone.radius)]
    if any(circle) if zone.file else not all(circle):
        raise InvalidValue("needs one outline. Give `file`, or else `lat`, `lon` and `radius`.")
    if (zone.people is not None) + (zone.density is not None) + bool(zone.controlled) != 1:
        raise InvalidValue("needs one of `people`, `density` and `controlled: true`. Give exactly one.")
    return zone


@dataclass(frozen=True)
class TimedSource:
    when: When
    source: SourceSpec

    def plain(self) -> dict[str, Any]:
        return {"when": self.when.text, **plain(self.source)}


def _timed_source(usual: dict[str, Node]) -> Parser[TimedSource]:
    def parse(entry: Entry) -> TimedSource:
        given = {key: child.node for key, child in entry.children("`when`, and a `file` or a `density`").items()}
        if "when" not in given or len(given) < 2:
            raise InvalidValue('needs `when` and a source, such as {when: "08:00-17:00", file: daytime.tif}.')
        when = entry.child("when", given.pop("when")).parse(parse_when)
        # It takes over the usual source's other keys, unless it is of another kind.
        is_alike = all(key in usual for key in _KINDS if key in given)
        return TimedSource(when, _source(entry, usual | given if is_alike else given))

    return parse


@dataclass(frozen=True)
class PopulationSpec:
    usual: SourceSpec
    by_time: tuple[TimedSource, ...] = ()
    zones: tuple[Zone, ...] = ()

    @property
    def sources(self) -> list[SourceSpec]:
        return [self.usual, *(timed.source for timed in self.by_time)]

    @property
    def files(self) -> list[Path]:
        return [*(path for source in self.sources for path in source.files), *(z.file for z in self.zones if z.file)]

    def plain(self) -> Any:
        more = {key: plain(getattr(self, key)) for key in ("by_time", "zones") if getattr(self, key)}
        return self.usual.source if isinstance(self.usual, NamedSource) and not more else plain(self.usual) | more


def parse_population(entry: Entry) -> PopulationSpec:
    value = entry.node.value
    if isinstance(value, str) and value.strip().lower() in (BUILTIN, GHS_POP):
        return PopulationSpec(NamedSource(source=value.strip().lower()))
    if not isinstance(value, dict):
        raise InvalidValue(
            "is not a source of people. Write `builtin`, `ghs-pop`, {file: census.tif} or {density: 50}."
        )
    usual = {key: node for key, node in value.items() if key not in ("zones", "by_time")}
    if not usual and value:
        raise InvalidValue("has no people beyond its zones or times. Add `file`, `density` or `source: builtin`.")
    parsers: dict[str, Parser[Any]] = {
        "by_time": list_of(_timed_source(usual), sizes.MAX_TIMED_SOURCES),
        "zones": list_of(_zone, sizes.MAX_ZONES),
    }
    parts = {}
    for key in parsers.keys() & value.keys():
        with entry.problems.gather(entry.where):
            parts[key] = entry.child(key, value[key]).parse(parsers[key])
    population = PopulationSpec(_source(entry, usual), **parts)
    for (first, one), (second, other) in combinations(enumerate(population.by_time, 1), 2):
        if one.when.overlaps(other.when):
            entry.problems.add(
                entry.origins[f"{entry.key}.by_time.{second}.when"],
                f"overlaps {quoted(one.when.text)} of item {first}. Make the times of by_time distinct.",
            )
    return population
