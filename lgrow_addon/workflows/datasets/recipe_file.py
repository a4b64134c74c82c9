"""A recipe as JSON: for `recipe.json`, and for the workers of a cluster."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ...engine.base.errors import LGrowError, suggest
from ...engine.datasets.conditions import USUAL
from ...engine.datasets.recipe import Background, Recipe, Subject
from ...engine.model.plots import Plot
from ...formats.constants import SOFTWARE
from ...formats.disk.text import read_text, refuse_code_page
from ...formats.presets.distributions import written_value
from ...formats.stored_presets import from_json, to_json
from ...formats.user_species.registry import rules_digest
from .request import MAX_IMAGES, check_number, check_word, conditions_with, recipe_for

FORMAT = 1
YOLO_TASKS = ("detect", "segment", "pose")
_MAX_BYTES = 30_000_000
_FRAMING = ("seed", "size", "views", "days", "ages", "series")
_PLAIN = (*_FRAMING, "look", "ground", "whole", "hide", "splits")  # stored as they are
_JOB_KEYS = ("format", "software", "count", "yolo", "points")
_KEYS = (*_JOB_KEYS, *_PLAIN, "conditions", "backgrounds", "plants")
_IGNORED = ("title", "description", "source", "basis", "path")  # these change no image


@dataclass(frozen=True)
class DatasetJob:
    """A recipe, and what is wanted of it. Only the recipe decides what an image shows."""

    recipe: Recipe
    count: int
    yolo: str | None = None  # one of YOLO_TASKS
    points: bool = False


def job_for(
    recipe: Recipe, count: object, yolo: object = None, points: object = False
) -> DatasetJob:
    """A checked job."""
    task = check_word("yolo", YOLO_TASKS[0] if yolo is True else yolo, YOLO_TASKS) if yolo else None
    images = check_number("count", count, 1, MAX_IMAGES, whole=True)
    return DatasetJob(recipe, images, task, bool(points))


def _stored(recipe: Recipe) -> dict[str, Any]:
    values, distributions = recipe.conditions.values, recipe.conditions.distributions
    return {
        **{name: getattr(recipe, name) for name in _PLAIN},
        "conditions": {key: written_value(values[key], distributions.get(key)) for key in values},
        "backgrounds": [asdict(each) for each in recipe.backgrounds],
        "plants": [
            {
                "name": preset.name,
                "plot": plot and asdict(plot),
                "preset": json.loads(to_json(preset)),
                **rules_digest(preset.species.name),
            }
            for preset, plot in recipe.subjects
        ],
    }


def _canonical(value: Any) -> Any:
    """Stored values without notes and paths, and with one way of writing each number."""
    if isinstance(value, dict):
        return {key: _canonical(each) for key, each in value.items() if key not in _IGNORED}
    if isinstance(value, list | tuple):
        return [_canonical(each) for each in value]
    return float(f"{value:.12g}") + 0.0 if isinstance(value, int | float) else value


def digest(recipe: Recipe) -> str:
    """The same for recipes that give the same images."""
    stored = _stored(recipe)
    # A parameter that is newer than a set must not change its digest, or the set would not resume.
    for plant, (preset, _) in zip(stored["plants"], recipe.subjects, strict=True):
        for key, legacy in preset.species.legacy_defaults.items():
            group, name = key.split(".")
            if plant["preset"][group][name] == legacy:
                del plant["preset"][group][name]
    text = json.dumps(_canonical(stored), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def differences(recipe: Recipe, other: Recipe) -> list[str]:
    """The names of the settings in which two recipes differ."""
    ours, theirs = (_canonical(_stored(each)) for each in (recipe, other))
    for each in (ours, theirs):
        each |= each.pop("conditions")
    return [name for name in ours if ours[name] != theirs[name]]


def to_text(job: DatasetJob) -> str:
    """The whole file, with a setting on each line."""
    head = {"format": FORMAT, "software": SOFTWARE, "count": job.count}
    data = {**head, "yolo": job.yolo, "points": job.points, **_stored(job.recipe)}
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _parse_job(data: dict[str, Any]) -> DatasetJob:
    if unknown := [key for key in data if key not in _KEYS]:
        key = unknown[0]
        raise LGrowError(f"{key!r:.40} is no setting of a recipe. {suggest(key, _KEYS)}")
    if not isinstance(data["points"], bool):
        raise LGrowError("points: give true or false, without quotes.")
    subjects = []
    for each in data["plants"]:
        preset = from_json(json.dumps(each["preset"]), str(each["name"]))
        subjects.append(Subject(preset, each["plot"] and Plot(**each["plot"])))
    names = ("name", "sha256", "view", "path")
    recipe = recipe_for(
        subjects,
        **{name: data[name] for name in _PLAIN},
        backgrounds=[Background(*(str(each[n]) for n in names)) for each in data["backgrounds"]],
        conditions=conditions_with(USUAL, dict(data["conditions"]), "conditions"),
    )
    return job_for(recipe, data["count"], data["yolo"], data["points"])


def from_text(text: str, origin: str) -> DatasetJob:
    """Read what `to_text` wrote, with the checks that a command's options get."""
    hint = "Use the recipe.json of a set, as LGrow wrote it."
    try:
        data = json.loads(text)
        if data["format"] != FORMAT:
            raise LGrowError(
                f"format {data['format']!r:.40} is not one that this LGrow reads. Update it."
            )
        return _parse_job(data)
    except json.JSONDecodeError as error:
        raise LGrowError(f"{origin}, line {error.lineno}: not JSON ({error.msg}). {hint}") from None
    except KeyError as error:
        raise LGrowError(f"{origin}: lacks {error}. {hint}") from None
    except (TypeError, ValueError, AttributeError, RecursionError):
        raise LGrowError(f"{origin}: is not laid out as a recipe. {hint}") from None
    except LGrowError as error:
        raise LGrowError(f"{origin}: {error}") from None


def read_job(path: Path) -> DatasetJob:
    """Read a file."""
    refuse_code_page(path, text := read_text(path, _MAX_BYTES))
    return from_text(text, str(path))


def with_pictures(recipe: Recipe, found: tuple[Background, ...]) -> Recipe:
    """A recipe whose backgrounds are now where these are."""
    paths = {each.sha256: each.path for each in found}
    for each in recipe.backgrounds:
        if each.sha256 not in paths:
            raise LGrowError(f"the recipe's background {each.name} is not among those given.")
    if not recipe.backgrounds:
        raise LGrowError("the recipe has no backgrounds. Leave out --background.")
    moved = (replace(each, path=paths[each.sha256]) for each in recipe.backgrounds)
    return replace(recipe, backgrounds=tuple(moved))
