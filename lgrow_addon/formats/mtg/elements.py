"""The tree that an MTG's finest entities make, whatever the scales at which it links them."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from ...engine.digitised.model import MAX_ORDER
from .graph import ROOT, MtgGraph

_NEVER_ORGANS = ("scene", "plot", "stand", "soil", "plant", "tree", "individual")


def _bare_plants(graph: MtgGraph) -> set[int]:
    """Entities that have no parts and yet are no organs: plants, and what holds plants."""
    scales = graph.table.scales
    finest = max(scales.values())
    linked = {each for each, link in zip(graph.symbol, graph.link, strict=True) if link != "/"}
    outermost = {graph.symbol[entity] for entity in graph.components.get(ROOT, ())}
    classes = {name for name in outermost - linked if scales[name] < finest}
    classes |= {name for name in scales if name.lower() in _NEVER_ORGANS}
    found = {entity for entity, symbol in enumerate(graph.symbol) if symbol in classes}
    return found - graph.components.keys() - {ROOT}


class ScaleTree(NamedTuple):
    """Entities of which none is part of another. An axis's stand together, after its bearer."""

    entities: list[int]
    parent: list[int]  # a place in `entities`, or -1
    lateral: list[bool]  # whether it begins an axis


class ScaleView:
    """A graph, seen no finer than the entities of some classes."""

    def __init__(self, graph: MtgGraph, whole: Collection[str] = ()) -> None:
        self.graph, self._ends = graph, dict[int, int]()
        self._parts = {
            entity: self._in_order(parts)
            for entity, parts in graph.components.items()
            if graph.symbol[entity] not in whole
        }
        self.bare_plants = _bare_plants(graph)
        self._seen = [True] * len(graph)
        for entity in range(1, len(graph)) if whole else ():
            above = graph.complex[entity]
            self._seen[entity] = self._seen[above] and graph.symbol[above] not in whole
        # Parts that are only places on their whole, as in /E2+U5 and /E7+U6, follow by index.
        self._after = {
            later: earlier
            for entity, parts in self._parts.items()
            if entity != ROOT and self._are_places(parts)
            for earlier, later in pairwise(parts)
        }

    def _are_places(self, parts: list[int]) -> bool:
        graph = self.graph
        return len(parts) > 1 and (
            len({graph.symbol[part] for part in parts}) == 1
            and len({graph.index[part] for part in parts} - {""}) == len(parts)
            and not any(part in graph.components or part in graph.successor for part in parts)
        )

    def _in_order(self, parts: list[int]) -> list[int]:
        if self._are_places(parts) and self.graph.complex[parts[0]] != ROOT:
            return sorted(parts, key=lambda part: float(self.graph.index[part]))
        return parts

    def first(self, entity: int) -> int:
        """The element with which an entity begins."""
        while entity in self._parts:
            entity = self._parts[entity][0]
        return entity

    def last(self, entity: int) -> int:
        """The element with which an entity's own axis ends, or the one that it is part of."""
        graph = self.graph
        while not self._seen[entity]:
            entity = graph.complex[entity]
        if entity not in self._parts:
            return entity
        if entity not in self._ends:
            parts = self._parts[entity]
            end = parts[-1] if parts[-1] in self._after else parts[0]
            while graph.complex[graph.successor.get(end, ROOT)] == entity:
                end = graph.successor[end]
            self._ends[entity] = self.last(end)
        return self._ends[entity]

    def bearer(self, entity: int) -> tuple[int, bool]:
        """What bears an element, which may be the root, and whether it is that one's successor."""
        graph, follows = self.graph, True
        while graph.link[entity] == "/" and entity != ROOT:
            if entity in self._after:
                return self._after[entity], True
            follows &= self._parts[graph.complex[entity]][0] == entity
            entity = graph.complex[entity]
        if entity == ROOT:
            return ROOT, False
        return self.last(graph.before[entity]), follows and graph.link[entity] == "<"

    def tree(self) -> ScaleTree:
        """The elements: entities that are not divided further."""
        graph, successor, borne = self.graph, dict[int, int](), dict[int, list[int]]()
        for entity in range(1, len(graph)):
            if self._seen[entity] and entity not in self._parts and entity not in self.bare_plants:
                bearer, follows = self.bearer(entity)
                if bearer in self.bare_plants:
                    bearer, follows = ROOT, False
                if not follows or successor.setdefault(bearer, entity) != entity:
                    borne.setdefault(bearer, []).append(entity)
        tree = ScaleTree([], [], [])
        stack = [(each, -1, 0) for each in reversed(borne.get(ROOT, []))]
        while stack:
            entity, parent, order = stack.pop()
            start = len(tree.entities)
            if order > MAX_ORDER:
                cause = f"axes fork over {MAX_ORDER} deep. Give each one successor."
                raise graph.table.error(graph.line[entity], cause)
            while entity:
                tree.lateral.append(len(tree.entities) == start)
                tree.parent.append(parent)
                parent = len(tree.entities)
                tree.entities.append(entity)
                entity = successor.get(entity, ROOT)
            for place in range(parent, start - 1, -1):
                laterals = reversed(borne.get(tree.entities[place], ()))
                stack += [(each, place, order + 1) for each in laterals]
        return tree
