"""Small MTG and RSML files, and the samples that may lie beside the project."""

from pathlib import Path

import numpy as np
import pytest

from lgrow_addon import LGrowError, grow, load_preset, measure

SAMPLES = Path(__file__).parents[2] / "shared" / "data"
needs_samples = pytest.mark.skipif(not (SAMPLES / "mtg").is_dir(), reason="no samples")
CODE_COLUMNS = 5
FIRST_ROW = 11  # the line of an MTG's first row, however many classes and features it has


def mtg_text(rows, features="", classes="P1 A2 E3"):
    """Each row is its code, with a dot for each column to the left, and then values after a |."""
    names = features.split()
    lines = [
        *("CODE:\tFORM-A", "CLASSES:", "SYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION"),
        *(
            ",".join(each[:-1] for each in classes.split() if each[-1] == scale) + f"\t{scale}"
            if scale in classes
            else ""
            for scale in "1234"
        ),
        *("FEATURES:", "MTG:", "TOPO" + "\t" * CODE_COLUMNS + "\t".join(names)),
    ]
    for row in rows:
        code, *values = row.split("|")
        left = len(code) - len(code.lstrip("."))
        lines.append("\t" * left + code[left:] + "\t" * (CODE_COLUMNS - left) + "\t".join(values))
    return "\n".join(lines) + "\n"


def root(points, *inside, name="", more=""):
    """A root's XML. Each point is (x, y), (x, y, z), or its own attributes."""
    texts = (
        each
        if isinstance(each, str)
        else " ".join(f'{axis}="{value}"' for axis, value in zip("xyz", each, strict=False))
        for each in points
    )
    line = "".join(f"<point {text}/>\n" for text in texts)
    geometry = f"<geometry><polyline>\n{line}</polyline></geometry>" if points else ""
    return f'<root id="{name}">{geometry}{more}{"".join(inside)}</root>\n'


def function(name, values, domain="polyline", more=""):
    samples = "".join(
        f'<sample position="{each[0]}" value="{each[1]}"/>'
        if isinstance(each, tuple)
        else f"<sample>{each}</sample>"
        for each in values
    )
    head = f'<function name="{name}" domain="{domain}" {more}>'
    return f"<functions>{head}{samples}</function></functions>"


def rsml_text(*plants, metadata="<unit>mm</unit><resolution>1</resolution>"):
    """The first point of the first root is on line 3."""
    scene = "".join(f"<plant>{each}</plant>" for each in plants)
    return f"<rsml><metadata>{metadata}</metadata>\n<scene>{scene}</scene></rsml>\n"


def saved(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def rows_of(path, days=None, by="organ", **settings):
    changes = {f"file.{key}": value for key, value in settings.items()}
    return measure(grow(load_preset(path, changes)), days, by=by)


def loaded_or_refused(path):
    """A file's preset, or None if it is refused with a line. Any other failure is raised."""
    try:
        return load_preset(path)
    except LGrowError as error:
        if ", line " not in str(error):
            raise
    return None


def length_of(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def assert_same(rows, others, tolerance=1e-3):
    """Every cell of some rows is also in the others."""
    assert len(rows) == len(others) > 0
    for name in rows[0].keys() & others[0].keys():
        ours, theirs = ([row[name] for row in each] for each in (rows, others))
        if any(isinstance(value, float) for value in ours):
            np.testing.assert_allclose(
                np.array(theirs, float), np.array(ours, float), 1e-6, tolerance, err_msg=name
            )
        else:
            assert theirs == ours, name
