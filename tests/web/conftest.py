import random
import shutil
import threading
import time
from pathlib import Path

import httpx
import pytest

from riskloom.web import request_context
from riskloom.web.opening import bench_for
from riskloom.web.server import Server

from .person import ChromiumTab, Person


@pytest.fixture
def serve():
    """Starts a workbench on a study or a folder, in this process, and gives its `Server`."""
    running = []

    def start(path, language=None):
        server = Server(bench_for(Path(path), language))
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        running.append((server, thread))
        return server

    yield start
    for server, thread in running:
        server.stop()
        thread.join(10)


@pytest.fixture
def client(serve):
    """An HTTP client that behaves as one tab of a workbench on `path`. A tab saves only files that it has read."""
    clients = []

    def connect(path, language=None):
        server = serve(path, language)
        headers = {"Origin": server.address, "X-Tab": "test"}
        made = httpx.Client(base_url=server.address, headers=headers, trust_env=False, verify=False, timeout=120)
        made.get(server.link)
        clients.append(made)
        return made

    yield connect
    for made in clients:
        made.close()


@pytest.fixture
def slow_saves(monkeypatch):
    """Call it to delay each save by a seeded random time, of up to `longest` seconds."""
    handle, chance = request_context._handle, random.Random(15)

    def delay(longest=1.0):
        def delayed(handler, visit, is_page):
            time.sleep(chance.uniform(0.3, 1) * longest * visit.writes)
            return handle(handler, visit, is_page)

        monkeypatch.setattr(request_context, "_handle", delayed)

    return delay


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    program = shutil.which("firefox") or shutil.which("firefox-esr")
    if not program:
        pytest.skip("these tests need firefox on the PATH")
    pytest.importorskip("websockets", reason="Firefox is driven through the websockets package")
    from .firefox import Firefox

    with Firefox(program, tmp_path_factory.mktemp("firefox")) as started:
        yield started


@pytest.fixture
def person(request, serve):
    """Opens `address` of a workbench on `path`, for a `Person`. Its parameter may name Firefox."""
    in_firefox = getattr(request, "param", "") == "firefox"
    opener = request.getfixturevalue("firefox" if in_firefox else "workbench")

    def begin(path, address="/", language=None):
        if in_firefox:
            server = serve(path, language)
            made = Person(opener.new_tab(server.address))
            made.tab.go(server.link.removeprefix(server.address))
        else:
            made = Person(ChromiumTab(opener(path, language, is_blank=True)))
        made.go(address)
        return made

    yield begin
    if in_firefox:
        assert not opener.close_tabs()


@pytest.fixture(scope="module")
def browser():
    """Only one driver can run at a time, and the report's tests start their own."""
    playwright = pytest.importorskip("playwright.sync_api", reason="the browser tests need the playwright package")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("the browser tests need chromium on the PATH")
    with playwright.sync_playwright() as driver:
        started = driver.chromium.launch(executable_path=program)
        playwright.expect.set_options(timeout=30_000)
        yield started
        started.close()


@pytest.fixture
def workbench(browser, serve):
    """Opens a workbench on `path` in a browser and gives the page. A console error or an outside request fails."""
    contexts, faults = [], []

    def open_page(path, language=None, is_blank=False):
        server = serve(path, language)
        context = browser.new_context(base_url=server.address, viewport={"width": 1366, "height": 768})
        own = (server.address + "/", "data:", "blob:")
        context.on("console", lambda message: message.type == "error" and faults.append(message.text))
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        contexts.append(context)
        page = context.new_page()
        if is_blank:
            context.add_cookies([{"name": f"riskloom-{server.port}", "value": server.token, "url": server.address}])
        else:
            page.goto(server.link)
        return page

    yield open_page
    found = list(faults)
    for context in contexts:
        context.close()
    assert not found
