"""The quick-look page in a browser: its policy, its cursor and its filter."""

import csv

import pytest
from playwright.sync_api import expect

from test_clients import MISSION, tmatsc

HOSTILE = '</script><img src=x onerror="alert(1)">'


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    """The page and the CSV rows of two seconds, in which each frame has columns of its own."""
    folder = tmp_path_factory.mktemp("quicklook")
    mission, data, page = (folder / name for name in ["m.tmt", "flight.ch10", "page.html"])
    text = MISSION.read_text(encoding="utf-8").replace("Indicated airspeed", HOSTILE)
    mission.write_text(text, encoding="utf-8")
    tmatsc("simulate", mission, "-o", data, "--seconds", "2")
    tmatsc("decode", data, "-o", page)
    rows = tmatsc("decode", data, "-m", "AIRSPEED").decode().splitlines()
    return page, list(csv.DictReader(rows))


def test_the_cursor_reads_what_csv_holds_by_keyboard_and_by_pointer(flight, open_page):
    path, rows = flight
    page = open_page(path)
    airspeed = page.locator("figure").first
    page.get_by_label("Cursor").focus()
    expect(page.locator("#time")).to_have_text(rows[0]["time"])
    expect(airspeed.locator(".reading")).to_have_text(f"{rows[0]['value']} kt")
    page.keyboard.press("ArrowRight")
    expect(airspeed.locator(".reading")).to_have_text(
        f"{rows[0]['value']} kt (last seen by {rows[0]['time']})"
    )

    line = airspeed.locator(".trace").first.bounding_box()
    page.mouse.move(line["x"] + line["width"] - 1, line["y"] + line["height"] / 2)
    expect(airspeed.locator(".reading")).to_contain_text(f"{rows[-1]['value']} kt")


def test_the_filter_hides_charts_and_rows_and_text_stays_text(flight, open_page):
    page = open_page(flight[0])
    expect(page.locator(".about").first).to_have_text(HOSTILE)
    page.get_by_label("Filter measurements").fill("oil ")
    names = ["OIL PRESSURE", "OIL TEMPERATURE"]
    expect(page.locator("figure:visible b")).to_have_text(names)
    expect(page.locator("tbody tr:visible a")).to_have_text(names)


def test_charts_show_without_script(flight, open_page):
    page = open_page(flight[0], java_script_enabled=False)
    expect(page.locator("nav")).to_be_hidden()
    expect(page.locator(".trace").first).to_be_visible()
    expect(page.locator(".trace").first).to_have_css("fill", "none")
