"""The overlay of a fit to photographs: a row of days, with the model's midribs on the points."""

from dataclasses import dataclass

import numpy as np

from ...engine.base.arrays import Floats, Ints
from ...engine.fitting.comparison import PointComparison
from ...engine.fitting.data import TOP, view_name
from ...engine.fitting.photographs import midribs, project
from ...formats.figures.figure import BLUE, FAINT, GREEN, GREY, INK, ORANGE, Figure, round_step
from .report import rounded

MOST_DAYS, MOST_VIEWS = 6, 4
_WIDTH, _MARGIN, _GAP, _NARROWEST, _TALLEST = 900, 16, 14, 44, 260


@dataclass(frozen=True, eq=False)
class _Photo:
    day: float
    rows: Ints
    lines: list[list[Floats]]  # before and after
    low: Floats  # the corners of all that it shows
    high: Floats


def _photo(compared: PointComparison, view: float, day: float) -> _Photo:
    rows = np.flatnonzero((compared.data.view == view) & (compared.data.day == day))
    lines = [
        [project(line, view) * gain for line in midribs(plant, day)]
        for plant, gain in zip(compared.plants, compared.gains[:, rows[0]], strict=True)
    ]
    seen = np.vstack([[0, 0], *compared.observed[:, rows], *lines[0], *lines[1]])
    return _Photo(day, rows, lines, np.nanmin(seen, axis=0), np.nanmax(seen, axis=0))


def _days(compared: PointComparison, view: float) -> Floats:
    """Days spread over the run. If some were held out, every other one is of those."""
    own = compared.data.view == view
    days = np.unique(compared.data.day[own])
    if len(days) <= MOST_DAYS:
        return days
    held, chosen = np.isin(days, compared.data.day[own & compared.held]), []
    for index, wanted in enumerate(np.linspace(days[0], days[-1], MOST_DAYS + 1)[:0:-1]):
        pool = days[held == index % 2] if 0 < held.sum() < len(held) else days
        chosen.append(pool[np.abs(pool - wanted).argmin()])
    return np.unique(chosen)


def _draw_photo(
    figure: Figure, compared: PointComparison, photo: _Photo, stage: int, at: Floats, zoom: float
) -> None:
    def on_page(points: Floats) -> Floats:
        return at + points * [zoom, -zoom]

    collars, tips = on_page(compared.observed[:, photo.rows])
    colour = ORANGE if compared.held[photo.rows[0]] else BLUE
    pairs = np.stack([tips, on_page(compared.model[stage, 1, photo.rows])], axis=1)
    figure.lines(map(on_page, photo.lines[stage]), GREEN if stage else GREY, 1.3)
    figure.lines(pairs[~np.isnan(tips[:, 0])], INK, 0.5)
    figure.dots(collars, colour, 1.7, hollow=True)
    figure.dots(tips, colour, 2.4)


def _caption(compared: PointComparison, view: float, stage: int) -> str:
    own, parts = compared.data.view == view, []
    for use, among in (("fitted", own & ~compared.held), ("held-out", own & compared.held)):
        if not np.isnan(errors := compared.errors[stage, among]).all():
            parts.append(f"{rounded(float(np.nanmedian(errors)))} {compared.unit} on {use} days")
    return f"Median tip error: {', '.join(parts)}" if parts else ""


def _draw_view(figure: Figure, compared: PointComparison, view: float, top: float) -> float:
    """Draw a view's two rows, and return where they end."""
    photos = [_photo(compared, view, day) for day in _days(compared, view).tolist()]
    spans = np.array([photo.high[0] - photo.low[0] for photo in photos])
    low, high = min(photo.low[1] for photo in photos), max(photo.high[1] for photo in photos)
    room, zoom = _WIDTH - 2 * _MARGIN - _GAP * len(photos), _TALLEST / max(high - low, 1e-6)
    while (widths := np.maximum(spans * zoom, _NARROWEST)).sum() > room:
        zoom *= 0.98
    widths += (room - widths.sum()) / len(photos) + _GAP
    middles = _MARGIN + widths.cumsum() - widths / 2
    name = "from the top" if view == TOP else f"view {view_name(view)}\u00b0"
    for stage, word in enumerate(("Before", "After")):
        figure.text(_MARGIN, top + 12, f"{word}, {name}", 10.5, bold=True)
        caption = _caption(compared, view, stage)
        figure.text(_WIDTH - _MARGIN, top + 12, caption, 9.5, anchor="end")
        ground = top + 24 + high * zoom
        if view != TOP:
            figure.lines([[(_MARGIN, ground), (_WIDTH - _MARGIN, ground)]], FAINT)
        top = ground - low * zoom + 14
        for photo, middle in zip(photos, middles, strict=True):
            x = middle - (photo.low[0] + photo.high[0]) / 2 * zoom
            _draw_photo(figure, compared, photo, stage, np.array([x, ground]), zoom)
            figure.text(x, top, f"Day {photo.day:g}", 9.5, anchor="middle")
        top += 12
    bar = round_step(45 / zoom)
    figure.lines([[(_MARGIN, top), (_MARGIN + bar * zoom, top)]], INK, 1.5)
    words = f"{bar:g} {compared.unit}"
    if scale := compared.estimated_scales.get("top" if view == TOP else "side"):
        words += f", or an estimated {rounded(bar * scale)} mm after the fit"
    figure.text(_MARGIN + bar * zoom + 6, top + 3, words, 9)
    return top + 16


def overlay(compared: PointComparison, heading: str) -> Figure:
    """Some days of each view, before and after."""
    figure, top = Figure(_WIDTH), 56.0
    figure.heading(heading)
    legend = [("Model before", GREY, "line"), ("Model after", GREEN, "line"), ("Tip", BLUE, "dot")]
    if not np.isnan(compared.observed[0]).all():
        legend.append(("Collar", BLUE, "ring"))
    if compared.held.any():
        legend.append(("Held out", ORANGE, "dot"))
    figure.legend(43, [*legend, ("Error at a tip", INK, "hairline")])
    views = np.unique(compared.data.view)
    for view in views[np.linspace(0, len(views) - 1, min(len(views), MOST_VIEWS)).astype(np.int64)]:
        top = _draw_view(figure, compared, float(view), top)
    figure.height = round(top)
    return figure
