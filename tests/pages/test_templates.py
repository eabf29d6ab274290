"""The templates and the SVG elements, with no browser."""

import base64
import hashlib
import html
import re
from pathlib import Path

import pytest
from markupsafe import Markup

from groundrisk_cli.diagnostics.errors import InputError
from groundrisk_cli.features.assess.saved import damage_in
from groundrisk_cli.output.html.rendering import page_script, render
from groundrisk_cli.output.svg.elements import element
from groundrisk_cli.output.text_table import TextTable
from tests.support import COPTER, ROOT

HOSTILE = '<img src="x">\x1b\u202e{{ 7 * 7 }}'
AS_TEXT = "&lt;img src=&#34;x&#34;&gt;\\x1b\\u202e{{ 7 * 7 }}"
COMPARE_PAGE = "features/compare/page.html.j2"


def compare_values(text="plain"):
    table = TextTable([text], [[text]], (0,))
    return {"name": text, "about": [text], "headline": text, "tables": {text: table}, "profiles": None}


def test_a_template_shows_every_value_as_text():
    harmless = str(render(COMPARE_PAGE, **compare_values("@@")))
    assert "@@" in harmless
    assert render(COMPARE_PAGE, **compare_values(HOSTILE)) == harmless.replace("@@", AS_TEXT)


def test_an_element_shows_its_text_and_attributes_as_text():
    label = element("text", HOSTILE, aria_label=HOSTILE, class_="halo", fill=None)
    assert isinstance(label, Markup)
    assert element("g", label) == f'<g><text aria-label="{AS_TEXT}" class="halo">{AS_TEXT}</text></g>'


def test_no_template_turns_escaping_off():
    templates = list((ROOT / "groundrisk_cli").rglob("*.j2"))
    assert templates
    for template in templates:
        assert not re.search(r"\|\s*safe\b|autoescape", template.read_text(encoding="utf-8")), template


def test_a_value_that_a_template_misses_counts_as_damage():
    values = compare_values()
    del values["headline"]
    with pytest.raises(InputError, match=r"is damaged: .*headline"), damage_in(Path("results")):
        render(COMPARE_PAGE, **values)


def test_the_policy_allows_the_pages_own_script_and_no_other():
    assert "script" not in render(COMPARE_PAGE, **compare_values())
    page = str(render(COMPARE_PAGE, script=page_script("hover.js"), **compare_values()))
    (code,) = re.findall("<script>(.*?)</script>", page, re.DOTALL)
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    assert f'content="{policy}"' in html.unescape(page)


@pytest.mark.slow
@pytest.mark.parametrize(("flags", "writes_a_page"), [([], False), (["--maps"], False), (["--report"], True)])
def test_jinja2_is_imported_only_for_a_page(command, write_mission, flags, writes_a_page):
    mission = write_mission(aircraft=COPTER | {"max_speed": 20}, sora={"arc": "b"})
    done = command("assess", mission, *flags, "--out", ".", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0
    imported = {line.rpartition("|")[-1].strip() for line in done.stderr.splitlines()}
    assert ("jinja2" in imported) == writes_a_page
