"""The command as a process of its own: what it imports, and how it ends on Ctrl-C."""

import os
import signal
import subprocess
import sys

import pytest

# The key derivation stands in for a kernel: it runs for minutes in C, without the interpreter's lock.
ENDLESS = """
import hashlib, signal, sys, gaffke, gaffke.cli
signal.signal(signal.SIGINT, signal.default_int_handler)
def compute(*_, **__):
    print("working", flush=True)
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)
gaffke.mean_interval = compute
if sys.argv[2] == "-":
    import gaffke.cli.reading.source as source
    source.spool = compute
sys.exit(gaffke.cli.main())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("file", ["examples/ratings.csv", "-"], ids=["computing", "reading"])
def test_ctrl_c_ends_compiled_code_and_leaves_nothing_behind(file, tmp_path, pytestconfig):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS, "interval", file, "--column", "rating", "--bounds", "1", "5"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=pytestconfig.rootpath,
        env=os.environ | {"TMPDIR": str(tmp_path)},
    ) as process:
        try:
            assert process.stdout.readline() == b"working\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.2)
            process.send_signal(signal.SIGINT)
            assert (process.wait(20), process.stderr.read()) == (130, b"")
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == []


def test_reading_a_file_loads_no_library_that_it_does_not_need(request, tmp_path, save):
    files = request.path.parent / "files"
    (parquet := tmp_path / "data").write_bytes(save.parquet([["g", "x"], ["a", "1"], ["b", ""]]))
    lines = [
        [files / "subtotals.csv", "--by", "shop", "--summary-rows", "skip"],
        [files / "accounting_dollar_dash.csv", "--unit", "item"],
        [files / "eval_log.jsonl", "--column", "acc"],
        [files / "merged_group_cells.xlsx", "--by", "shop"],
        [parquet, "--by", "g"],
    ]
    script = (
        "import sys, gaffke, gaffke.cli; gaffke.mean_interval = lambda *_, **__: (0, 1)\n"
        f"for line in {[list(map(str, line)) for line in lines]}:\n"
        "    assert gaffke.cli.main(['interval', *line, '--bounds', '0', '100']) == 0\n"
        "print(*sys.modules)"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "openpyxl", "matplotlib", "rich", "numba", "scipy"} & set(out.split())
