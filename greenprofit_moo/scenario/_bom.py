"""From a bill of materials to items and operations.

Each part is up to three items: working and faulty, as it comes out of a used unit, and ready for assembly.
What has a test is also untested, and failed.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from greenprofit_moo.scenario._network import Step, built_from_new
from greenprofit_moo.scenario._schema import Item, Operation, Part


def used_item(product: str, grade: str) -> str:
    return f"{product} (used, {grade})"


def ready_item(part: str) -> str:
    return f"{part} (ready)"


def working_item(part: str) -> str:
    return f"{part} (working)"


def without_noise(number: float) -> float:
    """So that 1 - 0.333 is 0.667."""
    return float(f"{number:.15g}")


def new_builds(
    items: Iterable[Item], steps: Iterable[Step], parts: Iterable[Part]
) -> dict[str, tuple[float, float]]:
    """Cost and impact of each item when built from bought ones. A bill's tests are not for new units."""
    skipped = {
        f"Test {part.name}": Step.of(
            Operation(name=part.name, inputs={_built_item(part): 1}, outputs={ready_item(part.name): 1})
        )
        for part in parts
        if part.test_cost is not None
    }
    return built_from_new(items, [skipped.get(step.operation.name, step) for step in steps])


class Expansion:
    """The items and operations of valid parts."""

    def __init__(
        self,
        rows: Sequence[Part],
        order: Iterable[str],
        grades: Mapping[str, Sequence[str]],
        sold: Collection[str],
        resource: str,
        also_harvested: Iterable[str] = (),
    ) -> None:
        """
        - order: the parts' names, each parent before its children.
        - grades: by product.
        - sold: the items that offers sell.
        - resource: what hours draw on, where a part names nothing.
        - also_harvested: items to keep though no chance yields them, so that all periods have the same.
        """
        self.items: list[Item] = []
        self.operations: list[Operation] = []
        self.item_parts: dict[str, str] = {}
        self.operation_parts: dict[str, str] = {}
        """The part that each item, and each operation, stems from."""
        self.steps: dict[str, set[str]] = defaultdict(set)
        """The steps that each part has an operation for."""
        self._resource, self._harvested = resource, set(also_harvested)
        self._children: dict[str | None, list[Part]] = defaultdict(list)
        for row in rows:
            self._children[row.parent].append(row)
        for product in self._children[None]:
            self._add_product(product, grades.get(product.name, ()), ready_item(product.name) in sold)
        parts = {row.name: row for row in rows if row.parent is not None}
        for name in order:
            if name in parts:
                self._add_part(parts[name])

    def _add_product(self, product: Part, grades: Sequence[str], is_sold: bool) -> None:
        unrecycled = {"recycling_cost": 0.0, "recycling_impact": 0.0} if is_sold else {}
        stock = _values(product, "part_number", "holding_cost", "stock_limit", "initial_stock")
        self._add_item(product, ready_item(product.name), stock | unrecycled)
        storage = {"holding_cost": product.used_holding_cost, "stock_limit": product.used_stock_limit}
        for grade in grades:
            opening = {"initial_stock": product.used_stock.get(grade, 0.0)}
            item = self._add_item(product, used_item(product.name, grade), storage | opening)
            self._open(product, item, {child.name: child.works[grade] for child in self._reusable(product)})
            if grade in product.refurbish_cost:
                outputs, cost = {_built_item(product): product.refurbish_yield}, product.refurbish_cost[grade]
                self._add_operation(product, "refurbish", f"Refurbish {item}", {item: 1}, outputs, cost)
        self._assemble(product)

    def _add_part(self, part: Part) -> None:
        storage, children = _values(part, "holding_cost", "stock_limit"), self._reusable(part)
        purchase = _values(part, "part_number", "purchase_cost", "purchase_impact", "purchase_limit")
        opening = {"initial_stock": part.initial_stock}
        ready = self._add_item(part, ready_item(part.name), storage | purchase | opening)
        if (working := working_item(part.name)) in self._harvested:
            self._add_item(part, working, storage | _values(part, "sale_price", "sale_limit", "sale_saving"))
            self._open(part, working, {child.name: 1.0 for child in children})
            if part.recondition_cost is not None:
                self._add_operation(part, "recondition", f"Recondition {part.name}", {working: 1}, {ready: 1})
        if (faulty := f"{part.name} (faulty)") in self._harvested:
            self._add_item(part, faulty, storage)
            self._open(part, faulty, {child.name: child.works_in_faulty or 0.0 for child in children})
            if part.repair_cost is not None:
                outputs = {ready: part.repair_yield}
                self._add_operation(part, "repair", f"Repair {part.name}", {faulty: 1}, outputs)
        self._assemble(part)

    def _reusable(self, part: Part) -> list[Part]:
        return [child for child in self._children[part.name] if not child.consumable]

    def _open(self, part: Part, item: str, chances: Mapping[str, float]) -> None:
        outputs = {}
        for child in self._reusable(part):
            chance = chances[child.name]
            for condition, share in (("working", chance), ("faulty", round(1 - chance, 15))):
                if share:
                    outputs[f"{child.name} ({condition})"] = without_noise(child.quantity * share)
        if outputs:
            self._harvested.update(outputs)
            self._add_operation(part, "open", f"Open {item}", {item: 1}, outputs)

    def _assemble(self, part: Part) -> None:
        inputs = {ready_item(part.upgrade_of): 1.0} if part.upgrade_of else {}
        inputs |= {ready_item(child.name): child.quantity for child in self._children[part.name]}
        built = _built_item(part)
        if inputs:
            name = f"Upgrade to {part.name}" if part.upgrade_of else f"Assemble {part.name}"
            self._add_operation(part, "assemble", name, inputs, {built: 1})
        if part.test_cost is not None:
            self._add_item(part, built, {})
            failed = self._add_item(part, f"{part.name} (failed)", {})
            outputs = {ready_item(part.name): part.test_yield, failed: round(1 - part.test_yield, 15)}
            self._add_operation(part, "test", f"Test {part.name}", {built: 1}, outputs)
            if part.rework_cost is not None:
                outputs = {built: part.rework_yield}
                self._add_operation(part, "rework", f"Rework {part.name}", {failed: 1}, outputs)

    def _add_item(self, part: Part, name: str, values: Mapping[str, Any]) -> str:
        recycling = _values(part, "recycling_cost", "recycling_impact")
        self.items.append(Item.model_validate({"name": name, **recycling, **values}))
        self.item_parts[name] = part.name
        return name

    def _add_operation(
        self,
        part: Part,
        step: str,
        name: str,
        inputs: Mapping[str, float],
        outputs: Mapping[str, float],
        cost: float | None = None,
    ) -> None:
        operation = Operation(
            name=name,
            cost=getattr(part, f"{step}_cost") if cost is None else cost,
            impact=getattr(part, f"{step}_impact"),
            inputs=inputs,
            outputs=outputs,
            capacity=part.capacity.get(step),
            fixed_cost=part.setup_cost.get(step, 0.0),
            uses={part.resource or self._resource: part.hours.get(step, 0.0)},
        )
        self.operations.append(operation)
        self.operation_parts[name] = part.name
        self.steps[part.name].add(step)


def _built_item(part: Part) -> str:
    """What assembly or refurbishing yields."""
    return ready_item(part.name) if part.test_cost is None else f"{part.name} (untested)"


def _values(part: Part, *fields: str) -> dict[str, Any]:
    """Those that are given."""
    return {field: getattr(part, field) for field in fields if field in part.model_fields_set}
