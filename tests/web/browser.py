"""The built page, served on loopback and opened in Chromium."""

import shutil
import threading
from contextlib import contextmanager

from symact.cli.web_command import server_for

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def served(folder):
    with server_for(folder, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


def submit(page, task, **fields):
    """Fill in a form, send it by the keyboard, and give its result once that is whole."""
    page.click(f"#{task}-tab")
    for name, value in fields.items():
        page.fill(f"#{task} [name={name}]", value)
    page.keyboard.press("Control+Enter")
    return finished(page, task)


def finished(page, task):
    page.wait_for_selector(f"#{task} .result[aria-busy=false]", state="attached")
    return page.locator(f"#{task} .result")
