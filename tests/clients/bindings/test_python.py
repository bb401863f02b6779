"""The wheels give the tables that `tmatsc decode` writes."""

import importlib
import os
import sys
import warnings

import duckdb
import pyarrow
import pyarrow.ipc
import pytest
from support import HERE, JET, MIXED_TMATS, manual_code, run

from test_clients import tmatsc


@pytest.fixture(scope="module")
def jet(site):
    return importlib.import_module("jet_decoder")


@pytest.fixture(scope="module")
def mixed(site):
    return importlib.import_module("mixed_decoder")


def python(site, *arguments, **options):
    return run(sys.executable, *arguments, env=os.environ | {"PYTHONPATH": str(site)}, **options)


def assert_as_written(decoded, folder, *arguments):
    tmatsc("decode", *arguments, "--quiet", "-o", folder / "out.arrow")
    files = {path.stem.removeprefix("out."): path for path in folder.glob("out.*")}
    assert decoded.tables.keys() == files.keys()
    for name, table in decoded.tables.items():
        written = pyarrow.ipc.open_file(files[name]).read_all()
        assert pyarrow.table(table).equals(written, check_metadata=True), name
        assert len(table) == len(written)


def test_buses_and_derived_parameters_are_as_the_command_writes_them(jet, flight, tmp_path):
    with warnings.catch_warnings(action="error"):
        decoded = jet.decode(flight)
    assert_as_written(decoded, tmp_path, flight, "--tmats", *JET)
    assert (len(decoded.tables), decoded.is_damaged, decoded.warnings) == (7, False, ())
    assert "link `BOOM` on channel 2: 250 frames" in decoded.summary


def test_every_other_kind_of_link_is_too_and_damage_is_a_warning(mixed, damaged, tmp_path):
    with pytest.warns(mixed.DecodeWarning) as issued:
        decoded = mixed.decode(damaged.read_bytes())
    assert_as_written(decoded, tmp_path, damaged, *MIXED_TMATS)
    assert tuple(str(each.message) for each in issued) == decoded.warnings
    assert {each.filename for each in issued} == {__file__}
    assert decoded.is_damaged and decoded.warnings[-1].endswith(decoded.summary)

    with pytest.warns(match="damaged.ch10: there is damage"), pytest.raises(mixed.DecodeError):
        mixed.decode(damaged, strict=True, measurements="X")


def test_keywords_are_the_options_of_the_command(jet, flight, tmp_path):
    selection = {"measurements": ["alpha", "*ING"], "channels": [2, "3=AVIONICS"]}
    decoded = jet.decode(str(flight), start=1e-5, end="10:00:02", **selection)
    options = ["-m", "alpha", "-m", "*ING", "--channel=2", "--channel=3=AVIONICS"]
    assert_as_written(
        decoded, tmp_path, flight, "--tmats", *JET, "--from=0.00001", "--to=10:00:02", *options
    )
    assert len(decoded.tables["BOOM_50Hz"]) == 100
    others = {"year": 2025, "port": 1, "low_part_first": True, "filler_above": True}
    with pytest.raises(jet.DecodeError, match="--time-words is for a raw stream"):
        jet.decode(flight, time_words=True, **others)


def test_reversed_bytes_are_read_from_their_end_into_several_batches(mixed, tmp_path):
    counts = [count % 60_000 for count in range(200_000)]
    sent = b"".join(b"\xfe\x6b\x28\x40" + count.to_bytes(2) + bytes(4) for count in counts)
    mirrored = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
    decoded = mixed.decode(bytearray(sent[::-1].translate(mirrored)), measurements=["REWOUND"])
    [column] = [pyarrow.table(table)["REWOUND"] for table in decoded.tables.values()]
    assert column.num_chunks > 1 and column.to_pylist() == counts


def test_a_table_is_read_again_and_again_and_its_data_outlives_it(jet, flight):
    boom = jet.decode(flight, links="BOOM", measurements="ALPHA").tables["BOOM_50Hz"]
    assert repr(boom) == "<Table BOOM_50Hz, 250 rows>"
    [(highest,)] = duckdb.sql("select max(ALPHA) from boom").fetchall()
    boom.__arrow_c_stream__()
    reader = pyarrow.RecordBatchReader.from_stream(boom)
    del boom
    assert max(reader.read_all()["ALPHA"].to_pylist()) == highest


def test_faults_are_exceptions_that_name_their_cause(jet, flight):
    for source, options, kind, says in [
        (flight.with_name("absent"), {}, FileNotFoundError, "absent"),
        (7, {}, TypeError, "int"),
        (flight, {"measurements": "PACE"}, ValueError, "no measurement matches `PACE`"),
        (flight, {"start": "noon"}, ValueError, "write a time as"),
        (flight, {"start": 99}, jet.DecodeError, "no .* holds a selected sample"),
        (b"", {}, jet.DecodeError, "there is no data"),
    ]:
        with warnings.catch_warnings(action="ignore"), pytest.raises(kind, match=says):
            jet.decode(source, **options)


def test_measurements_are_listed_with_what_the_tmats_says(jet, mixed):
    listed = {each.name: each for each in jet.measurements() + mixed.measurements()}
    alpha, wind, fit = listed["ALPHA"], listed["CROSSWIND"], listed["FIT"]
    assert (alpha.link, alpha.units, alpha.description) == ("BOOM", "deg", "Angle of attack")
    assert (alpha.rate_hz, alpha.range, alpha.is_derived) == (50, (1, 7), False)
    assert (wind.link, wind.is_derived) == ("GPS", True)
    assert (fit.warning, fit.alert, fit.filter_delay_s) == ((None, 20), (-5, 30), 0.0025)
    assert listed["Z"].link == "OUTER/MIDDLE/INNER" and "voice" in listed["VOICE"].note


def test_other_threads_run_meanwhile_and_ctrl_c_stops_it(site, flight, tmp_path):
    # The limit only turns a deadlock into a failure.
    printed = python(site, HERE / "through_a_pipe.py", flight, tmp_path / "pipe", timeout=120)
    assert printed.stdout.split() == ["250", "interrupted"]


def test_the_script_of_the_manual_runs_and_agrees_with_the_stubs(site, flight, tmp_path):
    (tmp_path / "script.py").write_text(manual_code("python"))
    count, highest, units = python(site, tmp_path / "script.py", cwd=flight.parent).stdout.split()
    rows = tmatsc("decode", flight, "-m", "BOOM_AIRSPEED", "--to", "2.5").splitlines()[1:]
    assert (int(count), units) == (len(rows), "kt")
    assert float(highest) == max(float(row.split(b",")[4]) for row in rows)
    python(site, "-m", "mypy.stubtest", "jet_decoder", cwd=tmp_path)
