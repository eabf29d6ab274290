"""The text of a mission that flies a route file."""

import json
import re
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from groundrisk_cli.output.escaping import printable
from groundrisk_cli.spec.files.paths import relative_to
from groundrisk_cli.spec.shipped import presets

# By event, each of which has a section of that name in the aircraft.
EXAMPLE_RATES = {"ballistic": "1/1000", "glide": "1/1000", "parachute": "1/1000", "flyaway": "1/10000"}
ENDURANCE = "aircraft.endurance"
_COMMENT_WIDTH = 116
_LONGEST_NAME = 100
_LONGEST_PATH = 200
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


class Guess(NamedTuple):
    """A value that is filled in."""

    value: float
    why: str  # the error that the mission would have without it


@dataclass
class Draft:
    """What the user gave, and what has been filled in so far."""

    route: Path
    aircraft: str  # a preset, or a path
    terrain: Path | None
    crs: str | None
    events: list[str] = field(default_factory=lambda: ["ballistic"])
    guesses: dict[str, Guess] = field(default_factory=dict)  # by dotted key

    def text(self, folder: Path | None) -> str:
        """With paths that hold in that folder, or else anywhere."""
        terrain = "# terrain: {file: dem.tif}"
        if self.terrain:
            terrain = f"terrain: {{file: {_path(self.terrain, folder)}}}"
        return _TEMPLATE.format(
            name=_scalar(self._name()),
            aircraft=self._aircraft(folder),
            route=textwrap.indent(self._route(folder), "  "),
            terrain=terrain,
            events="\n".join(f"  {name}: {{rate: {EXAMPLE_RATES[name]}}}" for name in self.events),
        )

    def _name(self) -> str:
        name = " ".join(printable(self.route.stem).split())[:_LONGEST_NAME]
        if self.guesses:
            name += " (with guesses)"
        return name or "mission"

    def _aircraft(self, folder: Path | None) -> str:
        preset = presets().get(self.aircraft.lower())
        if preset and ENDURANCE in self.guesses:
            values = preset.read_text(encoding="utf-8")
            values = re.sub(r"^endurance:.*", lambda _: self._guessed(ENDURANCE), values, flags=re.MULTILINE)
            return f"aircraft:\n{textwrap.indent(values.rstrip(), '  ')}"
        if not preset and _is_path(self.aircraft):
            return f"aircraft: {_path(Path(self.aircraft), folder)}"
        return f"aircraft: {_scalar(self.aircraft)}"

    def _route(self, folder: Path | None) -> str:
        lines = [f"file: {_path(self.route, folder)}"]
        lines += [self._guessed(key) for key in self.guesses if key.startswith("route.")]
        if self.crs:
            lines.append(f"crs: {_scalar(self.crs)}")
        return "\n".join(lines)

    def _guessed(self, key: str) -> str:
        """The key's line, below a comment that says why it is there."""
        guess = self.guesses[key]
        reason = f"CHECK, a guess: {printable(guess.why)}"
        comment = textwrap.fill(reason, _COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ")
        _, name = key.split(".")
        return f"{comment}\n{name}: {guess.value:g}"


def _is_path(text: str) -> bool:
    return bool(set(text) & set("./\\")) or Path(text[:_LONGEST_PATH]).is_file()


def _path(file: Path, folder: Path | None) -> str:
    path = relative_to(file, folder) if folder else file.resolve()
    return _scalar(path.as_posix())


def _scalar(text: str) -> str:
    """As YAML, in quotes if it needs them."""
    if re.fullmatch(r"(?!null$)[\w./][\w./-]*", text, re.IGNORECASE):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())
