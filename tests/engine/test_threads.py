"""The public calls give from eight threads what they give from one, from a cold start."""

import json
import subprocess
import sys

from folders import ROOT


def test_eight_threads_give_what_one_gives(tmp_path):
    """In processes of their own: the first use of everything is the one that can race."""
    script = ROOT / "tests" / "helpers" / "public_calls.py"
    alone, together = (
        json.loads(subprocess.check_output([sys.executable, script, str(count)], cwd=tmp_path))
        for count in (1, 8)
    )
    assert together == alone * 8
    warned = {name for name, (_, warnings) in alone[0].items() if warnings}
    assert warned == {"lookup", "calc", "circuit", "own series", "own data"}
