import pytest

from tests.support import NO_CHROMIUM, find_chromium


@pytest.fixture(scope="module")
def visit():
    """Opens a file, and fails on any message of the console, any dialog and any request."""
    from playwright.sync_api import sync_playwright  # which `make test` does not install

    program = find_chromium()
    if not program:
        pytest.skip(NO_CHROMIUM)
    faults = []

    def open_page(path, width=1000):
        page = browser.new_page(viewport={"width": width, "height": 900})
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda event: faults.append(str(event)))
        page.on(
            "request", lambda request: request.url.startswith((path.as_uri(), "data:")) or faults.append(request.url)
        )
        page.goto(path.as_uri())
        assert not faults and not {"nan", "inf"} & set(page.content().replace(",", " ").replace('"', " ").split())
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield open_page
    assert not faults
