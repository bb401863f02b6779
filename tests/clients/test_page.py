"""The page of `--emit html` in a browser, and `tmatsc map` on a terminal.

With UPDATE=1, `test_the_manuals_picture` rewrites docs/frame-map.png. That needs pngquant.
"""

import os
import pty
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
TMATSC = Path(os.environ.get("TMATSC", ROOT / "target/release/tmatsc")).resolve()
MISSION = ROOT / "examples/mission.tmt"
WINDOW = {"width": 1400, "height": 900}
FRAME = r"P-1\DLN:WING; P-1\D2:9600; P-1\F1:8; P-1\MF1:9; P-1\MF5:1110101110010000; D-1\DLN:WING;"


@pytest.fixture
def show(open_page, tmp_path):
    """Opens the page of a file, or of TMATS text."""

    def show_page(tmats, **options):
        if isinstance(tmats, str):
            (tmp_path / "m.tmt").write_text(tmats)
            tmats = tmp_path / "m.tmt"
        subprocess.run([TMATSC, tmats, "--emit", "html", "-o", tmp_path / "m.html"], check=True)
        return open_page(tmp_path / "m.html", viewport=WINDOW, **options)

    return show_page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def search(page, text):
    press(page, "/")
    page.keyboard.insert_text(text)
    press(page, "Enter")


def card(page, title):
    return page.locator("#details .card", has=page.locator("h3", has_text=title))


def expect_chosen(page, name, place):
    expect(page.locator("#details h2")).to_have_text(name)
    expect(page.locator("#word > b")).to_have_text(place)


def click_word(page, row, column):
    x, y, width, height = page.evaluate(
        "c => viewer.grid.rectangle(c)", {"row": row, "column": column}
    )
    page.locator("canvas").click(position={"x": x + width / 2, "y": y + height / 4})


def test_the_manuals_picture(show):
    page = show(MISSION)
    search(page, "thermistor")
    expect_chosen(page, "OIL TEMPERATURE", "Word 12, minor frame 1")
    expect(page.locator(".facts dd")).to_contain_text(["°C", "5 Hz", "12-bit unsigned, by table"])
    expect(card(page, "Calibration").locator("circle")).to_have_count(7)
    expect(card(page, "Calibration").locator("tr").nth(4).locator("td")).to_have_text(
        ["4F6", "1270", "80", ""]
    )
    expect(card(page, "TMATS")).to_contain_text(r"C-12\PS3-3:1270; C-12\PS4-3:80;")
    expect(card(page, "Rust")).to_contain_text("pub fn oil_temperature(&self)")
    if os.environ.get("UPDATE"):
        page.fill("#search", "")
        page.locator("#search").blur()
        picture = subprocess.check_output(["pngquant", "--nofs", "-"], input=page.screenshot())
        (ROOT / "docs/frame-map.png").write_bytes(picture)


def test_words_are_painted_and_chosen_by_the_mouse(show):
    page = show(MISSION)
    click_word(page, 3, 3)
    expect_chosen(page, "ALTITUDE", "Word 3, minor frame 4")
    boxes = card(page, "Bits").locator(".strip span")
    expect(boxes).to_have_text([""] * 6 + [str(bit) for bit in range(17, -1, -1)])

    colour = """cell => {
        const [x, y] = viewer.grid.rectangle(cell);
        const pixel = viewer.grid.canvas.getContext("2d").getImageData(x + 4, y + 4, 1, 1);
        return `rgb(${pixel.data.slice(0, 3).join(", ")})`;
    }"""
    for name, row, column in [("NZ", 0, 5), ("NZ", 3, 13), ("OIL PRESSURE", 1, 11)]:
        swatch = page.get_by_role("option", name=name).locator(".swatch")
        expect(swatch).to_have_css(
            "background-color", page.evaluate(colour, {"row": row, "column": column})
        )

    page.wait_for_url("**#link=TRAINER&name=ALTITUDE")
    page.reload()
    expect_chosen(page, "ALTITUDE", "Word 3, minor frame 1")


