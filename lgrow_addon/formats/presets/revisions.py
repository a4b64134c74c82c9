"""Edit a preset against the reference that it began as, and take edits back."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ...engine.model.preset import Preset
from .edits import differing_keys, is_same_plant, modified_title, with_changes
from .references import groups_of


def _restore_sources(edited: Preset, before: Preset, reference: Preset) -> Preset:
    """What is as in the reference gets its source back. A title of the user's own stays."""
    groups = groups_of(differing_keys(edited, reference))
    provenance = {
        group: origin if group in groups else reference.provenance[group]
        for group, origin in edited.provenance.items()
    }
    title = before.title
    if title in (reference.title, _title_of(before, reference)):
        title = _title_of(edited, reference)
    return replace(edited, title=title, provenance=provenance)


def _title_of(preset: Preset, reference: Preset) -> str:
    """The title that `--set` would give these changes."""
    return reference.title if is_same_plant(preset, reference) else modified_title(reference.title)


def revise_preset(preset: Preset, reference: Preset, changes: Mapping[str, object]) -> Preset:
    """The preset with changes, given as `--set` gives them."""
    edited = with_changes(preset, changes, "edited")
    revised = _restore_sources(edited, preset, reference)
    return replace(revised, title=edited.title) if "title" in changes else revised


def restore_values(preset: Preset, reference: Preset, keys: Collection[str]) -> Preset:
    """The preset with these parameters as in the reference."""
    values = {**preset.values, **{key: reference.values[key] for key in keys}}
    distributions = {key: each for key, each in preset.distributions.items() if key not in keys}
    distributions |= {key: each for key, each in reference.distributions.items() if key in keys}
    restored = replace(preset, values=values, distributions=distributions)
    return _restore_sources(restored, preset, reference)
