"""What a flyaway does to the people under it."""

import numpy as np

from groundrisk_cli.engine.measures.consequence import (
    GROUPS_KILLED,
    GROUPS_STRUCK,
    Consequence,
    at_unit_area,
    channel_count,
)
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.flyaway import flyaway_impact
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission


def flyaway_areas(mission: Mission, event: Event) -> tuple[float, float]:
    """The area [m2] that a flyaway's impact strikes, and that area times the probability of death."""
    lethality = Lethality(mission, event, event.contact_area(mission.aircraft))
    striking, killing = lethality.areas(flyaway_impact(mission))
    return striking.item(), killing.item()


def flyaway_consequences(mission: Mission, event: Event, layer_means: Floats) -> Floats:
    """By path sample and `Consequence`, unscaled, from the mean of each `Layer` under the flyaway."""
    striking, killing = flyaway_areas(mission, at_unit_area(event))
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
    consequences[:, GROUPS_KILLED] = killing * groups
    return consequences
