"""Reads the mission's `population`: which kind each source is, and whether its zones and times make sense."""

from functools import partial
from itertools import combinations
from typing import TypeVar

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.document import Node
from groundrisk_cli.spec.parsers import list_of
from groundrisk_cli.spec.population import (
    BUILTIN,
    GHS_POP,
    FileSource,
    LandCoverSource,
    NamedSource,
    PopulationSpec,
    SourceSpec,
    TimedSource,
    UniformSource,
    Zone,
)
from groundrisk_cli.spec.schema import Entry, Parser, fill_in, section
from groundrisk_cli.spec.when import parse_when

T = TypeVar("T")

# Each kind of source, by the key that shows it.
_SOURCE_KINDS: dict[str, type[SourceSpec]] = {
    "file": FileSource,
    "land_cover": LandCoverSource,
    "density": UniformSource,
    "source": NamedSource,
}


def parse_population(entry: Entry) -> PopulationSpec:
    """The name of a source, or a mapping of the usual source's keys with any `by_time` and `zones`."""
    given = entry.node.value
    if isinstance(given, str) and given.strip().lower() in (BUILTIN, GHS_POP):
        return PopulationSpec(NamedSource(source=given.strip().lower()))
    if not isinstance(given, dict):
        raise InvalidValue(
            "is not a source of people. Write `builtin`, `ghs-pop`, {file: census.tif} or {density: 50}."
        )
    usual_keys = {key: node for key, node in given.items() if key not in ("zones", "by_time")}
    if given and not usual_keys:
        raise InvalidValue("has no people beyond its zones or times. Add `file`, `density` or `source: builtin`.")
    parse_timed_source = partial(_timed_source, usual_keys=usual_keys)
    by_time = _optional_list(entry, "by_time", parse_timed_source, sizes.MAX_TIMED_SOURCES)
    zones = _optional_list(entry, "zones", _zone, sizes.MAX_ZONES)
    usual = _source(entry, usual_keys)
    _report_overlaps(entry, by_time)
    return PopulationSpec(usual, by_time, zones)


def _optional_list(entry: Entry, key: str, parse_item: Parser[T], most: int) -> tuple[T, ...]:
    """The items under `key`. There are none if it is left out, or if it has a mistake, which is recorded."""
    given = entry.children()
    if key in given:
        with entry.problems.gather(entry.where):
            return given[key].parse(list_of(parse_item, most))
    return ()


def _source(entry: Entry, given: dict[str, Node]) -> SourceSpec:
    """The source with the `given` keys, at the place of `entry`."""
    kinds = [key for key in _SOURCE_KINDS if key in given]
    if len(kinds) > 1:
        first, second, *_ = kinds
        raise InvalidValue(f"has both `{first}` and `{second}`. Keep one of them.")
    kind = kinds[0] if kinds else "file"
    source = section(_SOURCE_KINDS[kind])(entry.holding(given))
    fill_in(source, key=entry.key)
    return source


def _timed_source(entry: Entry, usual_keys: dict[str, Node]) -> TimedSource:
    children = entry.children("`when`, and a `file` or a `density`")
    source_keys = {key: child.node for key, child in children.items() if key != "when"}
    if "when" not in children or not source_keys:
        raise InvalidValue('needs `when` and a source, such as {when: "08:00-17:00", file: daytime.tif}.')
    when = children["when"].parse(parse_when)
    # It takes over the usual source's other keys, unless it is of another kind.
    is_same_kind = all(key in usual_keys for key in _SOURCE_KINDS if key in source_keys)
    if is_same_kind:
        source_keys = usual_keys | source_keys
    return TimedSource(when, _source(entry, source_keys))


def _report_overlaps(entry: Entry, by_time: tuple[TimedSource, ...]) -> None:
    for (earlier_number, earlier), (later_number, later) in combinations(enumerate(by_time, 1), 2):
        if earlier.when.overlaps(later.when):
            entry.problems.add(
                entry.origins[f"{entry.key}.by_time.{later_number}.when"],
                f"overlaps {quoted(earlier.when.text)} of item {earlier_number}. Make the times of by_time distinct.",
            )


def _zone(entry: Entry) -> Zone:
    zone = section(Zone)(entry)
    circle_parts = [value is not None for value in (zone.lat, zone.lon, zone.radius)]
    has_one_outline = not any(circle_parts) if zone.file else all(circle_parts)
    if not has_one_outline:
        raise InvalidValue("needs one outline. Give `file`, or else `lat`, `lon` and `radius`.")
    contents = [zone.people is not None, zone.density is not None, bool(zone.controlled)]
    if contents.count(True) != 1:
        raise InvalidValue("needs one of `people`, `density` and `controlled: true`. Give exactly one.")
    return zone
