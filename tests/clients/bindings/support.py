"""The missions that bindings are made for, and a way to run tools on them."""

import re
import subprocess
from pathlib import Path

from test_clients import ROOT

HERE = Path(__file__).parent
# The package of the manual, and one with every other kind of link.
JET = [ROOT / "examples/buses.tmt"]
RECORDED = [
    ROOT / f"tests/missions/{name}.tmt" for name in ["serial", "conversions", "embedded", "words"]
]
MIXED = [*RECORDED, HERE / "odd.tmt"]
MIXED_TMATS = [f"--tmats={path}" for path in MIXED]


def run(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def manual_code(language):
    text = (ROOT / "docs/bindings.md").read_text(encoding="utf-8")
    [code] = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    return code
