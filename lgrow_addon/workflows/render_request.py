"""What a render is asked for, and the names of its files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

from ..engine.animation.frame_rate import MAX_FRAMES
from ..engine.base.errors import LGrowError, suggest
from .films.direction import Direction

VIEWS = ("side", "top")
FORMATS = ("mp4", "gif", "png")
TURN_FRAMES = 120  # of a turntable on one day


def check_view(view: str) -> None:
    """Refuse a view that LGrow does not have."""
    if view not in VIEWS:
        raise LGrowError(f"there is no view named {view!r}. {suggest(view, VIEWS)}")


def _day_name(day: float) -> str:
    # Padded, so that files sort by day.
    whole, _, fraction = f"{day + 0.0:.3f}".rstrip("0").partition(".")
    return f"-day{whole:0>2}{'.' if fraction else ''}{fraction}"


@dataclass(frozen=True)
class RenderRequest:
    """Named as in `scene.render`."""

    views: Sequence[str]
    days: Sequence[float]
    formats: Sequence[str]  # none for stills
    turntable: bool
    follow: str
    direction: Direction = field(default_factory=Direction)

    @property
    def shots(self) -> Sequence[str]:
        """The views, or one name for all if they are shown together."""
        return ["-".join(self.views)] if self.direction.together else self.views

    def stem(self, view: str, day: float | None = None) -> str:
        """A file's name, without its ending."""
        followed = re.sub(r"[^\w.+-]+", "-", f"-{self.follow[:60]}") if self.follow else ""
        turntable = "-turntable" if self.turntable else ""
        return view + followed + turntable + ("" if day is None else _day_name(day))

    @property
    def days_or_all(self) -> Sequence[float | None]:
        """The days, or else None for the whole growth."""
        return list(self.days) or [None]

    @property
    def outputs(self) -> list[str]:
        """The files that are written, but for a PNG sequence its folder."""
        stems = [self.stem(view, day) for view in self.shots for day in self.days_or_all]
        if not self.formats:
            return [f"{stem}.png" for stem in stems]
        films = product(stems, self.formats)
        return [sequence_folder(s) if kind == "png" else f"{s}.{kind}" for s, kind in films]

    @property
    def first_files(self) -> list[str]:
        """The same, with a sequence's first frame."""
        return [f"{name}/00000.png" if name.endswith("-frames") else name for name in self.outputs]


def sequence_folder(stem: str) -> str:
    """Where a film's PNGs go."""
    return f"{stem}-frames"


def request_for(
    views: Sequence[str] | None,
    days: Sequence[float] | None,
    formats: Sequence[str] | None = None,
    *,
    turntable: bool = False,
    follow: str | int | None = None,
    direction: Direction | None = None,
) -> RenderRequest:
    """Check what is asked for, and fill in what is not."""
    if views is None:
        views = ("side",) if turntable else VIEWS
    for view in views or [""]:
        check_view(view)
    for kind in formats or ():
        if kind not in FORMATS:
            raise LGrowError(f"a film cannot be saved as {kind!r}. {suggest(kind, FORMATS)}")
    if len(days or ()) > (most := MAX_FRAMES // (TURN_FRAMES if turntable else 1)):
        raise LGrowError(
            f"over {most:,} days are too many, as a view has at most {MAX_FRAMES:,} pictures. "
            "Ask for fewer."
        )
    distinct = {_day_name(day): float(day) for day in days or ()}
    stills = bool(distinct) and not turntable
    if stills and set(formats or ()) - {"png"}:
        raise LGrowError(
            "a picture of one day is a PNG. For a film, leave the day out or use the turntable."
        )
    if follow is not None and not str(follow).strip():
        raise LGrowError("no organ to follow was named. Give its code, as in m3, or apex.")
    kinds = () if stills else tuple(dict.fromkeys(formats or FORMATS[:1]))
    followed = "" if follow is None else str(follow).strip()
    views = tuple(dict.fromkeys(views))
    direction = direction or Direction()
    if turntable or followed:
        direction.check_for_moving_shot()
    if direction.together and len(views) < 2:
        raise LGrowError("only both views can be shown together. Ask for side and top.")
    return RenderRequest(views, tuple(distinct.values()), kinds, turntable, followed, direction)
