"""The one look of every page. Users' text reaches a page through `text` alone."""

import base64
import hashlib
from collections.abc import Iterable
from html import escape
from pathlib import Path

from groundrisk_cli.output.escaping import printable
from groundrisk_cli.output.numbers import percent
from groundrisk_cli.output.sentences import grouped_assumptions
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Summary

# Okabe and Ito's colours, which stay apart under every common colour blindness. Past them, dashes tell series apart.
_SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_DASHES = ("", "6 3", "2 3", "9 3 2 3", "12 6", "1 6")
INK = "#1b1f24"


def text(words: object) -> str:
    return escape(printable(str(words)))


def series_colour(index: int) -> str:
    return _SERIES[index % len(_SERIES)]


def series_stroke(index: int) -> str:
    dashes = _DASHES[index // len(_SERIES) % len(_DASHES)]
    return f'stroke="{series_colour(index)}"' + f' stroke-dasharray="{dashes}"' * bool(dashes)


def page(title: str, body: Iterable[str], script: str = "") -> str:
    """The policy lets it load nothing, and run no script but its own."""
    code = Path(__file__).with_name(script).read_text(encoding="utf-8") if script else ""
    own = f"; script-src 'sha256-{base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()}'" * bool(script)
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"""<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; """
        f"""style-src 'unsafe-inline'{own}"><link rel="icon" href="data:,"><title>{text(title)}</title>"""
        f"<style>\n{Path(__file__).with_name('page.css').read_text(encoding='utf-8')}</style>"
    )
    end = f"<script>{code}</script>" * bool(script)
    return "\n".join(
        ['<!doctype html>\n<html lang="en">', f"<head>{head}</head>", "<body>", *body, f"{end}</body></html>\n"]
    )


def heading(kind: str, name: str, about: Iterable[str]) -> str:
    return (
        f'<header><p class="kind">{kind}</p><h1>{text(name)}</h1><p class="about">'
        f"{'<br>'.join(map(text, about))}</p></header>"
    )


def section(title: str, *parts: str, together: bool = False) -> str:
    """A section that is kept `together` is not split across printed pages."""
    return f'<section class="{"together" * together}"><h2>{text(title)}</h2>\n' + "\n".join(parts) + "</section>"


def figure(name: str, picture: str, caption: str) -> str:
    return f'<figure data-figure="{name}">{picture}<figcaption>{caption}</figcaption></figure>'


def paragraph(words: str, kind: str = "") -> str:
    return f'<p class="{kind}">{text(words)}</p>'


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{text(line)}</li>' for line in lines)}</ul>"


def table(grid: TextTable, kind: str = "") -> str:
    def row(tag: str, cells: list[str]) -> str:
        starts = (
            f"<{tag}>" if column in grid.text_columns else f'<{tag} class="number">' for column in range(len(cells))
        )
        return f"<tr>{''.join(f'{start}{text(cell)}</{tag}>' for start, cell in zip(starts, cells, strict=True))}</tr>"

    rows = "\n".join(row("td", cells) for cells in grid.rows)
    return (
        f'<div class="scrolls"><table class="{kind}"><thead>{row("th", grid.headings)}</thead><tbody>'
        f"{rows}</tbody></table></div>"
    )


def bars(name: str, title: str, shares: Iterable[tuple[str, float, str]]) -> str:
    """Each with its label, its share and its colour."""
    return spans(name, title, ((label, 0.0, share, colour, percent(share)) for label, share, colour in shares))


def spans(name: str, title: str, rows: Iterable[tuple[str, float, float, str, str]]) -> str:
    """Each with its label, the shares of the track at which it starts and ends, its colour and its figure."""
    drawn = "".join(
        f'<span>{text(label)}</span><span class="track"><i style="margin-left:{100 * start:.1f}%;'
        f'width:{100 * (end - start):.1f}%;background:{colour}"></i></span><span class="number">{text(words)}</span>'
        for label, start, end, colour, words in rows
    )
    return f'<figure data-figure="{name}"><h3>{text(title)}</h3><div class="bars">{drawn}</div></figure>'


def swatch(colour: str, label: str) -> str:
    return f'<span class="key"><i style="background:{colour}"></i>{text(label)}</span>'


def line_key(stroke: str, label: str) -> str:
    return (
        f'<span class="key"><svg viewBox="0 0 24 10"><path d="M0 5H24" stroke-width="2.5" {stroke}/></svg>'
        f"{text(label)}</span>"
    )


def legend(title: str, keys: Iterable[str]) -> str:
    return f'<div class="legend">{f"<b>{title}</b>" * bool(title)}{"".join(keys)}</div>'


def warnings(summary: Summary) -> str:
    return "".join(
        f'<p class="{"remark" if each["severity"] == "note" else "warning"}"><b>{each["severity"].title()}.</b> '
        f"{text(each['message'])} <code>{text(each['code'])}</code></p>"
        for each in summary["warnings"]
    )


def assumptions(summary: Summary) -> str:
    return bullets(grouped_assumptions(summary["assumptions"]))
