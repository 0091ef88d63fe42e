"""The page, driven in Chromium."""

import os
import shutil
from urllib.parse import urlencode

import pytest
from web.browser import chromium, finished, served, submit

import symact
from symact import SymactError
from symact.web.building import build

pytestmark = pytest.mark.slow
MARKUP = '<img src=x onerror="document.title=1">'


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    pytest.importorskip("playwright")
    if not (shutil.which("chromium") and shutil.which("npm")):
        pytest.skip("needs Chromium and Node.js")
    if not (folder := os.environ.get("SYMACT_PAGE")):  # a build to test, such as that of the docs
        build(folder := tmp_path_factory.mktemp("page"), symact.__all__)
    with served(folder) as address, chromium() as browser:
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
        requests, errors, opened = [], [], context.new_page()
        context.on("request", lambda request: requests.append(request.url))
        opened.on("pageerror", errors.append)
        opened.set_default_timeout(180_000)
        opened.goto(address)
        yield opened
    assert not errors and all(each.startswith((address, "data:")) for each in requests)


def clipboard(page):
    return page.evaluate("navigator.clipboard.readText()")


def test_a_derivation_opens_its_lemmas_and_is_copied(page):
    result = submit(page, "check", claim="V(endowment(x, n), t) == V_retro(endowment(x, n), t)")
    assert result.locator(".proved").count() == 1
    page.wait_for_selector("#check .preview annotation:has-text('ret')", state="attached")
    result.locator("button.reason").nth(1).press("Enter")
    page.wait_for_selector(".lemmas .chain")
    result.locator(".working > .copy").last.click()
    assert clipboard(page).startswith(r"\begin{align*}")


@pytest.mark.parametrize("task", ["check", "solve", "notes", "plot"])
def test_each_example_works(page, task):
    page.click(f"#{task}-tab")
    for example in page.locator(f"#{task} .example").all():
        example.click()
        result = finished(page, task)
        assert result.locator(".proved, .refuted, figure").count()
        assert not result.locator(".error, .undecided, .unread, .formula code").count()


def test_a_link_restores_the_input(page):
    submit(page, "solve", target="A(x)", givens="adue(x) == 12\ni == 5%")
    page.click("#solve >> text=Copy link")
    link = clipboard(page)
    page.goto("about:blank")
    page.goto(link)
    assert "0.4285714286" in finished(page, "solve").inner_text()


def test_markup_stays_text(page):
    notes = rf"{MARKUP} $d = i v \text{{{MARKUP}}}$ $\href{{javascript:1}}{{d}} = i$"
    for fields in ({"task": "check", "claim": MARKUP}, {"task": "notes", "text": notes}):
        page.evaluate("hash => location.hash = hash", urlencode(fields))
        page.wait_for_selector(f"#{fields['task']}-tab[aria-selected=true]")
        assert finished(page, fields["task"]).inner_text()
        assert not page.locator("main img, main a").count()
    assert page.title().startswith("symact")


def test_work_can_be_stopped(page):
    page.click("#plot-tab")
    page.fill("#plot [name=formulas]", "variance(loss(whole_life(x, continuous=True)))")
    page.fill("#plot [name=variable]", "x")
    page.keyboard.press("Control+Enter")
    page.wait_for_selector("#status:has-text('Computed')")
    page.click("#stop")
    assert "Stopped" in finished(page, "plot").inner_text()
    assert submit(page, "check", claim="d == i*v").locator(".proved").count() == 1


def test_it_fits_a_phone_and_lists_its_symbols(page):
    page.set_viewport_size({"width": 360, "height": 700})
    submit(page, "check", claim="V(endowment(x, n), t) == V_retro(endowment(x, n), t)")
    page.fill("#check [name=claim]", "")
    page.click("summary")
    page.click("#symbols button:has-text('Dx(x)') >> nth=0")
    assert page.input_value("#check [name=claim]") == "Dx(x)"
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(SymactError, match="other files"):
        build(tmp_path, [])
    assert (tmp_path / "index.html").read_text() == "mine"
