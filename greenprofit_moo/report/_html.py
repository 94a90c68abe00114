"""The templates and the files that a page inlines."""

from functools import cache
from importlib import resources

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from greenprofit_moo.report._colours import GRID, INK, MUTED, ROLES


def render(template: str, **values: object) -> bytes:
    """Every value is escaped, so users' text stays text."""
    return _environment().get_template(template).render(**values).encode("utf-8", "replace")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("greenprofit_moo.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    colours = {**ROLES, "ink": INK, "muted": MUTED, "grid": GRID}
    environment.globals.update(static=_static, plotly=_plotly, colours=colours)
    return environment


def _static(name: str) -> Markup:
    return Markup((resources.files("greenprofit_moo.report") / "static" / name).read_text("utf-8"))


def _plotly() -> Markup:
    from plotly.offline import get_plotlyjs

    return Markup(get_plotlyjs())
