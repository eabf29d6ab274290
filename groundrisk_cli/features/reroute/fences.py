"""The ground that a new route may not cross."""

from dataclasses import dataclass

import numpy as np
import shapely

from groundrisk_cli.diagnostics.catalogue.reroute import no_fly_out_of_reach
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.features.reroute.stops import Point, Stop
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.ground.zones import read_outline
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.mission import Mission

_LEAST_MARGIN, _ERROR_SDS = 10.0, 3.0  # m; of the cross-track error
_STRAIGHT, _STEADY_TURN = 1000.0, 5.0  # m of a geodesic, and degrees of an arc, that are a line on the map


@dataclass(frozen=True)
class Fences:
    canvas: Canvas
    forbidden: Shape
    avoided: Shape  # with a margin
    margin: float  # m
    name: str
    where: Where

    @classmethod
    def of(
        cls,
        mission: Mission,
        canvas: Canvas,
        region: Shape,
        stops: list[Stop],
        radius: float,
        diagnostics: list[Diagnostic],
    ) -> "Fences":
        """`reroute.no_fly`, and all that is outside `sora.flight_geography`."""
        shapes, around = {}, region.buffer(region.length / 8, join_style="mitre")
        places = shapely.points(*canvas.index(*np.array([(stop.place.lon, stop.place.lat) for stop in stops]).T))
        for section, key, name in (
            (mission.reroute, "reroute.no_fly", "a no-fly zone"),
            (mission.sora, "sora.flight_geography", "the ground outside the flight geography"),
        ):
            if section and (file := getattr(section, key.partition(".")[2])):
                at_crs = mission.where(f"{key.partition('.')[0]}.crs")
                drawn = canvas.shape_of(read_outline(file, section.crs, mission.where(key), at_crs, diagnostics))
                shape = around.intersection(drawn) if section is mission.reroute else around.difference(drawn)
                for stop in np.array(stops)[shapely.contains(shape, places)][:1]:
                    raise input_error(
                        mission.where(key),
                        f"{stop.name}, at lat {stop.place.lat:.5f}, lon {stop.place.lon:.5f}, is in {name}, and the "
                        "route must keep it. Move it, or change the outline.",
                    )
                if shape.is_empty and section is mission.reroute:
                    diagnostics.append(no_fly_out_of_reach(file.name))
                shapes[key, name] = shape
        # A geodesic bends on the map by about its length squared, times its distance from the middle, over 8 R2.
        bend = (region.length / 4) ** 3 / 8 / 6.4e6**2 / 2
        margin = max(radius, _LEAST_MARGIN) + _ERROR_SDS * mission.aircraft.navigation.cross_track_sd + bend
        forbidden = shapely.union_all(list(shapes.values()))
        wide = shapely.buffer(shapely.simplify(forbidden, margin / 50), 1.03 * margin)
        # A stop that lies within the margin must still be left.
        near = shapely.union_all(shapely.buffer(places[shapely.intersects(wide, places)], 1.5 * margin))
        avoided = shapely.union(wide.difference(near), forbidden)
        shapely.prepare([forbidden, avoided])
        key = next(iter(shapes), ("reroute", ""))[0]
        return cls(canvas, forbidden, avoided, margin, " or ".join(name for _, name in shapes), mission.where(key))

    def near(self, starts: Floats, ends: Floats, distance: Floats | float) -> Flags:
        if self.avoided.is_empty:
            return np.zeros(len(starts), bool)
        return np.asarray(shapely.dwithin(self.avoided, _lines(starts, ends), distance))

    def block(self, starts: Floats, ends: Floats) -> Flags:
        if self.avoided.is_empty:
            return np.zeros(len(starts), bool)
        return np.asarray(shapely.intersects(self.avoided, _lines(starts, ends)))

    def lie_between(self, start: Point, end: Point) -> bool:
        x, y = self.canvas.index(np.array([start.lon, end.lon]), np.array([start.lat, end.lat]))
        return bool(self.forbidden.intersects(shapely.LineString(np.column_stack([x, y]))))

    def are_crossed_by(self, flown: Segments) -> bool:
        if self.forbidden.is_empty:
            return False
        pieces = flown.split(np.maximum(parts_within(flown.length, _STRAIGHT), parts_within(flown.turn, _STEADY_TURN)))
        starts, ends = (np.column_stack(self.canvas.index(*pieces.place(share)[:2])) for share in (0.0, 1.0))
        return bool(shapely.intersects(self.forbidden.buffer(-0.05), _lines(starts, ends)).any())


def _lines(starts: Floats, ends: Floats) -> Shape:
    """A line of no length is nowhere to GEOS, so each end is moved by a millimetre."""
    return shapely.linestrings(np.stack([starts[:, :2], ends[:, :2] + 1e-3], axis=1))
