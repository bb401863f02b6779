"""C and C++ programs get what `tmatsc decode` writes."""

import csv
import math
from dataclasses import astuple

import pytest
from support import HERE, JET, MIXED_TMATS, manual_code, run

from test_clients import TMATSC, nanoseconds

STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
SYSTEM = ["-lm", "-lpthread", "-ldl", "-Wl,--strip-debug"]
BAD_ARGUMENT, BAD_DATA = 1, 2


@pytest.fixture(scope="module")
def link(packages, libraries, tmp_path_factory):
    def link_program(source, names, linking):
        compiler = ["cc", "-std=c99"] if source.suffix == ".c" else ["c++", "-std=c++11"]
        includes = [f"-I{package}/c/include" for package in packages]
        if linking == "static":
            inputs = [libraries / f"lib{name}_decoder_c.a" for name in names]
        else:
            inputs = [f"-L{libraries}", f"-Wl,-rpath,{libraries}"]
            inputs += [f"-l{name}_decoder_c" for name in names]
        program = tmp_path_factory.mktemp(linking) / source.stem
        run(*compiler, *STRICT, *includes, source, *inputs, *SYSTEM, "-o", program)
        return program

    return link_program


@pytest.fixture(scope="module", params=["static", "shared"])
def dump(link, request):
    return link(HERE / "dump.c", ["mixed"], request.param)


def lines(output, kind):
    rows = (line.split("\t") for line in output.stdout.split("\n"))
    return [row[1:] for row in rows if row[0] == kind]


def number_or_text(text):
    for parse in int, float.fromhex if "0x" in text else float:
        try:
            return parse(text)
        except ValueError:
            pass
    # CSV marks what a spreadsheet would run.
    return text.removeprefix("'")


def decoded(*arguments):
    done = run(TMATSC, "decode", *arguments)
    return list(csv.DictReader(done.stdout.splitlines())), done.stderr


def test_every_kind_of_link_gives_the_samples_of_the_command(dump, damaged):
    rows, said = decoded(damaged, "--year=2025", *MIXED_TMATS)
    output = run(dump, "recording", damaged, "--year=2025")
    found = [
        (epoch, int(time), link, name, raw, number_or_text(value), flags)
        for epoch, time, _, link, name, raw, value, flags in lines(output, "sample")
    ]
    expected = [
        ("unix", nanoseconds(time), link, name, raw, number_or_text(value), flags)
        for time, link, name, raw, value, flags in (row.values() for row in rows)
    ]
    assert found == expected
    names = {"Z", "SIDE", "TIP", "INPUTS", "TWO", "SERIAL", "ACROSS"}
    assert names <= {row["measurement"] for row in rows}
    assert {"slip", "invalid", "parity"} <= {
        flag for row in rows for flag in row["flags"].split("|")
    }
    assert {row[2] for row in lines(output, "sample") if row[4] == "TIP"} == {"4"}

    # Without a callback, warnings go to standard error.
    assert "warning: left out" in output.stderr and "there is damage" in output.stderr
    assert output.stderr.endswith(said[said.rindex("\n  link `PORTS/GPS`") :])
    assert lines(output, "damaged") == [["1"]]


def test_failures_have_the_message_of_the_command(dump, damaged):
    output = run(dump, "recording", damaged, "--strict", "-m", "X", status=BAD_DATA)
    assert "error: the data: the data is damaged" in output.stderr
    assert {row[0] for row in lines(output, "sample")} == {"year"}
    output = run(dump, "stream", damaged, status=BAD_ARGUMENT)
    assert "choose it with --link" in output.stderr


def test_a_count_that_no_double_holds_is_exact_and_flagged(dump, tmp_path):
    counts = {2**53: "", 2**53 + 1: "rounded", 2**63: "", 2**64 - 1: "rounded"}
    (tmp_path / "data").write_bytes(b"".join(b"\xeb\x90" + count.to_bytes(8) for count in counts))
    assert lines(run(dump, "stream", tmp_path / "data", "--link=WIDE"), "sample") == [
        ["none", "0", "-1", "WIDE", "TICKS", str(count), str(count), flags]
        for count, flags in counts.items()
    ]


def test_c_and_python_list_the_same_measurements(dump, damaged, site):
    import mixed_decoder

    def number(text):
        return None if math.isnan(float.fromhex(text)) else float.fromhex(text)

    def fields(name, link, is_derived, units, description, note, *texts):
        rate, delay, *limits = map(number, texts)
        pairs = zip(limits[::2], limits[1::2], strict=True)
        return name, link, is_derived == "1", units, description, note, rate, delay, *pairs

    listed = lines(run(dump, "recording", damaged, "-m", "X"), "measurement")
    assert [fields(*row) for row in listed] == list(map(astuple, mixed_decoder.measurements()))


@pytest.mark.parametrize("linking", ["static", "shared"])
def test_two_decoders_in_one_cpp_program_survive_misuse(link, linking, flight, damaged):
    run(link(HERE / "guards.cpp", ["jet", "mixed"], linking), flight, damaged)


def test_the_program_of_the_manual(link, flight, tmp_path):
    (tmp_path / "wind.c").write_text(manual_code("c"))
    with flight.open("rb") as data:
        printed = run(link(tmp_path / "wind.c", ["jet"], "shared"), stdin=data).stdout
    rows, _ = decoded(flight, "-m", "CROSSWIND")
    assert len(rows) > 50
    assert printed.splitlines() == [
        f"{nanoseconds(row['time'])} CROSSWIND {float(row['value']):.2f} kt" for row in rows
    ]


def test_the_package_still_has_its_program(libraries, flight):
    expected = run(TMATSC, "decode", flight, "--tmats", *JET).stdout
    assert run(libraries / "jet-decoder", flight).stdout == expected
