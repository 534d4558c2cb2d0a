import pytest
from playwright.sync_api import expect

from tests.server.harness import Server
from tests.web.chromium import CHROMIUM, PATIENCE_MS, chromium

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        pytest.skip("chromium is not installed")
    with chromium() as launched:
        yield launched


@pytest.fixture
def refusals():
    """The HTTP statuses that a test provokes on purpose, which Chromium logs as errors."""
    return []


@pytest.fixture
def new_page(browser, refusals):
    """Opens pages. Anything in their consoles, a breach of the policy included, fails the test."""
    contexts, logged = [], []

    def open_page(**options):
        usual = {"viewport": {"width": 1280, "height": 900}, "timezone_id": "America/Chicago"}
        contexts.append(browser.new_context(**usual | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: logged.append(message.text))
        page.on("pageerror", lambda error: logged.append(error.stack))
        page.on("dialog", lambda dialog: (logged.append(dialog.message), dialog.dismiss()))
        return page

    yield open_page
    for context in contexts:
        context.close()
    expected = [f"status of {each}" if isinstance(each, int) else each for each in refusals]
    assert [line for line in logged if not any(each in line for each in expected)] == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def web_server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("web")) as server:
        yield server


@pytest.fixture
def server(web_server):
    """One worker, no keys and no jobs."""
    yield web_server
    web_server.clear()


@pytest.fixture
def visit(server, page):
    """Opens an address of the page, and leaves it before the server's jobs are cleared."""
    yield lambda address="": page.goto(f"{server.url}/#/{address}")
    page.close()
