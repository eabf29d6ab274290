"""Writes a mission for a route file, filling in what the file leaves open so that it runs."""

import json
import math
import re
import tempfile
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

from groundrisk_cli.diagnostics.catalogue.values import guessed
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import InputError, Problem, Where
from groundrisk_cli.engine.preparation.case import Case, read_case
from groundrisk_cli.output.escaping import printable
from groundrisk_cli.spec.files.paths import relative_to
from groundrisk_cli.spec.shipped import presets

_HEIGHT = 100  # m
_AMPLE_ENDURANCE = 48 * 3600  # s; a longer route is a mistake, such as a home on another continent
_RESERVE = 1.2
_RATES = {"ballistic": "1/1000", "glide": "1/1000", "parachute": "1/1000", "flyaway": "1/10000"}
_FLAGS = {
    "route.file": "--route",
    "route": "--route",
    "route.crs": "--crs",
    "aircraft": "--aircraft",
    "terrain.file": "--terrain",
}

_TEMPLATE = """\
# A first look. `groundrisk check mission.yaml` shows how the route is read.
format: 1
name: {name}

# A preset, or the path of your own aircraft file.
{aircraft}

route:
{route}

{terrain}

# wind: {{speed: {{mean: 4, sd: 1.5}}, from: 250}}    # where it blows FROM; default: calm

# `builtin` is a rough worldwide estimate, for screening only. For an application, use a census:
#   population: {{file: census.tif, units: count}}
population: builtin

# Failures per flight hour. These are examples: use figures that you can defend.
events:
{events}

# limits: {{fatalities_per_hour: 1e-6}}
"""


@dataclass
class _Draft:
    route: Path
    aircraft: str
    terrain: Path | None
    crs: str | None
    events: list[str] = field(default_factory=lambda: ["ballistic"])
    guesses: dict[str, tuple[float, str]] = field(default_factory=dict)  # by key: the value, and why it was needed

    def text(self, folder: Path | None) -> str:
        """With paths that hold in that folder, or else anywhere."""

        def path(file: Path) -> str:
            return _quoted(relative_to(file, folder) if folder else file.resolve())

        def with_comment(key: str) -> str:
            value, why = self.guesses[key]
            comment = textwrap.fill(
                f"CHECK, a guess: {printable(why)}", 116, initial_indent="# ", subsequent_indent="# "
            )
            return f"{comment}\n{key.partition('.')[2]}: {value:g}"

        preset = presets().get(self.aircraft.lower())
        is_path = not preset and (set(self.aircraft) & set("./\\") or Path(self.aircraft[:200]).is_file())
        aircraft = f"aircraft: {path(Path(self.aircraft)) if is_path else _quoted(self.aircraft)}"
        if preset and "aircraft.endurance" in self.guesses:
            values = preset.read_text(encoding="utf-8")
            values = re.sub(r"^endurance:.*", lambda _: with_comment("aircraft.endurance"), values, flags=re.M)
            aircraft = f"aircraft:\n{textwrap.indent(values.rstrip(), '  ')}"
        route = [f"file: {path(self.route)}", *(with_comment(key) for key in self.guesses if key.startswith("route."))]
        route += [f"crs: {_quoted(self.crs)}"] if self.crs else []
        return _TEMPLATE.format(
            name=_quoted(
                " ".join(printable(self.route.stem).split())[:100] + " (with guesses)" * bool(self.guesses) or "mission"
            ),
            aircraft=aircraft,
            route=textwrap.indent("\n".join(route), "  "),
            terrain=f"terrain: {{file: {path(self.terrain)}}}" if self.terrain else "# terrain: {file: dem.tif}",
            events="\n".join(f"  {name}: {{rate: {_RATES[name]}}}" for name in self.events),
        )


def mission_for_route(
    route: Path, aircraft: str, terrain: Path | None, crs: str | None, folder: Path
) -> tuple[str, list[Diagnostic]]:
    """The mission's text, and a warning for each guess in it."""
    draft = _Draft(route, aircraft, terrain, crs)
    case = _mended(draft)
    if "aircraft.endurance" in draft.guesses:
        endurance = 60 * math.ceil(_RESERVE * case.flight.duration / 60)
        draft.guesses["aircraft.endurance"] = endurance, draft.guesses["aircraft.endurance"][1]
    own = case.mission.aircraft
    draft.events = [name for name in _RATES if getattr(own, name) and (name != "flyaway" or own.endurance)]
    _mended(draft)
    notes = [guessed(key, value, why) for key, (value, why) in draft.guesses.items()]
    return draft.text(folder), notes


def _mended(draft: _Draft) -> Case:
    guesses = {"route.select": 1.0, "route.height": _HEIGHT}
    guesses |= {"aircraft.endurance": _AMPLE_ENDURANCE} if draft.aircraft.lower() in presets() else {}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "mission.yaml")
        first: dict[str, Problem] = {}
        while True:
            path.write_text(draft.text(None), encoding="utf-8")
            try:
                return read_case(path, [])
            except InputError as error:
                problem = next(
                    (p for p in error.problems if p.mended_by in guesses.keys() - draft.guesses.keys()), None
                )
                if problem is None:
                    raise InputError(*(_at_its_flag(first.get(p.mended_by, p), path) for p in error.problems)) from None
                first[problem.mended_by] = problem
                subject = Path(problem.where.file).name if problem.where.file != str(path) else problem.where.key
                draft.guesses[problem.mended_by] = guesses[problem.mended_by], f"{subject}: {problem.message}"


def _at_its_flag(problem: Problem, draft: Path) -> Problem:
    if problem.where.file != str(draft):
        return Problem(problem.where, problem.message.replace("route.crs", "--crs"))
    key = problem.where.key
    return Problem(Where(_FLAGS[key]) if key in _FLAGS else Where("init", key=key), problem.message)


def _quoted(text: str | Path) -> str:
    text = text.as_posix() if isinstance(text, Path) else text
    return (
        text
        if re.fullmatch(r"(?!null$)[\w./][\w./-]*", text, re.IGNORECASE)
        else json.dumps(text, ensure_ascii=not text.isprintable())
    )
