"""The paths of `uncertain` are checked by trying them, which takes a document that is sound otherwise."""

from collections.abc import Iterator

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._numbers import BadValueError
from greenprofit_moo.scenario._changes import try_factor
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY
from greenprofit_moo.scenario.document._paths import Paths


def uncertain_path_faults(document: Entry) -> Iterator[Fault]:
    paths = Paths(document)
    for row in document.entries("uncertain"):
        path = row["path"]
        try:
            target = paths.targets(path)[0]
        except BadValueError as error:
            yield row.fault("path", error.problem, error.mend)
            continue
        if target.section.name in ("observed", "uncertain"):
            mend = f"For the reaction to price, write segments.*.{PRICE_SENSITIVITY.name}."
            yield row.fault("path", f"'{path}' does not change what is solved.", mend)
            continue
        try:
            try_factor(paths, path)
        except BadValueError as error:
            yield row.fault("path", f"'{path}': {error.problem}", error.mend)
        except InputError as error:
            yield from (row.fault("path", f"'{path}': {one.problem}", one.mend) for one in error.faults)
