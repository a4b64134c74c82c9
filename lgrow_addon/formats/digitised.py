"""Load MTG and RSML files as presets, and keep a traced one inside another file."""

import base64
import glob
import json
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..engine.base.errors import LGrowError
from ..engine.base.gc_pause import gc_paused
from ..engine.base.organ_kinds import ROOT
from ..engine.digitised.model import Tracing
from ..engine.digitised.naming import place_on_ground
from ..engine.model.digitised_species import DEFAULTS, SOIL, TRACED
from ..engine.model.preset import Preset, Provenance
from .detection import RSML, format_of
from .presets.edits import MAX_TITLE, with_changes
from .presets.toml_preset import load_shipped
from .text.toml_file import tidy_key

FORMAT = 1


def rsml_among(paths: Iterable[Path]) -> list[Path]:
    """Those named .rsml, or if there are none, any that hold RSML."""
    # Some systems leave a hidden metadata file beside each file.
    files = sorted(path for path in paths if path.name[0] != "." and path.is_file())
    named = [path for path in files if path.suffix.lower() == ".rsml"]
    return named or [path for path in files if format_of(path) == RSML]


def _files_of(name: str) -> list[Path]:
    """The files that a path, a folder or a pattern stands for."""
    try:
        if (path := Path(name).expanduser()).is_file():
            return [path]
        if path.is_dir():
            paths, cause = rsml_among(path.iterdir()), "this folder has no RSML file"
        else:
            matches = [Path(each) for each in glob.glob(str(path))]  # noqa: PTH207
            paths, cause = rsml_among(matches), "there is no such file"
    except (OSError, RuntimeError, ValueError) as error:
        raise LGrowError(f"{name}: cannot be read ({error}). Check the path.") from None
    if not paths:
        raise LGrowError(f"{name}: {cause}. Check the path.")
    return paths


def _empty_preset(name: str, source: str) -> Preset:
    title = "".join(filter(str.isprintable, name)).strip()[:MAX_TITLE] or "Traced plant"
    groups = dict.fromkeys((key.split(".")[0] for key in DEFAULTS), Provenance(source, "measured"))
    return Preset(title, TRACED, title, source, False, DEFAULTS, groups)


def _one_plant(tracing: Tracing, number: int, place: str) -> Tracing:
    if number not in tracing.plant:
        low, high = tracing.plant.min(), tracing.plant.max()
        raise LGrowError(f"{place}: file.plant: there is no plant {number}. Give {low} to {high}.")
    kept = tracing.plant == number
    return tracing if kept.all() else place_on_ground(tracing.only(kept))


@gc_paused()
def load_tracing(names: Sequence[str], changes: Mapping[str, object]) -> Preset:
    """The preset of an MTG file, or of RSML files."""
    paths = [path for name in names for path in _files_of(name)]
    single = len(paths) == 1
    place = str(paths[0]) if single else names[0] if len(names) == 1 else f"{paths[0]} and others"
    if not single and any(format_of(path) != RSML for path in paths):
        raise LGrowError(f"{place}: only RSML files make a series. Choose one file, or only those.")
    name = paths[0].stem if single else paths[0].resolve().parent.name
    more = "" if single else f" and {len(paths) - 1} more"
    preset = _empty_preset(name, f"Traced in {paths[0].name!a}{more}")
    if format_of(paths[0]) == RSML:
        from .rsml.series import read_series

        preset = with_changes(preset, changes, place)
        tracing, warnings, estimated = read_series(paths, place, preset.values)
    else:
        from .mtg import data, graph, reading, table

        entities = graph.MtgGraph(table.read_table(paths[0]))
        if species := data.species_for(entities.table):
            model = replace(load_shipped(species.name), name=preset.name, title=preset.title)
            return with_changes(data.read_data(entities, model), changes, place)
        preset = with_changes(preset, changes, place)
        tracing = reading.read_tracing(entities, preset.values)
        warnings, estimated = list(entities.table.warnings.values()), entities.table.estimated
    if number := preset.values["file.plant"]:
        tracing = _one_plant(tracing, number, place)
    last_day = 1 if tracing.still else max(math.ceil(tracing.days[-1] - 1e-6), 1)
    usual = {"plant.days": last_day, **({"colour.ground": SOIL} if ROOT in tracing.kind else {})}
    given = set(map(tidy_key, changes))
    values = {**preset.values, **{key: value for key, value in usual.items() if key not in given}}
    preset = replace(preset, values=values, tracing=tracing)
    return replace(preset, estimated=estimated, warnings=tuple(warnings))


def to_stored(preset: Preset) -> str:
    """A traced preset as JSON. Each array is its type, its shape, and its bytes deflated."""
    arrays = {}
    for each in fields(Tracing):
        array = np.asarray(getattr(preset.tracing, each.name))
        packed = base64.b64encode(zlib.compress(array.tobytes(), 1)).decode()
        arrays[each.name] = [array.dtype.str, array.shape, packed]
    head = {key: getattr(preset, key) for key in ("title", "description", "estimated", "warnings")}
    return json.dumps({"tracing": FORMAT, **head, "values": dict(preset.values), "arrays": arrays})


def _unpack(kind: str, shape: list[int], packed: str) -> Any:
    size = math.prod(shape) * np.dtype(kind).itemsize
    data = zlib.decompressobj().decompress(base64.b64decode(packed), size + 1)
    return np.frombuffer(data, kind).reshape(shape)[()]


def _is_consistent(tracing: Tracing) -> bool:
    count, points = len(tracing), len(tracing.organ)
    organs = ("parent", "plant", "kind", "code", "label", "part", "order", "rank", "stage", "birth")
    return bool(
        all(getattr(tracing, name).shape == (count,) for name in (*organs, "death", "guessed"))
        and tracing.colour.shape == tracing.sizes.shape == (count, 3)
        and (tracing.up.shape, tracing.reached.shape) == ((points, 3), (points,))
        and tracing.points.shape in ((1, points, 3), (len(tracing.days), points, 3))
        and tracing.diameter.shape == tracing.points.shape[:2]
        and ((tracing.parent >= -1) & (tracing.parent < np.arange(count))).all()
        and np.array_equal(tracing.organ, np.arange(count).repeat(tracing.last - tracing.first + 1))
    )


def from_stored(data: Mapping[str, Any], name: str) -> Preset:
    """Read what `to_stored` wrote."""
    if data["tracing"] != FORMAT:
        raise LGrowError(f"{name} was read by a newer LGrow. Update LGrow to work with it.")
    try:
        tracing = Tracing(**{key: _unpack(*each) for key, each in data["arrays"].items()})
        if _is_consistent(tracing):
            changes = {**data["values"], "title": data["title"]}
            preset = with_changes(_empty_preset(name, str(data["description"])), changes, name)
            estimated, warnings = bool(data["estimated"]), tuple(map(str, data["warnings"]))
            return replace(preset, estimated=estimated, tracing=tracing, warnings=warnings)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, zlib.error):
        pass
    raise LGrowError(f"{name}: its stored tracing is damaged. Grow it again from its file.")
