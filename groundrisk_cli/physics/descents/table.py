"""The descent models by name."""

from importlib import import_module

from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

# Each is the name of a model in a mission, and of its file in this folder. A new model is one more line.
_NAMES = """
    ballistic
    glide
    parachute
    flyaway
    parabolic
    radial
    envelope
"""

MODELS: dict[str, DescentModel] = {name: import_module(f"{__package__}.{name}").MODEL for name in _NAMES.split()}


def outcomes_of(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """Each way in which one of the mission's `falls` can end."""
    outcomes = MODELS[event.model].outcomes
    assert outcomes, f"{event.model} has no descent to draw"
    return outcomes(mission, event, draws)
