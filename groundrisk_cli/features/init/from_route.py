"""Writes a mission for a route file, filling in what the file leaves open so that it runs."""

import math
import tempfile
from pathlib import Path

from groundrisk_cli.diagnostics.catalogue.values import guessed
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import InputError, Problem, Where
from groundrisk_cli.engine.preparation.case import Case, read_case
from groundrisk_cli.features.init.draft import ENDURANCE, EXAMPLE_RATES, Draft, Guess
from groundrisk_cli.spec.shipped import presets

_HEIGHT = 100  # m
_AMPLE_ENDURANCE = 48 * 3600  # s; a longer route is a mistake, such as a home on another continent
_RESERVE = 1.2  # times the duration of the flight
# By key of the mission: the flag that sets it.
_FLAGS = {
    "route.file": "--route",
    "route": "--route",
    "route.crs": "--crs",
    "aircraft": "--aircraft",
    "terrain.file": "--terrain",
}


def mission_for_route(
    route: Path, aircraft: str, terrain: Path | None, crs: str | None, folder: Path
) -> tuple[str, list[Diagnostic]]:
    """The text of a mission that is to be saved in `folder`, and a warning for each guess in it."""
    draft = Draft(route, aircraft, terrain, crs)
    case = _guess_until_valid(draft)
    if ENDURANCE in draft.guesses:
        whole_minutes = math.ceil(_RESERVE * case.flight.duration / 60)
        draft.guesses[ENDURANCE] = Guess(60 * whole_minutes, draft.guesses[ENDURANCE].why)
    draft.events = [name for name in EXAMPLE_RATES if getattr(case.mission.aircraft, name)]
    if "flyaway" in draft.events and not case.mission.aircraft.endurance:
        draft.events.remove("flyaway")
    _guess_until_valid(draft)
    return draft.text(folder), [guessed(key, guess.value, guess.why) for key, guess in draft.guesses.items()]


def _guess_until_valid(draft: Draft) -> Case:
    """Adds a guess for each error that one can mend. Any other error is raised, as the first try had it."""
    values = {"route.select": 1.0, "route.height": _HEIGHT}
    if draft.aircraft.lower() in presets():
        values[ENDURANCE] = _AMPLE_ENDURANCE
    mended: dict[str, Problem] = {}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "mission.yaml")
        while True:
            path.write_text(draft.text(None), encoding="utf-8")
            try:
                return read_case(path, [])
            except InputError as error:
                problems = error.problems
            untried = values.keys() - draft.guesses.keys()
            problem = next((problem for problem in problems if problem.mended_by in untried), None)
            if problem is None:
                originals = [mended.get(problem.mended_by, problem) for problem in problems]
                raise InputError(*(_at_its_flag(original, path) for original in originals))
            mended[problem.mended_by] = problem
            subject = problem.where.key if problem.where.file == str(path) else Path(problem.where.file).name
            draft.guesses[problem.mended_by] = Guess(values[problem.mended_by], f"{subject}: {problem.message}")


def _at_its_flag(problem: Problem, draft: Path) -> Problem:
    """The user never sees the draft, so an error in it is put down to the flag that gave the value."""
    if problem.where.file != str(draft):
        return Problem(problem.where, problem.message.replace("route.crs", "--crs"))
    key = problem.where.key
    where = Where(_FLAGS[key]) if key in _FLAGS else Where("init", key=key)
    return Problem(where, problem.message)
