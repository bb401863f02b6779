"""The Dask example, on a local cluster."""

import os
import sys

import duckdb
import pyarrow.parquet
from support import JET, run

from test_clients import ROOT, tmatsc

EXAMPLE = ROOT / "examples/dask-cluster/data_set.py"
# Every process of the cluster runs this first.
LOOPBACK_ONLY = """
import os, sys

def audit(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        if isinstance(arguments[1], tuple) and arguments[1][0] != "127.0.0.1":
            print("not loopback:", event, arguments[1], file=sys.stderr, flush=True)
            os._exit(3)

sys.addaudithook(audit)
"""


def test_workers_write_the_data_set_of_the_command_and_go_on_past_a_failure(site, tmp_path):
    recordings = [tmp_path / f"flight-{seed}.ch10" for seed in range(6)]
    for seed, path in enumerate(recordings):
        errors = "--bit-error-rate=" + ("2e-3" if seed == 4 else "0")
        tmatsc("simulate", *JET, "-o", path, "--seconds=2", f"--seed={seed}", errors)
    (tmp_path / "empty.ch10").touch()
    (tmp_path / "sitecustomize.py").write_text(LOOPBACK_ONLY)
    found, expected = tmp_path / "found", tmp_path / "expected"
    stale = found / "BOOM_50Hz/recording=flight-0/part-1.parquet"
    stale.parent.mkdir(parents=True)
    stale.touch()

    environment = os.environ | {"PYTHONPATH": f"{site}{os.pathsep}{tmp_path}"}
    arguments = ["--workers=2", found, tmp_path / "empty.ch10", *recordings]
    done = run(sys.executable, EXAMPLE, *arguments, status=1, env=environment, timeout=300)
    assert "not loopback" not in done.stderr
    assert "empty.ch10: there is no data" in done.stderr
    assert f"warning: {recordings[4]}: there is damage" in done.stderr

    tmatsc("decode", *recordings, "--tmats", *JET, "-q", "-o", expected, "--format=parquet")
    files = {path.relative_to(expected) for path in expected.glob("*/*/*")}
    assert {path.relative_to(found) for path in found.glob("*/*/*")} == files
    for file in files:
        one, other = (pyarrow.parquet.ParquetFile(at / file).read() for at in (found, expected))
        assert one.equals(other), file
    query = f"select count(distinct recording) from '{found}/BOOM_50Hz/*/*.parquet'"
    assert duckdb.sql(query).fetchall() == [(6,)]
