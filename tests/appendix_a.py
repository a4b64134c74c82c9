"""The Medicago paper's model, run the way the paper runs it: the whole string rewritten each day.

This is the yardstick for the engine, so it shares neither code nor data with it. The numbers are
typed from Appendix A, and the turtle uses matrices where the engine uses quaternions.
"""

import numpy as np


def padded(*values):
    return [*values, *[values[-1]] * (15 - len(values))]


PLASTOCHRON = [
    padded(5, 5, 3, 4, 3, 4, 2, 4, 2, 4, 1, 99),
    padded(4, 4, 4, 4, 4, 3),
    padded(4, 4, 3),
    padded(4, 3),
    padded(4, 3),
    padded(3),
]
FLOWER_TIME = [
    padded(0, 0, 0, 0, 0, 34, 29, 32, 37, 39, 40, 99),
    padded(0, 0, 0, 0, 34, 32, 39, 99),
    padded(0, 0, 30, 32, 38, 40, 99),
    padded(0, 0, 36, 38, 40, 99),
    padded(0, 0, 38, 40, 99),
    padded(0, 0, 39, 99),
]
BRANCH_DELAY = padded(99, 13, 12, 12, 12, 11, 99)
INTERNODE = [
    padded(1, 1, 1, 1, 1, 2.22, 15.5, 22.25, 20),
    padded(1.89, 5.67, 16.67, 12.67, 13),
    padded(4.67, 16.44, 25.78, 11.33, 0.1),
    padded(5.11, 19.33, 14.22, 3.11, 0.1),
    padded(3.89, 10.0, 2.1, 0.1),
    padded(0.1),
]
DURATION = padded(6, 8, 7)
PETIOLE = padded(0, 8.7, 14.3, 19.2, 20.4, 22.1, 17.6, 17)
LEAF = padded(5, 4.4, 8.4, 9.8, 11.8, 12.9, 15.2, 15)

STEM_WIDTH, STALK_WIDTH = ("!", 0.15, 1.1, 0.75), ("!", 0.1, 1.1, 0.4)
OPEN, CLOSE, LEVEL = ("[",), ("]",), ("@v",)


def fixed(symbol, degrees):
    return (symbol, degrees, 1, degrees)


def leaf(axis, node, code):
    days, size, stalk = DURATION[node], LEAF[node], PETIOLE[node]
    if axis == 0 and node == 1:
        petiole = [("F", ("petiole", code, 1), 0, days, stalk / 5, 0)] * 5
        blade = ("~", ("blade", code, 1), 2 * size / days, days, size, 0)
        return [STALK_WIDTH, ("_", 0.07), *petiole, ("_", 0), fixed("&", 15), blade]
    petiole = [("F", ("petiole", code, 1), stalk / days / 5, days, stalk / 5, 0)] * 5
    word = [STALK_WIDTH, ("_", 0.07), *petiole, ("_", 0), LEVEL]
    for part, side in ((2, "+"), (3, "-")):
        word += [OPEN, (side, 20, 1.25, 70), ("F", ("petiolule", code, part), 0.25, 3, 0.75, 0)]
        word += [LEVEL, fixed("&", 5), ("~", ("blade", code, part), size / days, days, size, 0)]
        word += [CLOSE]
    word += [fixed("&", 20), ("F", ("petiolule", code, 1), 0.5, 3, 1.5, 0)]
    return [*word, ("~", ("blade", code, 1), size / days, days, size, 0)]


def cotyledon(part):
    stalk = ("F", ("petiole", "m0", part), 0.25, 3, 0.75, 0)
    blade = ("~", ("cotyledon", "m0", part), LEAF[0] / DURATION[0], DURATION[0], LEAF[0], 0)
    return [OPEN, fixed("&", -85), STALK_WIDTH, stalk, blade, CLOSE]


