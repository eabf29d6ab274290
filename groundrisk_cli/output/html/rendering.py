"""Fills the pages' templates. It imports Jinja2, so import it only where a page is written."""

import base64
import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, UndefinedError
from markupsafe import Markup

from groundrisk_cli.output.html.markup import escaped
from groundrisk_cli.output.numbers import length_in_words, plain_number, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import grouped_assumptions
from groundrisk_cli.summaries.parts import VersionedResult

_HERE = Path(__file__).parent
_PACKAGE = _HERE.parent.parent


@dataclass(frozen=True)
class PageScript:
    """The only script that a page's Content-Security-Policy lets it run."""

    code: Markup
    sha256: str  # of the code, in base64


def page_script(file_name: str) -> PageScript:
    """A script of this folder, to give to a page as `script`."""
    code = _packaged_text(file_name)
    digest = hashlib.sha256(code.encode()).digest()
    return PageScript(code, base64.b64encode(digest).decode())


def render(template: str, **values: object) -> Markup:
    """Fills a template, which is named by its path in the package. All values but `Markup` are escaped.

    Look keys up in Python, where mypy checks them, and give the template dataclasses and lists.
    In Jinja2, `x.values` and `x.items` of a dict are its methods, even if it has such a key.
    """
    try:
        return Markup(_environment().get_template(template).render(values))
    except UndefinedError as error:
        # Callers take a LookupError to mean that a saved result is damaged, and they do not import Jinja2.
        raise LookupError(error.message) from error


def render_study(template: str, summary: VersionedResult, overview: Overview, **values: object) -> Markup:
    """Fills a template that extends study.html.j2."""
    return render(
        template,
        name=summary["name"],
        about=overview.about,
        overview=overview,
        warnings=summary["warnings"],
        assumptions=grouped_assumptions(summary["assumptions"]),
        version=summary["version"],
        **values,
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_PACKAGE, encoding="utf-8"),
        autoescape=True,
        finalize=escaped,  # autoescape alone would let control characters through
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        optimized=False,  # each run compiles a template and fills it once, so optimising costs more than it saves
    )
    environment.globals.update(stylesheet=_packaged_text("page.css"), script=None)
    environment.filters.update(
        formatted=format, length_in_words=length_in_words, plain_number=plain_number, scientific=scientific
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _packaged_text(file_name: str) -> Markup:
    """It is groundrisk's own and holds no data, so it needs no escaping."""
    return Markup((_HERE / file_name).read_text(encoding="utf-8"))
