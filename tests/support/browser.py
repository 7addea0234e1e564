"""Real Chromium, and a live service for it to visit.

Import the fixtures into a conftest.py or a test module:

    from tests.support.browser import *  # noqa: F403
"""

import os
import shutil
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from ringwatch.api.app import create_app
from ringwatch.cli import serving
from ringwatch.web import links

__all__ = ["chromium", "console", "live", "page"]

PATIENCE_MS = 45_000

# Whatever is not loopback fails to resolve, be it asked for by a page, a worker or Chromium itself.
ARGUMENTS = [
    "--disable-background-networking",
    "--disable-gpu",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def is_loopback(url):
    parts = urlsplit(url)
    return parts.scheme in ("blob", "data") or parts.hostname in ("127.0.0.1", "localhost")


@contextmanager
def launched():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.fail("the console's tests need Chromium: install it, so that `chromium` is on PATH", pytrace=False)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        # Chromium's sandbox refuses to run as root.
        browser = playwright.chromium.launch(executable_path=path, args=ARGUMENTS, chromium_sandbox=os.geteuid() != 0)
        yield browser
        browser.close()


@contextmanager
def served(context):
    """The address of the service, running in a thread."""
    with serving.listen("127.0.0.1", 0) as listener:
        server = uvicorn.Server(uvicorn.Config(create_app(context), log_config=None, timeout_graceful_shutdown=60))
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        yield serving.address(listener)
        server.should_exit = True
        thread.join()


@pytest.fixture(scope="session")
def chromium(request):
    """Each module that imports a fixture gets its own, yet Playwright runs only once in a thread: so they share."""
    shared = request.config.stash
    if _BROWSER in shared:
        yield shared[_BROWSER]
        return
    with launched() as shared[_BROWSER]:
        yield shared[_BROWSER]
    del shared[_BROWSER]


_BROWSER = pytest.StashKey()


@pytest.fixture
def live(context):
    """The address of the service on loopback, over the empty test database."""
    with served(context) as address:
        yield address


@pytest.fixture
def page(chromium):
    """A tab in a fresh profile, which reaches loopback alone."""
    profile = chromium.new_context(viewport={"width": 1440, "height": 900}, locale="en-GB", reduced_motion="reduce")
    profile.set_default_timeout(PATIENCE_MS)
    yield profile.new_page()
    profile.close()


@pytest.fixture
def console(live, page, context):
    """`console("/alerts")` opens that page, signed in as admin or with `key`, and returns the tab.

    The test fails on a script error, a breach of the content policy, or a request that is not for loopback.
    """
    faults = []
    page.on("pageerror", lambda error: faults.append(error.stack or error.message))
    page.on("request", lambda request: is_loopback(request.url) or faults.append(request.url))
    page.on("console", lambda said: _is_fault(said) and faults.append(said.text))

    def visit(path="/alerts", key=None):
        if key or page.url == "about:blank":
            page.goto("about:blank")
            page.goto(links.issue(context.graph, live, key or context.settings.admin_key.get_secret_value()))
            page.get_by_role("navigation", name="Main").wait_for()
        page.evaluate("path => import('./console/static/lib/router.js').then(router => router.go(path))", path)
        return page

    yield visit
    assert faults == []


def _is_fault(said):
    """Chromium also logs each 4xx answer, which a test may well mean to cause."""
    return said.type == "error" and not said.text.startswith("Failed to load resource")
