"""Steady pieces of a flight. Legs, stretches and path samples are all of this one type."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import along_arc

_ROUNDING = 1e-9  # of a part, which does not begin another


@dataclass(frozen=True)
class Segments:
    """One value a segment, at its start. Each follows a geodesic or an arc, and its height changes linearly."""

    leg: Ints  # the index of the leg that it belongs to
    lon: Floats  # degrees
    lat: Floats  # degrees
    azimuth: Floats  # degrees true
    height: Floats  # m above ground
    altitude: Floats  # m above sea level; NaN where the aircraft follows the ground
    time: Floats  # s since take-off
    distance: Floats  # m since take-off
    length: Floats  # m, horizontal, of one lap
    turn: Floats  # degrees to the right
    rise: Floats  # m of height above the ground
    altitude_rise: Floats  # m of altitude, which includes the rise of the ground
    duration: Floats  # s, of all its laps
    speed: Floats  # m/s, horizontal
    holds_track: Ints  # 1 where `speed` is through the air, and the aircraft heads into a crosswind; else 0
    holds_ground_speed: Ints  # 1 where `speed` is over the ground; else 0. With neither, it holds its heading
    laps: Floats  # times that it is flown: one circle may stand for many
    idle: Flags  # a wait, a loiter or a repeat

    @property
    def travelled(self) -> Floats:
        """Metres over the ground, in all its laps."""
        return self.length * self.laps

    @property
    def climb(self) -> Floats:
        """The vertical speed [m/s], positive up."""
        return self.altitude_rise * self.laps / self.duration

    def __len__(self) -> int:
        return len(self.leg)

    def __getitem__(self, index: slice | Ints | Flags) -> "Segments":
        return Segments(*(getattr(self, field.name)[index] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["Segments"]) -> "Segments":
        """The segments of all the parts, one part after another."""
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def place(self, fraction: Floats | float, of: Ints | slice = slice(None)) -> tuple[Floats, Floats, Floats]:
        """Longitude, latitude and azimuth that far along each segment, or along those whose indices are `of`."""
        length = self.length[of] * fraction
        turn = self.turn[of] * fraction
        return along_arc(self.lon[of], self.lat[of], self.azimuth[of], length, turn)

    def portion(self, start: Floats | float, end: Floats | float) -> "Segments":
        """The part of each segment between two fractions of it."""
        lon, lat, azimuth = self.place(start)
        share = end - start
        return replace(
            self,
            lon=lon,
            lat=lat,
            azimuth=azimuth,
            height=self.height + self.rise * start,
            altitude=self.altitude + self.altitude_rise * start,
            time=self.time + self.duration * start,
            distance=self.distance + self.travelled * start,
            length=self.length * share,
            turn=self.turn * share,
            rise=self.rise * share,
            altitude_rise=self.altitude_rise * share,
            duration=self.duration * share,
        )

    def at(self, fraction: Floats | float) -> "Segments":
        """Segments whose start is that fraction along these. Their extent is left as it is."""
        return replace(
            self.portion(fraction, fraction),
            length=self.length,
            turn=self.turn,
            rise=self.rise,
            altitude_rise=self.altitude_rise,
            duration=self.duration,
        )

    def at_times(self, time: Floats) -> "Segments":
        """The states at those seconds since take-off."""
        segments_begun = np.searchsorted(self.time, time, side="right").clip(1)
        current = self[segments_begun - 1]
        return current.at(np.minimum((time - current.time) / current.duration, 1))

    def flown_for(self, duration: Floats) -> "Segments":
        """Each segment with as many laps as fill that `duration` [s]."""
        return replace(self, laps=self.laps * duration / self.duration, duration=duration)

    def split(self, counts: Ints) -> "Segments":
        """Each segment in `counts` equal parts."""
        parent, start, end = equal_parts(counts)
        return self[parent].portion(start, end)


def equal_parts(counts: Ints) -> tuple[Ints, Floats, Floats]:
    """For `counts` equal parts of each item: every part's item, and the fractions at which it starts and ends."""
    parent = np.repeat(np.arange(len(counts)), counts)
    first_part = np.cumsum(counts) - counts
    parts_before = np.arange(len(parent)) - first_part[parent]
    return parent, parts_before / counts[parent], (parts_before + 1) / counts[parent]


def parts_within(extent: Floats, longest: Floats | float) -> Ints:
    """How many equal parts of each extent are no longer than `longest`; one at least."""
    return np.maximum(np.ceil(np.abs(extent) / longest - _ROUNDING), 1).astype(np.int64)
