"""What stands around a film's plants: its title, its caption and its inset. Lengths are pixels."""

import math
from dataclasses import dataclass

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...formats.figures.figure import Figure, text_width
from .direction import Direction
from .inset import Inset
from .theme import Theme

# In ems.
MARGIN = 1.2
_TITLE_BAND, _TITLE_TYPE, _CAPTION_BAND, _CAPTION_TYPE = 2.4, 1.45, 2.2, 1.1
_INSET_SHARE, _LEAST_ROOM = 0.25, 7
_EMS_ACROSS = 44  # on the side of a square picture
_LEGIBLE_PIXELS, _MIN_EMS = 13, 20


def pixels_per_em(size: tuple[int, int]) -> float:
    """Type scales with the picture, but stays legible while that leaves the plants room."""
    usual = max(math.sqrt(size[0] * size[1]) / _EMS_ACROSS, _LEGIBLE_PIXELS)
    return min(usual, min(size) / _MIN_EMS)


@dataclass(frozen=True)
class Page:
    """The parts of a picture of one size."""

    size: tuple[int, int]
    direction: Direction
    theme: Theme

    @property
    def em(self) -> float:
        """The size of the type."""
        return pixels_per_em(self.size) * self.theme.text_size

    def _between_bands(self) -> tuple[int, int]:
        top = _TITLE_BAND * self.em * bool(self.direction.title)
        return round(top), round(
            self.size[1] - _CAPTION_BAND * self.em * bool(self.direction.captions)
        )

    @property
    def stage(self) -> tuple[int, int, int, int]:
        """The left, top, right and bottom of what is left for the plants."""
        (top, bottom), (width, height) = self._between_bands(), self.size
        if not self.direction.inset:
            return 0, top, width, bottom
        if width >= height:
            return 0, top, round((1 - _INSET_SHARE) * width), bottom
        return 0, top, width, round(bottom - 1.3 * _INSET_SHARE * height)

    def check_room(self, plants: int) -> None:
        """Refuse a picture in which the words would leave the plants or the chart no room."""
        _, top, right, bottom = self.stage
        needed: list[tuple[float, float]] = [(right, _LEAST_ROOM), (bottom - top, _LEAST_ROOM + 2)]
        if self.direction.inset:
            needed += [(self._inset_box()[2], 4), (self._inset_box()[3], 7 + 1.3 * plants)]
        if any(pixels < ems * self.em for pixels, ems in needed):
            raise too_crowded(self.size)

    def _inset_box(self) -> tuple[float, float, float, float]:
        (_, top, right, bottom), margin = self.stage, MARGIN * self.em
        if right < self.size[0]:
            return right, top, self.size[0] - right - margin, bottom - top
        return margin, bottom, right - 2 * margin, self._between_bands()[1] - bottom

    def _centred(self, figure: Figure, words: str, y: float, ems: float, *, bold: bool) -> None:
        room = self.size[0] - 2 * MARGIN * self.em
        size = min(ems * self.em, room / (1.08 * text_width(words, 1)))
        figure.text(
            self.size[0] / 2, y, words, size, anchor="middle", colour=self.theme.text, bold=bold
        )

    def marks(self, day: float, inset: Inset | None, days: Floats) -> Figure:
        """All that stands around the stage on a day. `days` are the plants' own."""
        figure = Figure(*self.size, None)
        if title := self.direction.title:
            self._centred(figure, title, 1.9 * self.em, _TITLE_TYPE, bold=True)
        if caption := self.direction.caption_on(day):
            self._centred(figure, caption, self.size[1] - 0.9 * self.em, _CAPTION_TYPE, bold=False)
        if inset:
            inset.draw(figure, self._inset_box(), days, self.em, self.theme)
        return figure


def too_crowded(size: tuple[int, int]) -> LGrowError:
    """The message for a picture with no room for its plants."""
    return LGrowError(
        f"a picture of {size[0]}x{size[1]} has no room for all that it is to show. Lower the text "
        "size, choose another shape, or leave out a view, the inset or some plants."
    )
