"""The paths of `uncertain` are checked by trying them, which takes a document that is sound otherwise."""

from collections.abc import Iterator

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._numbers import BadValueError
from greenprofit_moo.scenario._changes import apply_changes
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY
from greenprofit_moo.scenario.document._paths import targets_of


def uncertain_path_faults(document: Entry) -> Iterator[Fault]:
    for row in document.entries("uncertain"):
        path, faults = row["path"], list[Fault]()
        try:
            target = targets_of(document, path)[0]
        except BadValueError as error:
            yield row.fault("path", error.problem, error.mend)
            continue
        if target.section.name in ("observed", "uncertain"):
            mend = f"For the reaction to price, write segments.*.{PRICE_SENSITIVITY.name}."
            yield row.fault("path", f"'{path}' does not change what is solved.", mend)
            continue
        # A factor of 1 changes nothing, but is refused wherever another would be.
        apply_changes(document, {f"{path}*": 1}, faults)
        yield from (row.fault("path", f"'{path}': {fault.problem}", fault.mend) for fault in faults)
