"""Generates two packages, and builds them among the workspace's own debug artifacts."""

import os
import shutil
import sys

import pytest
from support import JET, MIXED, RECORDED, run

from test_clients import ROOT, tmatsc

TARGET = ROOT / "target"
# What has to be built anew is quicker without debug information.
UNSHARED = ["tmatsc", "tmatsc-host", "tmatsc-runtime", "arrow-array", "pyo3"]
# Features that the workspace's other packages turn on. Without them, more would be built anew.
SAME_FEATURES = """
[dependencies.libm]
version = "0.2"
[dependencies.memchr]
version = "2"
[build-dependencies]
syn = { version = "2", features = ["extra-traits"] }
"""


def generate(folder, inputs):
    tmatsc(*inputs, "--emit", "crate", "--bindings", "c,python", "-o", folder)
    # With the workspace's versions and profile, most dependencies are built already.
    shutil.copy(ROOT / "Cargo.lock", folder)
    replace(folder / "Cargo.toml", '[profile.dev.package."*"]\ndebug = false\n', "")
    own = [f"{folder.name}-decoder{suffix}" for suffix in ["", "-c", "-python"]]
    with (folder / "Cargo.toml").open("a") as manifest:
        manifest.write(SAME_FEATURES + "[profile.dev.package]\n")
        for name in UNSHARED + own:
            manifest.write(f'{name} = {{ debug = false, strip = "debuginfo" }}\n')


def replace(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def build(*command, **options):
    environment = {
        "CARGO_TARGET_DIR": str(TARGET),
        "CARGO_INCREMENTAL": "0",
        # Lints the generated crates while it compiles them.
        "RUSTC_WORKSPACE_WRAPPER": "clippy-driver",
    }
    said = run(*command, env=os.environ | environment, **options).stderr
    assert "warning" not in said, said


@pytest.fixture(scope="session")
def packages():
    jet, mixed = TARGET / "bindings/jet", TARGET / "bindings/mixed"
    generate(jet, JET)
    generate(mixed, MIXED)
    # No input is known to cause a panic, so one is planted.
    planted = '{ assert!(links != ["WIDE"], "planted"); links }'
    replace(mixed / "src/lib.rs", "OUTLINE, record, links)", f"OUTLINE, record, {planted})")
    return jet, mixed


@pytest.fixture(scope="session")
def libraries(packages):
    """The folder with the C libraries and the packages' programs."""
    for package in packages:
        build("cargo", "build", "--quiet", cwd=package)
    return TARGET / "debug"


@pytest.fixture(scope="session")
def site(packages, tmp_path_factory):
    """A folder on the module path, in which the wheels are unpacked."""
    folder = tmp_path_factory.mktemp("site")
    for package in packages:
        maturin = [sys.executable, "-m", "maturin", "build", "--quiet", "-i", sys.executable]
        build(*maturin, "-m", package / "python/Cargo.toml", "-o", folder)
        [wheel] = folder.glob(f"{package.name}_decoder-*-cp310-abi3-*.whl")
        shutil.unpack_archive(wheel, folder, "zip")
    sys.path.append(str(folder))
    return folder


@pytest.fixture(scope="session")
def flight(tmp_path_factory):
    """The recording of the manual."""
    path = tmp_path_factory.mktemp("jet") / "flight.ch10"
    tmatsc("simulate", *JET, "-o", path, "--seconds", "5", "--start", "2025-03-01T10:00:00Z")
    return path


@pytest.fixture(scope="session")
def damaged(tmp_path_factory):
    """A recording for the mixed package, by day of the year."""
    path = tmp_path_factory.mktemp("mixed") / "damaged.ch10"
    damage = ["--dropouts", "0.3", "--bit-error-rate", "1e-3"]
    tmatsc("simulate", *RECORDED, "-o", path, "--seconds", "4", "--mode", "throughput", *damage)
    return path
