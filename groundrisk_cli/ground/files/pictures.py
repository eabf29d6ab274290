"""A picture of the ground, whose pixels are sorted into classes of land cover by their colour."""

from dataclasses import dataclass, replace

import numpy as np
from rasterio import DatasetReader
from rasterio.enums import ColorInterp

from groundrisk_cli.diagnostics.catalogue.population_files import colours_unmatched
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.files.gdal import FIRST_BAND, GdalGrid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.population import CoverClass

_RGB_BANDS = (1, 2, 3)
_ALPHA = 3  # the channel of a palette's entry that follows red, green and blue
_TRANSPARENT = (0, 0, 0, 0)
_STRANGE_DISTANCE = 80.0  # in RGB: a colour this far from every class's is worth a look
_MOST_STRANGE = 0.02  # the share of such pixels that raises no warning
_PROBES_ACROSS = 8  # blocks a side that are looked over for such colours
_PROBE_SIDE = 32  # pixels


@dataclass(kw_only=True, eq=False)
class Picture(GdalGrid):
    """A grid of class numbers. Each pixel takes the class of the nearest reference colour."""

    colours: Floats  # by reference: red, green and blue, from 0 to 255
    numbers: Floats  # by reference: its class

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        classes, _ = self.classify(left, top, right, bottom)
        return classes

    def classify(self, left: int, top: int, right: int, bottom: int) -> tuple[Floats, Floats]:
        """Each pixel's class, and its distance in RGB from that class's colour. A hole has NaN and infinity."""
        if self.dataset.count == 1:
            pixels = self._palette_pixels(left, top, right, bottom)
        else:
            pixels = self._rgb_pixels(left, top, right, bottom)
        _, height, width = pixels.shape
        classes = np.full((height, width), np.nan)
        least_squared = np.full((height, width), np.inf)
        for colour, number in zip(self.colours, self.numbers, strict=True):
            squared = ((pixels - colour[:, None, None]) ** 2).sum(axis=0)
            classes[squared < least_squared] = number
            least_squared = np.fmin(least_squared, squared)
        return classes, np.sqrt(least_squared)

    def _palette_pixels(self, left: int, top: int, right: int, bottom: int) -> Floats:
        """By channel, row and column. Pixels that are transparent or nodata are NaN."""
        palette = self.dataset.colormap(FIRST_BAND)
        entries = self.read_band(FIRST_BAND, left, top, right, bottom)
        colours = np.array([palette.get(entry, _TRANSPARENT) for entry in range(max(palette) + 1)], float)
        colours[colours[:, _ALPHA] == 0] = np.nan
        pixels = colours[np.nan_to_num(entries).astype(int), :_ALPHA]
        pixels[~np.isfinite(entries)] = np.nan
        return np.moveaxis(pixels, -1, 0)

    def _rgb_pixels(self, left: int, top: int, right: int, bottom: int) -> Floats:
        """By channel, row and column."""
        pixels = np.stack([self.read_band(band, left, top, right, bottom) for band in _RGB_BANDS])
        # A nodata value of 0 or 255 masks one channel of a pure colour. Only all three make a hole.
        is_hole = np.isnan(pixels).all(axis=0)
        return np.where(is_hole, np.nan, np.nan_to_num(pixels, nan=self.dataset.nodata or 0))


def is_picture(dataset: DatasetReader, classes: dict[int, CoverClass]) -> bool:
    """Whether a file holds colours. One with a palette holds class numbers, unless the mission gives colours."""
    if dataset.count >= len(_RGB_BANDS):
        return True
    gives_colours = any(cover_class.colours for cover_class in classes.values())
    return gives_colours and dataset.colorinterp[0] == ColorInterp.palette


def as_picture(
    grid: GdalGrid, classes: dict[int, CoverClass], at_classes: Where, diagnostics: list[Diagnostic]
) -> Picture:
    """The file of `grid`, classified by the colours of `classes`. Warns if many pixels match none of them."""
    without_colours = [str(number) for number, cover_class in classes.items() if not cover_class.colours]
    if without_colours:
        message = f"{grid.name} is a picture, so each class needs `colours`. Add them to: {', '.join(without_colours)}."
        raise input_error(at_classes, message)
    references = [(number, colour) for number, cover_class in classes.items() for colour in cover_class.colours]
    colours = [colour for _, colour in references]
    if len(set(colours)) < len(set(references)):
        raise input_error(at_classes, "gives one colour to two classes. Give each colour once.")
    channel_type = grid.dataset.dtypes[0]
    if channel_type != "uint8":
        raise input_error(grid.where, f"{grid.name} has colours of {channel_type}. Save it with 8 bits a channel.")
    numbers = [number for number, _ in references]
    may_have_holes = replace(grid, is_all_valid=False)
    picture = Picture(**vars(may_have_holes), colours=np.array(colours, float), numbers=np.array(numbers, float))
    strange_share = _strange_share(picture)
    if strange_share > _MOST_STRANGE:
        diagnostics.append(colours_unmatched(grid.name, strange_share))
    return picture


def _strange_share(picture: Picture) -> float:
    """The share of pixels whose colour is far from every class's, in blocks all over the picture."""
    by_block = []
    for left in np.linspace(0, picture.width, _PROBES_ACROSS, endpoint=False).astype(int).tolist():
        for top in np.linspace(0, picture.height, _PROBES_ACROSS, endpoint=False).astype(int).tolist():
            right = min(left + _PROBE_SIDE, picture.width)
            bottom = min(top + _PROBE_SIDE, picture.height)
            _, distance = picture.classify(left, top, right, bottom)
            by_block.append(distance.ravel())
    distances = np.concatenate(by_block)
    return float(np.mean(np.isfinite(distances) & (distances > _STRANGE_DISTANCE)))
