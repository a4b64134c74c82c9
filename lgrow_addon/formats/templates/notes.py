"""What the template tells the person who fills it in. Reading ignores all of it."""

from ...engine.model.preset import Preset
from ...engine.parameters.declarations import Row

HEADINGS = {
    "title": "Your plant's name in the legend. If blank, a changed plant takes the file's name.",
    "description": "One line about it",
    "source": "Where your numbers come from, such as a trial or a notebook",
    "basis": "Whether they are measured, published or estimated",
    "reference": "The preset that blank cells take their values from",
    "format": "The version of this layout. Leave it as it is.",
}
VALUES = ["Single values. A blank cell keeps the reference's."]
SAMPLES = [
    "Measurements, with a row for each organ or region. 0 means that it has not yet appeared.",
    "For days of your own, type over the headings, or add or delete columns. Set plant.days too.",
    "Blank cells, and rows that you leave as they are, then follow the reference's growth curve.",
]
CURVES = [
    "The control points of B-splines, with a row for each coordinate.",
    "For fewer points than the reference has, type end after the last one.",
]
SHAPES = [
    "Drawn shapes, with a row for each coordinate of each numbered curve or Bezier patch.",
    "A patch has 16 points: four rows from base to tip, each running from midrib to margin.",
]
VARIATION = [
    "How individuals differ when a seed is given. Without one, the plant is the mean.",
    "Give one of these: sd; cv (0.1 or 10%); from and to; or a list under one of.",
    "Per says whether each plant or each organ draws its own value, or turns the variation off.",
]
SOURCES = [
    "A group that you change takes the source and basis of the first table. The others keep the",
    "reference's. Fill in a row here only where a group's source is a different one.",
]


def start(reference: Preset) -> list[str]:
    """The first thing that the user reads."""
    return [
        f"LGrow template: {reference.legend}",
        "1. Name your plant below, and type your numbers over those in the other tables.",
        "2. A blank cell keeps the reference's value, and so does whatever you delete. "
        "0 is a number, not a blank.",
        "3. For another unit, type 1.2 cm in a cell. "
        "A row's Unit cell can be changed too, and is then that of all its numbers.",
        "4. Save the file, and open it from LGrow's sidebar in Blender, or run: "
        f"lgrow render {reference.name} YOUR-FILE -o out",
        "Notes of your own may go in new rows, new sheets, or columns with a heading of their own.",
    ]


def rows(parameter: Row) -> list[str]:
    """The note above a table by node, by region or the like."""
    by = parameter.by
    lines = [
        f"Each cell is for one {by}, and a heading with + is for all later ones too. "
        "A blank cell keeps the reference's value.",
        "Type end after a row's last value to take nothing more from the reference.",
    ]
    if by == "node" and parameter.counts_from == 0:
        lines.append(
            "Node 0 bears the cotyledons. Row m1 is the branch on metamer 1. "
            "A branch starts at node 1, so its node 0 is not used."
        )
    return lines
