import os
import shutil

import pytest

from greenprofit_moo.report._page import write_report
from greenprofit_moo.results._write import write_results

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    def unavailable(reason):
        (pytest.fail if os.environ.get("GREENPROFIT_REQUIRE_BROWSER") else pytest.skip)(reason)

    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        unavailable("the browser tests need the playwright package")
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=found, args=_FLAGS)
        except Error:
            unavailable("the browser tests need a Chromium that starts, and none is on PATH")
        yield chromium
        chromium.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens results offline. The test fails on any console message, script error or request."""
    complaints, contexts = [], []

    def opened(results, phone=False, link=""):
        write_results(results, tmp_path)
        address = write_report(results, tmp_path).as_uri()
        viewport = {"width": 375 if phone else 1366, "height": 900}
        contexts.append(
            browser.new_context(offline=True, viewport=viewport, is_mobile=phone, has_touch=phone)
        )
        page = contexts[-1].new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("request", lambda request: request.url == address or complaints.append(request.url))
        page.goto(address + link)
        if page.locator("#report-data").count():
            page.wait_for_selector("body[data-ready]")
        return page

    yield opened
    for context in contexts:
        context.close()
    assert complaints == []