def metamer(axis, node):
    code = f"m{axis}-{node}" if axis else f"m{node}"
    size, days = INTERNODE[axis][node], DURATION[node]
    internode = ("F", ("internode", code, 1), size / days, days, size)
    onward = [STEM_WIDTH, ("A", axis, node + 1, PLASTOCHRON[axis][node])]
    if axis == 0 and node == 0:
        pair = [*cotyledon(1), fixed("/", 180), *cotyledon(2)]
        return [STEM_WIDTH, (*internode, 0), *pair, fixed("/", 90), *onward]
    word = [OPEN, ("&", 15, 1.15, 75), *leaf(axis, node, code), CLOSE]
    if axis == 0:
        bud = ("B", node, BRANCH_DELAY[node])
        word += [OPEN, ("_", 0.05 if node == 1 else 0.02), fixed("&", 60), fixed("/", 90), bud]
        word += [CLOSE]
    if axis == 0 and node == 1:
        return [(*internode, 0), *word, fixed("/", 140), *onward]
    # Shedding its delay takes a segment one step, even when that delay is 0.
    delay = 9 if axis and node <= 3 else 1
    word += [OPEN, fixed("&", 37.5), ("b", axis, node), CLOSE]
    return [(*internode, delay), *word, fixed("/", 165), fixed("&", 5), *onward]


def rewrite(module, today):
    match module:
        case ("A", axis, node, 1):
            return metamer(axis, node)
        case ("B", node, 1):
            return [("A", node, 1, 1)]
        case ("A" | "B", *rest, wait):
            return [(module[0], *rest, wait - 1)]
        case ("b", axis, node) if FLOWER_TIME[axis][node] == today:
            return [("R", f"m{axis}-F{node}" if axis else f"m{node}-F0", today)]
        case ("F" | "~" as symbol, name, now, left, most, delay) if delay:
            return [(symbol, name, now, left, most, delay - 1)]
        case ("F" | "~" as symbol, name, now, left, most, 0) if left:
            return [(symbol, name, now + (most - now) / left, left - 1, most, 0)]
        case ("!" | "&" | "+" | "-" as symbol, now, rate, most):
            return [(symbol, min(now * rate, most), rate, most)]
    return [module]


def turned(axes, about, radians):
    """Rodrigues' rotation of the rows of `axes`."""
    along = np.outer(axes @ about, about)
    return along + (axes - along) * np.cos(radians) + np.cross(about, axes) * np.sin(radians)


def reproductive(code, age):
    stage = (age + 1) / 10
    if age < 6:
        size = {"length": 5 * stage}
        return {("pedicel", code, 1): size, ("flower", code, 1): {**size, "stage": stage}}
    return {("pod", code, 1): {"length": 4 * 2 * min(stage, 0.8), "stage": min(stage, 0.8)}}


def draw(string, today):
    """Organs by (kind, code, part), with their length and, if the paper fixes it, place."""
    organs, stack = {}, []
    axes = np.array([[0.0, 0, 1], [-1, 0, 0], [0, -1, 0]])  # heading, left, up
    place, width, elasticity = np.zeros(3), None, 0
    for symbol, *values in string:
        heading, left, up = axes
        if symbol == "[":
            stack.append((axes, place, width, elasticity))
        elif symbol == "]":
            axes, place, width, elasticity = stack.pop()
        elif symbol in ("+", "-", "&", "/"):
            about = {"+": up, "-": -up, "&": left, "/": -heading}[symbol]
            axes = turned(axes, about, np.radians(values[0]))
        elif symbol == "@v":
            left = np.cross([0, 0, 1], heading) / np.hypot(*heading[:2])
            axes = np.array([heading, left, np.cross(heading, left)])
        elif symbol == "!":
            width = values[0]
        elif symbol == "_":
            elasticity = values[0]
        elif symbol == "R":
            organs.update(reproductive(values[0], today - values[1]))
        elif symbol in ("F", "~"):
            organ = organs.setdefault(values[0], {"length": 0, "base": place})
            organ["length"] += values[1]
            organ["tip"] = place + values[1] * heading
            if symbol == "F":
                place, organ["width"] = organ["tip"], width
                pull = np.cross(heading, [0, 0, -1])
                if sine := np.linalg.norm(pull):
                    axes = turned(axes, pull / sine, elasticity * sine)
    return organs


def run(last_day=40):
    """The organs on each day from 1 on."""
    string, days = [fixed("/", -15), ("A", 0, 0, 1)], {}
    for today in range(1, last_day + 1):
        string = [new for module in string for new in rewrite(module, today)]
        days[today] = draw(string, today)
    return days
