"""From a bill of materials to items and operations.

Each part is up to three items: working and faulty, as it comes out of a used unit, and ready for assembly.
What has a test is also untested, and failed.

A part's fields reach them by their names, so that a field which the schema gains needs no line here:
- an item's field goes to the ready item, unless one of the prefixes below says otherwise;
- `used_` and an item's field goes to a product's used units;
- a step and an operation's field, such as `open_cost`, goes to that step, as does that field given by step.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from greenprofit_moo.scenario._network import Step, built_from_new
from greenprofit_moo.scenario._schema import Item, Operation, Part

_OF_EVERY_ITEM = ("recycling_",)
_OF_EACH_CONDITION = ("holding_cost", "stock_limit")
_OF_THE_WORKING_ITEM = ("sale_",)
_ALSO_CALLED = {"used_initial_stock": "used_stock", "fixed_cost": "setup_cost"}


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
        self._add_item(product, ready_item(product.name), _ready_values(product) | unrecycled)
        for grade in grades:
            item = self._add_item(product, used_item(product.name, grade), _used_values(product, grade))
            self._open(product, item, {child.name: child.works[grade] for child in self._reusable(product)})
            if grade in product.refurbish_cost:
                outputs = {_built_item(product): product.refurbish_yield}
                self._add_operation(product, "refurbish", f"Refurbish {item}", {item: 1}, outputs, grade)
        self._assemble(product)

    def _add_part(self, part: Part) -> None:
        storage, children = _item_values(part, _OF_EACH_CONDITION), self._reusable(part)
        ready = self._add_item(part, ready_item(part.name), _ready_values(part))
        if (working := working_item(part.name)) in self._harvested:
            self._add_item(part, working, storage | _item_values(part, _OF_THE_WORKING_ITEM))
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
        recycling = _item_values(part, _OF_EVERY_ITEM)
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
        grade: str = "",
    ) -> None:
        uses = {part.resource or self._resource: part.hours.get(step, 0.0)}
        flows = {"name": name, "inputs": inputs, "outputs": outputs, "uses": uses}
        self.operations.append(Operation.model_validate(_step_values(part, step, grade) | flows))
        self.operation_parts[name] = part.name
        self.steps[part.name].add(step)


def _built_item(part: Part) -> str:
    """What assembly or refurbishing yields."""
    return ready_item(part.name) if part.test_cost is None else f"{part.name} (untested)"


def _item_values(part: Part, prefixes: tuple[str, ...] = ("",)) -> dict[str, Any]:
    """The fields of an item that the part gives, and that begin with one of the prefixes."""
    given = (part.model_fields_set & Item.model_fields.keys()) - {"name"}
    return {field: getattr(part, field) for field in given if field.startswith(prefixes)}


def _ready_values(part: Part) -> dict[str, Any]:
    values = _item_values(part)
    return {field: values[field] for field in values if not field.startswith(_OF_THE_WORKING_ITEM)}


def _used_values(product: Part, grade: str) -> dict[str, Any]:
    values = {field: _value(product, f"used_{field}", grade) for field in Item.model_fields}
    return {field: value for field, value in values.items() if value is not None}


def _step_values(part: Part, step: str, grade: str) -> dict[str, Any]:
    values = {}
    for field in Operation.model_fields:
        by_step = _given(part, field)
        if isinstance(by_step, Mapping) and step in by_step:
            values[field] = by_step[step]
        elif (value := _value(part, f"{step}_{field}", grade)) is not None:
            values[field] = value
    return values


def _value(part: Part, field: str, grade: str) -> Any:
    """For this grade, if the field is by grade."""
    value = _given(part, field)
    return value.get(grade) if isinstance(value, Mapping) else value


def _given(part: Part, field: str) -> Any:
    """None if a part has no such field."""
    return vars(part).get(_ALSO_CALLED.get(field, field))
