"""The page in a real browser, which is cut off from the network. Background tiles come from a stand-in."""

import os
import shutil
import threading
from base64 import b64decode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from plans import AWKWARD, block, deliveries

import bnp
from bnp.result import Result

DESK = {"viewport": {"width": 1200, "height": 750}}
PHONE = {"viewport": {"width": 360, "height": 720}, "is_mobile": True, "has_touch": True}
OFFLINE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
TILE_SERVER = "https://tile.openstreetmap.org"
PIXEL = b64decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==")


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        (pytest.fail if os.environ.get("BNP_NEED_BROWSER") else pytest.skip)("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE)


class Server(BaseHTTPRequestHandler):
    """Serves the page, or tiles. Like OpenStreetMap's, it refuses with a picture."""

    def do_GET(self):
        is_tile = self.path.endswith(".png")
        if is_tile:
            self.server.referers.append(self.headers["Referer"])
        self.send_response(self.server.status if is_tile else 200)
        self.send_header("Content-Type", "image/png" if is_tile else "text/html")
        self.send_header("Access-Control-Allow-Origin", "*")
        # Many hosts say this, which the page must not pass on to the tiles.
        self.send_header("Referrer-Policy", "no-referrer")
        self.end_headers()
        self.wfile.write(PIXEL if is_tile else self.server.page.read_bytes())


@pytest.fixture
def server(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Server) as server:
        server.page, server.status, server.referers = tmp_path / "plan.html", 200, []
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def requests():
    """Every address that the page asked for, after its own."""
    return []


@pytest.fixture
def show(browser, server, requests):
    errors, contexts = [], []

    def open_page(plan, device=DESK, fragment="", served=False, **options):
        path = server.page
        bnp.export(*plan, path)
        assert TILE_SERVER in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(TILE_SERVER, server.address), "utf-8")
        contexts.append(browser.new_context(**device, **options))
        page = contexts[-1].new_page()
        page.on("request", lambda request: request.is_navigation_request() or requests.append(request.url))
        page.on("pageerror", errors.append)
        page.goto((f"{server.address}/plan.html" if served else path.as_uri()) + fragment)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


def view(page):
    return [float(number) for number in page.get_attribute("#map", "viewBox").split()]


def pixel_of(page, selector, share=0.5):
    """The point at this share of a line's length."""
    script = """(path, share) => {
        const point = path.getPointAtLength(path.getTotalLength() * share).matrixTransform(path.getScreenCTM());
        return [point.x, point.y];
    }"""
    return page.locator(selector).first.evaluate(script, share)


def shown_routes(page):
    return page.locator("section.route:visible h2").all_inner_texts()


def test_the_page_says_it_all_in_the_users_own_words_and_fetches_nothing(show, requests):
    page = show(deliveries())
    assert page.title() == "Monday <b>: routes" and "proven to be the best" in page.inner_text("#verdict")
    assert page.locator("section.route td b").all_inner_texts() == ["North", *AWKWARD[:2], "North", "South", AWKWARD[2]]
    assert "Address: <img src=x>" in page.inner_text("#route-1") and "wait until 09:00" in page.inner_text("#route-1")
    assert "Far" in page.inner_text("#left-out") and page.locator("#map .depot").count() == 2
    page.wait_for_selector("#marks .label")
    assert set(AWKWARD) <= set(page.locator("#marks .label").all_text_contents())
    assert (page.locator("script").count(), page.locator("img, image").count(), requests) == (1, 0, [])


def test_a_click_singles_a_route_out(show):
    page = show(deliveries())
    page.mouse.click(*pixel_of(page, '#map [data-route="2"] .leg:nth-child(2)'))
    assert shown_routes(page) == ["Route 2 (bike)"] and page.url.endswith("#route-2")
    assert page.locator('#map [data-route="1"]').evaluate("route => +getComputedStyle(route).opacity") < 0.3
    page.click('nav [data-route="1"]')
    assert shown_routes(page) == ["Route 1 (van)"]
    page.click("#all")
    assert shown_routes(page) == ["Route 1 (van)", "Route 2 (bike)"]


