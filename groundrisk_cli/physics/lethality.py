"""What one impact does to the people below: its lethal area, and the part of that area that kills."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from groundrisk_cli.physics.arrays import Singles, empty_singles
from groundrisk_cli.physics.harm import fatality_probability
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.lethal_area import lethal_area
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.harm import Dalamagkidis, Harm
from groundrisk_cli.spec.mission import Mission

# The harm curve is tabulated against speed squared. A float32's top bits are its logarithm, so they
# index 512 steps an octave with no call to log, from 2**-10 to 2**22 m2/s2.
_MANTISSA_BITS = 23  # of a float32
_EXPONENT_BIAS = 127  # of a float32
_FIRST_EXPONENT = -10  # of the table's first entry
_OCTAVES = 32  # that the table spans
_DROPPED_BITS = 14  # the lowest of the mantissa, which give the place between two entries
_DROPPED_MASK = (1 << _DROPPED_BITS) - 1  # selects those bits
_FIRST_BITS = (_EXPONENT_BIAS + _FIRST_EXPONENT) << _MANTISSA_BITS  # the first entry's speed squared, as an integer
_STEPS = _OCTAVES << (_MANTISSA_BITS - _DROPPED_BITS)  # in the whole table
_LAST_POSITION = (_STEPS << _DROPPED_BITS) - 1  # counted from `_FIRST_BITS`
_KEPT_TABLES = 16


class Lethality:
    """The lethal area and the harm curve of an event, for an aircraft that strikes with `contact_area` [m2]."""

    def __init__(self, mission: Mission, event: Event, contact_area: float | None) -> None:
        self._mission = mission
        self._event = event
        self._harm_table = _harm_table(mission.aircraft.mass, event.harm, contact_area)
        self._table_in_the_open = None
        if isinstance(event.harm, Dalamagkidis) and event.harm.shelter:
            self._table_in_the_open = _harm_table(mission.aircraft.mass, replace(event.harm, shelter=0.0), contact_area)

    def areas(self, impacts: Impacts) -> tuple[Singles, Singles]:
        """For each impact: the area that strikes [m2], and that area times the probability of death."""
        striking, killing = empty_singles(2, like=impacts.sink)
        if isinstance(self._event.lethal_area, str):
            fixed_area = 0.0
            striking = lethal_area(impacts, self._mission, self._event)
        else:
            fixed_area = self._event.lethal_area
        _weigh_by_harm(impacts.ground_speed, impacts.sink, self._harm_table, fixed_area, striking, killing)
        return striking, killing

    def in_the_open(self, impacts: Impacts, striking: Singles, killing: Singles) -> Singles:
        """The killing area [m2] for people who have no shelter, from what `areas` gave."""
        if self._table_in_the_open is None:
            return killing
        unsheltered = np.empty_like(killing)
        _weigh_by_harm(impacts.ground_speed, impacts.sink, self._table_in_the_open, 0.0, striking, unsheltered)
        return unsheltered


@lru_cache(_KEPT_TABLES)
def _harm_table(mass: float, harm: Harm, contact_area: float | None) -> Singles:
    """The probability of death by speed squared, for an aircraft of `mass` [kg]."""
    bits = _FIRST_BITS + (np.arange(_STEPS + 1, dtype=np.int32) << _DROPPED_BITS)
    speed_squared = bits.view(np.float32).astype(float)
    return fatality_probability(mass / 2 * speed_squared, harm, contact_area).astype(np.float32)


@kernel
def _weigh_by_harm(
    ground_speed: Singles,  # m/s
    sink: Singles,  # m/s
    harm_table: Singles,  # the probability of death, by speed squared
    fixed_area: float,  # m2; 0 where `striking` holds the areas already
    striking: Singles,  # m2; filled with `fixed_area`, if there is one
    killing: Singles,  # m2; filled
) -> None:
    fraction_per_bit = np.float32(1 / (1 << _DROPPED_BITS))
    states, draws = sink.shape
    for s in range(states):
        if fixed_area:
            for d in range(draws):
                striking[s, d] = fixed_area
        for d in range(draws):
            speed_squared = np.float32(ground_speed[s, d] * ground_speed[s, d] + sink[s, d] * sink[s, d])
            position = min(max(int(speed_squared.view(np.int32)) - _FIRST_BITS, 0), _LAST_POSITION)
            index = np.uint32(position >> _DROPPED_BITS)
            fraction = np.float32(position & _DROPPED_MASK) * fraction_per_bit
            low = harm_table[index]
            high = harm_table[index + np.uint32(1)]
            killing[s, d] = striking[s, d] * (low + fraction * (high - low))
