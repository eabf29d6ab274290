"""Every relative link in the Markdown files leads to a file, and to a heading if it names one."""

import re
from itertools import pairwise
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from tests.support import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def blocks(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def spans(page):
    return [span for block in blocks(page) for span in block.children or ()]


def anchors(page):
    """As GitHub makes them: a heading that is repeated gets a number."""
    names = set()
    for opening, heading in pairwise(blocks(page)):
        if opening.type == "heading_open":
            text = "".join(span.content for span in heading.children)
            first_choice = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            name = first_choice
            repeats = 0
            while name in names:
                repeats += 1
                name = f"{first_choice}-{repeats}"
            names.add(name)
    return names


def is_broken(link, page):
    parts = urlsplit(link)
    if parts.scheme:
        return False
    target = page.parent / unquote(parts.path) if parts.path else page
    if not target.exists():
        return True
    return bool(parts.fragment) and unquote(parts.fragment) not in anchors(target)


@each_page
def test_links_resolve(page):
    links = [span.attrs.get("href") or span.attrs.get("src") for span in spans(page)]
    assert [link for link in links if link and is_broken(link, page)] == []


@each_page
def test_the_tests_that_a_page_names_exist(page):
    quoted = [span.content for span in spans(page) if span.type == "code_inline"]
    paths = [text for text in quoted if re.fullmatch(r"tests/[\w/.]+", text)]
    assert [path for path in paths if not (ROOT / path).exists()] == []