def test_the_map_pans_and_zooms_about_the_pointer(show):
    page = show(deliveries())
    x, y = pixel_of(page, "#map .depot")
    width = view(page)[2]
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 90, y + 60)
    page.mouse.up()
    assert pixel_of(page, "#map .depot") == pytest.approx([x + 90, y + 60], abs=1) and len(shown_routes(page)) == 2
    page.mouse.wheel(0, -200)
    page.wait_for_function("width => document.querySelector('#map').viewBox.baseVal.width < 0.9 * width", arg=width)
    assert pixel_of(page, "#map .depot") == pytest.approx([x + 90, y + 60], abs=2)
    page.click("#fit")
    assert pixel_of(page, "#map .depot") == pytest.approx([x, y], abs=1)


def test_a_phone_fits_the_page_and_pinches_the_map(show):
    page = show(deliveries(["W" * 80, "B", "C"]), PHONE)
    assert (
        page.evaluate("[document.documentElement.scrollWidth, document.querySelector('main').scrollWidth]") == [360] * 2
    )
    width = view(page)[2]
    fingers = page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 30), ("touchMove", 60), ("touchEnd", 0)):
        points = [{"x": 150 + side * spread, "y": 200, "id": side + 1} for side in (-1, 1) if spread]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_function("width => document.querySelector('#map').viewBox.baseVal.width < 0.6 * width", arg=width)
    assert view(page)[2] == pytest.approx(width / 2, rel=0.02)
    page.tap('nav [data-route="2"]')
    assert shown_routes(page) == ["Route 2 (bike)"]


def test_a_driver_follows_the_streets_step_by_step(show):
    page = show(block(), PHONE, "#route-1")
    said = []
    while page.is_enabled("#next"):
        page.evaluate("document.querySelector('#next').click()")
        said.append(page.inner_text("#guide p"))
    assert said == [
        "1. Serve Low Road.",
        '2. Turn left. Serve A & "B".',
        "3. Turn left. Serve unnamed street.",
        "4. Serve the junction Bin.",
        "5. Turn left. Drive along Back Lane without serving.",
    ]
    page.wait_for_function("document.querySelectorAll('#marks .order').length === 5")
    assert page.get_attribute("#marks .arrows", "d").count("M") >= 3
    assert pixel_of(page, "#map .leg", 0.1)[0] < pixel_of(page, "#map .leg", 0.9)[0]
    assert "© OpenStreetMap contributors" in page.inner_text("#credit") and page.locator("#map .dropped").count() == 1
    page.keyboard.press("Escape")
    assert "Dead End" in page.inner_text("#dropped") and "save at most 1%" in page.inner_text("#verdict")


def test_tiles_are_asked_for_only_when_the_reader_turns_them_on(show, server, requests):
    page = show(block(), served=True)
    for _ in range(3):
        page.click("#zoom-out")
    assert not page.is_checked("#background input") and not requests
    page.check("#background input")
    # The depot, at 50 degrees north and 10 east, lies in tile 34588/22226 of zoom 16 by OpenStreetMap's formula.
    tile = page.wait_for_selector('#tiles [data-tile="16/34588/22226"]').bounding_box()
    x, y = pixel_of(page, "#map .depot")
    assert ((x - tile["x"]) / tile["width"], (y - tile["y"]) / tile["height"]) == pytest.approx(
        (0.444, 0.192), abs=0.02
    )
    assert "OpenStreetMap" in page.inner_text("#tile-credit") and 0 < len(server.referers) < 30
    assert set(server.referers) == {f"{server.address}/"}
    page.uncheck("#background input")
    assert page.locator("#tiles image").count() == 0


def test_a_page_from_a_file_has_no_referer_and_so_asks_for_no_tiles(show):
    page = show(block())
    assert page.is_disabled("#background input") and "http.server" in page.inner_text("#background")


@pytest.mark.parametrize(("status", "words"), [(403, "refused"), (500, "not all of it")])
def test_error_tiles_are_not_drawn(show, server, status, words):
    server.status = status
    page = show(block(), served=True)
    page.click("#background input")
    page.wait_for_selector(f"#tile-credit:has-text('{words}')")
    assert page.locator("#tiles image").count() == 0 and page.is_checked("#background input") == (status == 500)


def test_the_page_can_be_read_without_scripts(show):
    page = show(deliveries(), PHONE, java_script_enabled=False)
    assert len(shown_routes(page)) == 2 and page.locator("#map .leg").count() == 6 and page.is_hidden("#tools")


def test_an_infeasible_instance_shows_its_places_and_the_reason(show):
    page = show((deliveries()[0], Result("Monday", "vrptw", "infeasible", reason="too heavy")))
    assert "too heavy" in page.inner_text("#verdict") and page.locator("#map .place").count() == 4