def test_the_keyboard_is_enough(show):
    page = show(MISSION)
    press(page, "Tab", "Tab", "Tab", "ArrowDown", "ArrowDown")
    expect_chosen(page, "ALTITUDE", "Word 3, minor frame 1")
    press(page, *["Tab"] * 5)
    expect(page.locator("#grid")).to_be_focused()
    press(page, *["ArrowRight"] * 7)
    expect_chosen(page, "WEIGHT ON WHEELS", "Word 10, minor frame 1")
    press(page, "Enter")
    expect_chosen(page, "FLAP DETENT", "Word 10, minor frame 1")
    expect(card(page, "Bits")).to_contain_text("Word 10, every minor frame, bits 7–8 of 12")
    press(page, "ArrowRight", "ArrowDown")
    expect_chosen(page, "OIL PRESSURE", "Word 11, minor frame 2")
    press(page, "u")
    expect_chosen(page, "Unused", "Word 14, minor frame 1")
    press(page, "Escape")
    expect(card(page, "TMATS")).to_contain_text(r"P-1\MF5:111110101111001100100000")


def test_messages_and_derived_parameters(show):
    page = show(ROOT / "examples/buses.tmt", color_scheme="dark")
    search(page, "inertial")
    expect_chosen(page, "INERTIAL_UNIT", "Status, message ATTITUDE (RT 5 T SA 3 WC 2)")
    expect(card(page, "Calibration").locator("td")).to_have_text(["0", "SOUND", "1", "FAULT"])
    page.get_by_role("option", name="Derived parameters").click()
    page.get_by_role("button", name="CROSSWIND").click()
    expect(page.locator(".facts")).to_contain_text("at each sample of TRACK")
    card(page, "Formula").get_by_role("button", name="ALTITUDE").click()
    expect_chosen(page, "ALTITUDE", "Word, message LABEL 203 (label 203)")
    expect(card(page, "Bits")).to_contain_text("ARINC bits 29–12")


def test_every_kind_of_link_and_entry_can_be_shown(open_page, tmp_path):
    """`open_page` fails the test if anything throws."""
    tour = """() => viewer.links.flatMap((link) => {
        viewer.open(link);
        viewer.grid.paint();
        return link.entries.map((entry) => {
            viewer.choose(entry);
            return document.querySelector("#details").textContent;
        });
    })"""
    missions = sorted((ROOT / "tests/missions").glob("*.tmt"))
    assert missions
    for mission in missions:
        path = tmp_path / f"{mission.stem}.html"
        subprocess.run([TMATSC, mission, "--emit", "html", "-o", path], check=True)
        texts = open_page(path).evaluate(tour)
        assert texts and not [text for text in texts if "undefined" in text or "null" in text]


def test_guests_follow_their_host_and_an_axis_keeps_its_signs(show):
    page = show(ROOT / "tests/missions/buses.tmt")
    names = ["TAPE", "↪ AVIONICS", "↪ AIR DATA", "MUX", "ADC", "Derived parameters"]
    expect(page.locator("#links .name")).to_have_text(names)
    search(page, "heading")
    lowest = page.locator("svg text", has_text="-4e+6")
    assert lowest.bounding_box()["x"] >= page.locator("svg").bounding_box()["x"]
    page.get_by_role("option", name="TAPE PCM").click()
    click_word(page, 0, 1)
    page.get_by_role("button", name="Open the link").click()
    expect(page.locator("#link-name")).to_have_text("TAPE/AVIONICS")


def test_a_warning_leads_to_its_measurements(show):
    page = show(FRAME + r"D-1\MN-1-1:FLAP; D-1\WP-1-1-1-1:2; D-1\MN-1-2:SLAT; D-1\WP-1-2-1-1:2;")
    page.get_by_role("button", name="1 warning").click()
    page.locator("#warnings").get_by_role("button", name="SLAT").click()
    expect_chosen(page, "SLAT", "Word 2, minor frame 1")
    expect(card(page, "Warnings")).to_contain_text("`SLAT` shares bits with `FLAP`")


