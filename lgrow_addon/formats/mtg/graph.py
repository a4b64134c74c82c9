"""The entities that an MTG's codes name, at all its scales."""

import re

from ...engine.base.errors import suggest
from ...engine.digitised.model import MAX_ORDER
from ..text.structure_text import quote
from .table import MAX_ENTITIES, TOO_MANY, MtgRow, MtgTable

ROOT = 0  # the entity that stands for the whole file
_STEP = re.compile(
    r"\s*(<<|\+\+|<\.<|\+\.\+|[/<+])\s*([^\W\d]{1,40}|\$)(-?[0-9]{1,12}(?:\.[0-9]{1,9})?)?"
)
_ALIAS = re.compile(r"\(\s*([^()]{1,100}?)\s*\)")
_SYNTAX = "Write labels like E12, each after one of / < and +."


class MtgGraph:
    """Lists have an item for each entity, in the file's order."""

    def __init__(self, table: MtgTable) -> None:
        self.table = table
        self.symbol, self.index, self.link = ["$"], [""], ["/"]
        self.scale, self.line = [0.0], [0]
        self.before, self.complex, self.order = [ROOT], [ROOT], [0]
        self.components: dict[int, list[int]] = {}  # only those named after a /
        self.successor: dict[int, int] = {}  # at its own scale
        self.described: list[tuple[int, MtgRow]] = []  # entities, each with a row of its features
        self.redated = False  # whether any entity is described on a second date
        self._named: dict[tuple[int, str, str, str], int] = {}
        self._aliases: dict[str, int] = {}
        self._used: set[str] = set()
        self._asides: set[int] = set()
        self._latest: list[int] = []  # in each column
        names = [name.lower() for name in table.names]
        self._alias_at = names.index("alias") if "alias" in names else len(names)
        for row in table.rows:
            self._read(row)

    def __len__(self) -> int:
        return len(self.symbol)

    def label(self, entity: int) -> str:
        """An entity's class and index."""
        return self.symbol[entity] + self.index[entity]

    def _scale_of(self, symbol: str, before: int, line: int) -> float:
        if (scale := self.table.scales.get(symbol)) is not None:
            return scale
        if before == ROOT and (symbol.lower() in ("$", "scene") or len(self) == 1):
            return 0  # some programs name the whole file
        hint = suggest(symbol, list(self.table.scales)[:30])
        raise self.table.error(line, f"class {symbol} is not declared under CLASSES. {hint}")

    def _whole_for(self, before: int, symbol: str, line: int) -> int:
        """What `/` makes a new entity a part of."""
        scales = self.table.scales
        if self.scale[before] == scales[symbol] and symbol not in self._used:
            scales[symbol] += 0.5
            text = f"{symbol} has the scale of {self.symbol[before]}, but is read as its part."
            self.table.warn("scale", line, text)
        while self.scale[before] >= scales[symbol]:
            before = self.complex[before]
        return before

    def _add(self, before: int, link: str, symbol: str, index: str, line: int) -> int:
        new = len(self)
        if new > MAX_ENTITIES:
            raise self.table.error(line, TOO_MANY)
        if link == "/":
            whole = before = self._whole_for(before, symbol, line)
            self.components.setdefault(whole, []).append(new)
        elif before == ROOT:
            cause = f"nothing comes before {link}{symbol}{index}. Begin with /."
            raise self.table.error(line, cause)
        else:
            whole = before
            while self.scale[whole] > self.table.scales[symbol]:
                whole = self.complex[whole]
            if self.scale[whole] == self.table.scales[symbol]:
                if link == "<":
                    self.successor.setdefault(whole, new)
                whole = self.complex[whole]
        if (order := self.order[before] + (1 if link == "+" else 0)) > MAX_ORDER:
            cause = f"branches are nested over {MAX_ORDER} deep. Write a successor with <, not +."
            raise self.table.error(line, cause)
        self._used.add(symbol)
        self._named[before, link, symbol, index] = new
        self.symbol.append(symbol)
        self.index.append(index)
        self.link.append(link)
        self.scale.append(self.table.scales[symbol])
        self.line.append(line)
        self.before.append(before)
        self.complex.append(whole)
        self.order.append(order)
        return new

    def _range(self, before: int, link: str, symbol: str, index: str, line: int) -> list[int]:
        if not (self.index[before].isdigit() and index.isdigit()):
            cause = f"a range needs an index at each end, as in E1{link * 2}E5."
            raise self.table.error(line, cause)
        start, end = int(self.index[before]), int(index)
        if len(self) + end - start > MAX_ENTITIES:
            cause = f"the range to {symbol}{index} makes over {MAX_ENTITIES:,} entities. Check it."
            raise self.table.error(line, cause)
        if end < start:
            warning = f"the range to {symbol}{index} falls, so it is one entity."
            self.table.warn("range", line, warning)
        made = [before]
        for each in range(start + 1, end + 1) if end >= start else [end]:
            known = link == "<" and self._named.get((made[-1], link, symbol, str(each)))
            made.append(known or self._add(made[-1], link, symbol, str(each), line))
        return made

    def _start(self, column: int, code: str, line: int) -> tuple[int, str]:
        """The entity that a cell continues from, and the rest of its code."""
        latest = self._latest
        own = latest[column] if column < len(latest) else ROOT
        if found := _ALIAS.match(code := code.lstrip("'=") or code):
            if found[1] not in self._aliases:
                cause = f"no row above has the alias {quote(found[1])}. Define it before its use."
                raise self.table.error(line, cause)
            return self._aliases[found[1]], code[found.end() :]
        step = _STEP.match(code.removeprefix("^"))
        scale = self.table.scales.get(step[2], 0) if step else 0
        if code.startswith("^"):
            # Some programs write a branch as ^+B2, put its parts to the right, and then carry on.
            if own in self._asides and step and (step[1] == "+" or scale > self.scale[own]):
                own = own if step[1] == "/" else self.before[own]
            return own or (latest[-1] if latest else ROOT), code[1:]
        left = latest[min(column, len(latest)) - 1] if column and latest else ROOT
        if not latest and code[0].isalpha():
            return ROOT, f"/{code}"
        # People leave out the ^ where nothing else could be meant.
        if own and step and step[1] != "/":
            return left or own, code
        if own and step:
            coarsest = self.scale[self.components[ROOT][0]]
            if scale > coarsest if left == ROOT else scale <= self.scale[left]:
                return own, code
        return left, code

    def _follow(self, entity: int, code: str, line: int, *, absolute: bool) -> list[int]:
        """Make what a code names. Return the entities that take the row's features."""
        place, described = 0, [entity]
        while place < len(code):
            if not (step := _STEP.match(code, place)):
                cause = f"cannot read the code at {quote(code[place:])}. {_SYNTAX}"
                raise self.table.error(line, cause)
            place, sign, symbol, index = step.end(), step[1], step[2], step[3] or ""
            if self._scale_of(symbol, entity, line) == 0:
                described = [ROOT]
            elif len(sign) > 1:
                made = self._range(entity, sign[0], symbol, index, line)
                described = made if "." in sign else made[-1:]
            else:
                # A full name passes through entities that are already there.
                again = sign == "<" or (place < len(code) and (sign == "/" or absolute))
                known = again and self._named.get((entity, sign, symbol, index))
                described = [known or self._add(entity, sign, symbol, index, line)]
            entity = described[-1]
        return described

    def _read(self, row: MtgRow) -> None:
        described: list[int] = []
        for column, code in row.codes:
            if code in ("*", "^*"):
                if not self._latest:
                    raise self.table.error(row.line, "no entity comes before this *. Name one.")
                described, self.redated = self._latest[-1:], True
                continue
            start, rest = self._start(column, code, row.line)
            absolute = start == ROOT or code[0] == "("
            described = self._follow(start, rest, row.line, absolute=absolute)
            new = described[-1]
            branches = code.startswith("^+") and self.before[new] == start
            if branches and self.scale[new] < self.scale[start]:
                self._asides.add(new)
            kept = self._latest[:column]
            self._latest = [*kept, *(kept[-1:] or [ROOT]) * (column - len(kept)), new]
        if any(row.values):
            self.described += [(entity, row) for entity in described]
        if self._alias_at < min(len(row.values), len(self.table.names)):
            self._name(described[-1], row.values[self._alias_at], row)

    def _name(self, entity: int, alias: str, row: MtgRow) -> None:
        found = _ALIAS.match(row.codes[0][1])
        if found and found[1] == alias and self._aliases[alias] != entity:
            cause = f"the alias {quote(alias)} is defined by way of itself. Rename one."
            raise self.table.error(row.line, cause)
        if alias:
            self._aliases[alias] = entity

    def plant_of(self, entity: int) -> int:
        """The coarsest entity that one is part of."""
        while self.complex[entity] != ROOT:
            entity = self.complex[entity]
        return entity
