"""What a flyaway does to the people under it."""

from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.flyaway.lattice_sums import FlyawayMeans
from groundrisk_cli.engine.measures.consequence import (
    GROUPS_KILLED,
    GROUPS_STRUCK,
    Consequence,
    at_unit_area,
    channel_count,
    people_and_groups,
)
from groundrisk_cli.engine.measures.event_result import EventResult
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.allowance import FLYAWAY_ALLOWANCE
from groundrisk_cli.engine.refinement.error import REPLICATES, as_share
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.flyaway import flyaway_impact
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission


class FlyawayAreas(NamedTuple):
    """In m2."""

    striking: float
    killing: float  # the striking area times the probability of death
    in_the_open: float  # the same for people with no shelter


def flyaway_areas(mission: Mission, event: Event) -> FlyawayAreas:
    """Those of the one impact that every flyaway has."""
    lethality = Lethality(mission, event, event.contact_area(mission.aircraft))
    impact = flyaway_impact(mission)
    striking, killing = lethality.areas(impact)
    return FlyawayAreas(striking.item(), killing.item(), lethality.in_the_open(impact, striking, killing).item())


def flyaway_consequences(mission: Mission, event: Event, layer_means: Floats, is_crowd: Flags) -> Floats:
    """By path sample and `Consequence`, unscaled, from the mean of each `Layer` under the flyaway.

    `is_crowd` is by group: a crowd has no shelter.
    """
    striking, killing, in_the_open = flyaway_areas(mission, at_unit_area(event))
    groups = layer_means[:, len(Layer) :]
    sample_count, group_count = groups.shape
    consequences = np.zeros((sample_count, channel_count(group_count)))
    consequences[:, Consequence.STRUCK] = striking * layer_means[:, Layer.PEOPLE]
    consequences[:, Consequence.KILLED] = killing * layer_means[:, Layer.PEOPLE]
    consequences[:, Consequence.KILLED_SCREENED] = killing * layer_means[:, Layer.SCREENED]
    consequences[:, Consequence.OUTSIDE] = layer_means[:, Layer.OUTSIDE]
    consequences[:, Consequence.BLIND] = layer_means[:, Layer.BLIND]
    consequences[:, Consequence.NODATA] = layer_means[:, Layer.NODATA]
    consequences[:, GROUPS_STRUCK] = striking * groups
    consequences[:, GROUPS_KILLED] = np.where(is_crowd, in_the_open, killing) * groups
    return consequences


def flyaway_result(case: Case, event: Event, middles: Segments, ground: FlyawayMeans) -> EventResult:
    """The event's result at path samples that are placed at their `middles`."""
    is_crowd = case.ground.is_crowd
    consequences = flyaway_consequences(case.mission, event, ground.means, is_crowd)
    (error,) = people_and_groups(flyaway_consequences(case.mission, event, ground.error[None], is_crowd))
    mean = np.average(people_and_groups(consequences), axis=0, weights=middles.duration)
    no_deviations = np.zeros((len(middles), REPLICATES, len(mean)), np.float32)
    return EventResult(consequences, no_deviations, allowance=np.hypot(as_share(error, mean), FLYAWAY_ALLOWANCE))
