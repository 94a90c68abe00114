"""From a bill of materials to items and operations.

Each part is up to three items: working and faulty, as it comes out of a used unit, and ready for assembly.
"""

from collections import defaultdict
from collections.abc import Iterable

from greenprofit_moo.scenario._schema import Item, Operation, Part


def used_item(product: str, grade: str) -> str:
    return f"{product} (used, {grade})"


def ready_item(part: str) -> str:
    return f"{part} (ready)"


def without_noise(number: float) -> float:
    """So that 1 - 0.333 is 0.667."""
    return float(f"{number:.15g}")


class Expansion:
    """The items and operations of valid parts. `order` has each parent before its children."""

    def __init__(self, rows: list[Part], order: list[str], grades: list[str]) -> None:
        self.items: list[Item] = []
        self.operations: list[Operation] = []
        self.item_parts: list[str] = []
        self.operation_parts: list[str] = []
        """The part that each item, and each operation, stems from."""
        self._children: dict[str | None, list[Part]] = defaultdict(list)
        self._harvested: set[str] = set()
        for row in rows:
            self._children[row.parent].append(row)
        parts = {row.name: row for row in rows}
        (self.product,) = self._children[None]
        self._add_product(self.product, grades)
        for name in order:
            if name != self.product.name:
                self._add_part(parts[name])

    def _add_product(self, product: Part, grades: list[str]) -> None:
        self.items.append(Item(name=ready_item(product.name)))
        self.item_parts.append(product.name)
        for grade in grades:
            item = self._add_item(product, used_item(product.name, grade))
            self._open(product, item, (child.works[grade] for child in self._children[product.name]))
        self._assemble(product)

    def _add_part(self, part: Part) -> None:
        ready, children = ready_item(part.name), self._children[part.name]
        self.items.append(
            Item.model_validate(part.model_dump(include=set(Item.model_fields)) | {"name": ready})
        )
        self.item_parts.append(part.name)
        if (working := f"{part.name} (working)") in self._harvested:
            self._open(part, self._add_item(part, working), (1.0 for _ in children))
            if part.recondition_cost is not None:
                self._add_operation(part, "recondition", part.name, {working: 1}, {ready: 1})
        if (faulty := f"{part.name} (faulty)") in self._harvested:
            self._open(
                part, self._add_item(part, faulty), (child.works_in_faulty or 0.0 for child in children)
            )
            if part.repair_cost is not None:
                self._add_operation(part, "repair", part.name, {faulty: 1}, {ready: part.repair_yield})
        self._assemble(part)

    def _open(self, part: Part, item: str, chances: Iterable[float]) -> None:
        outputs = {}
        for child, chance in zip(self._children[part.name], chances, strict=True):
            for condition, share in (("working", chance), ("faulty", round(1 - chance, 15))):
                if share:
                    outputs[f"{child.name} ({condition})"] = without_noise(child.quantity * share)
        if outputs:
            self._harvested.update(outputs)
            self._add_operation(part, "open", item, {item: 1}, outputs)

    def _assemble(self, part: Part) -> None:
        inputs = {ready_item(child.name): child.quantity for child in self._children[part.name]}
        if inputs:
            self._add_operation(part, "assemble", part.name, inputs, {ready_item(part.name): 1})

    def _add_item(self, part: Part, name: str) -> str:
        self.items.append(
            Item(name=name, recycling_cost=part.recycling_cost, recycling_impact=part.recycling_impact)
        )
        self.item_parts.append(part.name)
        return name

    def _add_operation(
        self, part: Part, verb: str, subject: str, inputs: dict[str, float], outputs: dict[str, float]
    ) -> None:
        cost, impact = getattr(part, f"{verb}_cost"), getattr(part, f"{verb}_impact")
        name = f"{verb.capitalize()} {subject}"
        self.operations.append(Operation(name=name, cost=cost, impact=impact, inputs=inputs, outputs=outputs))
        self.operation_parts.append(part.name)
