"""A mapping that cannot change. Unlike MappingProxyType, it can be hashed and pickled."""

from collections.abc import ItemsView, Iterator, Mapping


class FrozenAmounts(Mapping[str, float]):
    """Amounts by name."""

    __slots__ = ("_amounts",)

    def __init__(self, amounts: Mapping[str, float]) -> None:
        self._amounts = dict(amounts)

    def __getitem__(self, name: str) -> float:
        return self._amounts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._amounts)

    def __len__(self) -> int:
        return len(self._amounts)

    def __hash__(self) -> int:
        return hash(frozenset(self._amounts.items()))

    def __repr__(self) -> str:
        return repr(self._amounts)

    def __reduce__(self) -> tuple[type, tuple[dict[str, float]]]:
        return FrozenAmounts, (self._amounts,)

    def items(self) -> ItemsView[str, float]:
        return self._amounts.items()
