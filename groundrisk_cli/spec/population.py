"""Where a mission's people come from: one source, others at certain times, and zones on top.

`population_parsers.py` picks among these sections, and checks them against each other.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.diagnostics.errors import AlreadyReported, InvalidValue, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.colours import Colour, parse_colours
from groundrisk_cli.spec.file_parsers import existing_file, existing_files
from groundrisk_cli.spec.parsers import as_written, crs_name, flag, label, latitude, longitude, quantity, word_or
from groundrisk_cli.spec.schema import Entry, choice, plain, section, setting
from groundrisk_cli.spec.units import DENSITY, LENGTH, NUMBER, SHARE, parse_quantity
from groundrisk_cli.spec.when import When, parse_when

BUILTIN = "builtin"  # the offline estimate, for screening only
GHS_POP = "ghs-pop"  # the worldwide grid that is downloaded
MAY_HOLD_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # 1.200 is 1200 in much of Europe
_HIGHEST_CLASS_NUMBER = 65_534

_density = quantity(DENSITY, 0, 1e7)
_share = quantity(SHARE, 0, 1)
_outside = word_or(_density, as_written(BUILTIN, "zero", "error"), "per km2")


@dataclass(frozen=True, kw_only=True)
class SourceSpec:
    """A source of people as the mission states it. Each kind of source has a subclass."""

    key: str = "population"  # where it stands in the mission

    @property
    def files(self) -> tuple[Path, ...]:
        """The input files that it names."""
        return ()


@dataclass(frozen=True, kw_only=True)
class NamedSource(SourceSpec):
    """Data that groundrisk has or fetches itself."""

    source: str = setting(choice(BUILTIN, GHS_POP))


@dataclass(frozen=True, kw_only=True)
class UniformSource(SourceSpec):
    """The same density everywhere."""

    density: float = setting(_density)  # people per km2


@dataclass(frozen=True, kw_only=True)
class MappedSource(SourceSpec):
    """Data that has an edge."""

    outside: str | float = setting(_outside, BUILTIN)  # beyond the edge: a word, or people per km2
    nodata: str = setting(choice("zero", "outside"), "zero")  # what a gap within the edge counts as
    crs: str | None = setting(crs_name, None)  # for a file with none, or a wrong one


@dataclass(frozen=True, kw_only=True)
class FileSource(MappedSource):
    """The user's own data of people."""

    file: tuple[Path, ...] = setting(
        existing_files, hint="a raster, polygons, points or a table. Or write `population: builtin`"
    )
    units: str | None = setting(choice("count", "per_km2"), None)
    field: str | None = setting(label, None)  # the band, variable, attribute or column that holds people
    layer: str | None = setting(label, None)  # a vector file's layer, a workbook's sheet, or a step in time
    scale: float = setting(quantity(NUMBER, 1e-9, 1e9), 1.0)  # people per unit of the values, or per address
    cell_size: float | None = setting(quantity(LENGTH, 1, 1e6), None)  # m, for polygons, points or a table

    @property
    def files(self) -> tuple[Path, ...]:
        return self.file


@dataclass(frozen=True, kw_only=True)
class CoverClass:
    """One class of land cover, such as forest or town."""

    name: str | None = setting(label, None)
    density: float = setting(_density, hint="people per km2")
    protection: float = setting(_share, 0.0)  # the share of its people who are safe from a crash
    colours: tuple[Colour, ...] = setting(parse_colours, ())  # that stand for it in a picture


def _cover_classes(entry: Entry) -> dict[int, CoverClass]:
    given = entry.children("the classes by their number, such as {1: {name: town, density: 5000}}")
    if not 0 < len(given) <= sizes.MAX_CLASSES:
        raise InvalidValue(f"has {len(given)} classes. Give from 1 to the limit of {sizes.MAX_CLASSES}.")
    classes: dict[int, CoverClass] = {}
    for text, child in given.items():
        with entry.problems.gather(child.where):
            number = parse_quantity(text, NUMBER)
            if number != int(number) or not 0 <= number <= _HIGHEST_CLASS_NUMBER or number in classes:
                raise InvalidValue(
                    "is no new class number. "
                    f"Give each class its own whole number, from 0 to {_HIGHEST_CLASS_NUMBER:,}."
                )
            classes[int(number)] = child.parse(section(CoverClass))
    if len(classes) < len(given):
        raise AlreadyReported
    return classes


@dataclass(frozen=True, kw_only=True)
class LandCover:
    """A map of classes, and what each class means."""

    file: tuple[Path, ...] = setting(existing_files, hint="a raster of class numbers, or a georeferenced picture")
    classes: dict[int, CoverClass] = setting(_cover_classes, hint="for example {1: {name: town, density: 5000}}")


@dataclass(frozen=True, kw_only=True)
class LandCoverSource(MappedSource):
    """People by the class of the land that they are on."""

    land_cover: LandCover = setting(section(LandCover))

    @property
    def files(self) -> tuple[Path, ...]:
        return self.land_cover.file


def _headcount(entry: Entry) -> float:
    text = entry.text("a number").strip()
    if MAY_HOLD_THOUSANDS.fullmatch(text):
        raise InvalidValue(f"{quoted(text)} could hold a thousands mark. Write a whole number with none.")
    return quantity(NUMBER, 0, 1e8)(entry)


@dataclass(frozen=True, kw_only=True)
class Zone:
    """A crowd, or controlled ground, within a circle or the outlines of a file."""

    name: str | None = setting(label, None)
    lat: float | None = setting(latitude, None)  # degrees, of the circle's centre
    lon: float | None = setting(longitude, None)  # degrees
    radius: float | None = setting(quantity(LENGTH, 0.5, 1e6), None)  # m
    file: Path | None = setting(existing_file, None)  # a vector file, in place of the circle
    crs: str | None = setting(crs_name, None)  # of that file
    people: float | None = setting(_headcount, None)  # added to those who are there already
    density: float | None = setting(_density, None)  # people per km2, in place of `people`
    controlled: bool | None = setting(flag, None)  # nobody is there, but for a crowd that another zone adds
    assembly: bool | None = setting(flag, None)  # for SORA: a crowd is one unless this is false
    exposed: float = setting(_share, 1.0)  # the share of the crowd in the open
    when: When | None = setting(parse_when, None)  # None for always


@dataclass(frozen=True)
class TimedSource:
    """An item of `by_time`: a source that replaces the usual one at certain times."""

    when: When
    source: SourceSpec

    def plain(self) -> dict[str, object]:
        """The item as a mission gives it."""
        return {"when": self.when.text, **plain(self.source)}


@dataclass(frozen=True)
class PopulationSpec:
    """The mission's `population` section."""

    usual: SourceSpec  # at all times that `by_time` does not name
    by_time: tuple[TimedSource, ...] = ()
    zones: tuple[Zone, ...] = ()

    @property
    def sources(self) -> list[SourceSpec]:
        """The usual source, and then those of `by_time`."""
        return [self.usual, *(timed.source for timed in self.by_time)]

    @property
    def files(self) -> list[Path]:
        """The input files of its sources and zones."""
        source_files = [path for source in self.sources for path in source.files]
        zone_files = [zone.file for zone in self.zones if zone.file]
        return source_files + zone_files

    def plain(self) -> str | dict[str, object]:
        """The section as a mission gives it: one word, if that says it all."""
        additions = {key: plain(getattr(self, key)) for key in ("by_time", "zones") if getattr(self, key)}
        if isinstance(self.usual, NamedSource) and not additions:
            return self.usual.source
        return {**plain(self.usual), **additions}
