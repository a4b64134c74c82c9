"""How quickly days pass in a film."""

from ..base.errors import LGrowError
from ..model.preset import Preset

FRAMES_PER_DAY, TREE_FRAMES_PER_DAY = 4, 0.5
FRAMES_PER_SECOND = 20
MAX_FRAMES = 20_000
_TRACED_RATES, _TRACED_FRAMES = (48, 24, 12, 4, 2, 1, 0.5, 0.1), 260


def frames_per_day_for(preset: Preset, frames_per_day: float | None) -> float:
    """The frames per day that are asked for, or else those that suit the species."""
    if frames_per_day is not None:
        return frames_per_day
    if preset.tracing:  # which may span a few hours, or years
        days = preset.values["plant.days"]
        fastest = FRAMES_PER_DAY if preset.tracing.still else _TRACED_RATES[0]
        rates = [rate for rate in _TRACED_RATES if rate <= fastest]
        return next((rate for rate in rates if rate * days <= _TRACED_FRAMES), rates[-1])
    return TREE_FRAMES_PER_DAY if preset.species.tree else FRAMES_PER_DAY


def check_frames_per_day(last_day: int, frames_per_day: float) -> None:
    """Refuse a rate that gives no film, or one over the limit."""
    if not 1 <= last_day * frames_per_day <= MAX_FRAMES:
        raise LGrowError(
            f"{frames_per_day:g} frames per day is not allowed. For {last_day} days give "
            f"{1 / last_day:.3g} to {MAX_FRAMES / last_day:.4g}, "
            f"as a film has at most {MAX_FRAMES:,} frames."
        )