def test_text_from_the_file_stays_text(show):
    names = [
        "</script><script>alert(1)</script>",
        "<!--<script>",
        "\"'><img src=x onerror=alert(2)>",
    ]
    names += ["{{title}} &amp #=%", "__proto__", "A\u202eB"]
    tmats = FRAME.replace("WING", "</title><b>") + r"G\PN:</title></h1><i>x;"
    for n, name in enumerate(names, 1):
        tmats += rf"D-1\MN-1-{n}:{name}; D-1\WP-1-{n}-1-1:{n}; C-{n}\DCN:{name}; C-{n}\MN1:{name};"
        tmats += rf"C-{n}\MN3:{name}; C-{n}\BFM:UNS; C-{n}\DCT:NON;"
    page = show(tmats)
    expect(page).to_have_title("</title></h1><i>x · frame map")
    expect(page.locator("#link-name")).to_have_text("</title><b>")
    for column, name in enumerate(names, 1):
        name = name.replace("\u202e", r"\u{202e}")
        click_word(page, 0, column)
        expect(page.locator("#details h2")).to_have_text(name)
        expect(page.locator(".facts dd").first).to_have_text(name)
        expect(card(page, "TMATS")).to_contain_text(name)
    expect(page.locator("script")).to_have_count(2)
    expect(page.locator("img, i")).to_have_count(0)


def test_the_policy_stops_a_script_that_is_not_the_pages_own(browser, tmp_path):
    text = subprocess.check_output([TMATSC, MISSION, "--emit", "html"], text=True)
    page = browser.new_page(offline=True)
    page.set_content(text.replace("</body>", "<script>document.title = 'ran'</script></body>"))
    expect(page.locator("#link-name")).to_have_text("TRAINER")
    assert page.title() != "ran"
    page.close()


def largest(count):
    """256 minor frames of 16,384 bits. Each measurement has one word of one frame."""
    frame = r"""P-1\DLN:LARGEST; P-1\D2:1E7; P-1\F1:16; P-1\MF1:1023; P-1\MF\N:256;
        P-1\MF5:11111110011010110010100001000000; D-1\DLN:LARGEST;
        P-1\IDC1-1:1; P-1\IDC3-1:9; P-1\IDC4-1:8; P-1\IDC6-1:0;"""
    entry = r"D-1\MN-1-{0}:STRAIN {0}; D-1\WP-1-{0}-1-1:{1}; D-1\FP-1-{0}-1-1:{2};"
    places = ((n + 1, n % 1000 + 2, n // 1000 + 1) for n in range(count))
    return "\n".join([frame, *(entry.format(*place) for place in places)])


def test_only_what_is_in_view_is_built(show):
    page = show(largest(10_000))
    search(page, "strain 9999")
    expect_chosen(page, "STRAIN 9999", "Word 1000, minor frame 10")
    page.fill("#search", "")
    page.locator("#grid").focus()
    press(page, "0", "End", *["PageDown"] * 2)
    expect_chosen(page, "Unused", "Word 1022, minor frame 256")
    assert page.locator("#grid").evaluate("box => box.scrollWidth == box.clientWidth")
    assert page.locator("*").count() < 1000
    colours = """row => {
        const { grid } = viewer;
        grid.paint();
        const [x, y] = grid.rectangle({ row, column: 0 });
        const line = grid.canvas.getContext("2d").getImageData(x, y, grid.canvas.width - x, 1);
        return new Set(new Uint32Array(line.data.buffer)).size;
    }"""
    assert page.evaluate(colours, 5) > 100 and page.evaluate(colours, 100) < 10


@pytest.mark.parametrize("no_color", [{}, {"NO_COLOR": "1"}])
def test_a_terminal_gets_colour_unless_it_asks_for_none(no_color):
    ours, theirs = pty.openpty()
    environment = {"TERM": "xterm", **no_color}
    with subprocess.Popen([TMATSC, "map", MISSION], stdout=theirs, env=environment):
        start = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"TRAINER" in start and (b"\x1b[" in start) == (not no_color)
