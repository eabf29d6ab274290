"""The one way by which text reaches a page."""

from markupsafe import Markup, escape

from groundrisk_cli.output.escaping import printable


def escaped(value: object) -> Markup:
    """`Markup` as it is. Any other value becomes text, which shows its tags and control characters."""
    if isinstance(value, Markup):
        return value
    return escape(printable(str(value)))
