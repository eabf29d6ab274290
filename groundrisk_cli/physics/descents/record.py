"""The record of a descent model: all that the rest of the code knows of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.model_rules import ModelRules


@dataclass(frozen=True, kw_only=True)
class DescentModel(ModelRules):
    """A model's file defines one of these as `MODEL`. `ModelRules` has further fields."""

    # Gives each way in which an event can end. Only a model that `flies_away` has none.
    outcomes: Callable[[Mission, Event, Draws], list[Outcome]] | None
    # For the report's section on the method. A number in brackets cites that section's references.
    description: str
    # Why the wind does not carry it, if it does not. This is shown as an assumption.
    no_drift_because: str | None = None
    # Whether it takes the air as still. In a wind, a warning then points to the model named as its `failure`.
    ignores_wind: bool = False
    # Gives what it assumes where the mission is silent, by dotted key.
    assumptions: Callable[[Mission, Event], Mapping[str, object]] | None = None
    # A check that is slow, or needs the route's lowest height [m above the ground; inf if the route is not known].
    # It raises `InputError`.
    check_flight: Callable[[Mission, Event, float], None] | None = None
    # Whether `assess` writes the ground that it sweeps, as corridors.geojson.
    has_corridors: bool = False
