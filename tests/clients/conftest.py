"""A headless Chromium for the tests of pages. CHROMIUM names it, if it is not on the PATH."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if path is None:
        pytest.fail("install Chromium, or name it in CHROMIUM")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic"]
        chromium = playwright.chromium.launch(executable_path=path, args=flags)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Opens a file offline, with the options of Playwright's `new_context`.

    The test fails if the page asks for anything else, opens a dialog, throws or logs an error.
    """
    contexts, faults = [], []

    def open_file(path, **options):
        address = path.resolve().as_uri()
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()

        def on_request(request):
            if request.url.partition("#")[0] != address:
                faults.append(f"request: {request.url}")

        def on_console(message):
            if message.type == "error":
                faults.append(f"console: {message.text}")

        def on_dialog(dialog):
            faults.append(f"dialog: {dialog.message}")
            dialog.dismiss()

        page.on("request", on_request)
        page.on("console", on_console)
        page.on("dialog", on_dialog)
        page.on("pageerror", lambda error: faults.append(f"thrown: {error}"))
        page.goto(address)
        return page

    yield open_file
    for context in contexts:
        context.close()
    assert faults == []
