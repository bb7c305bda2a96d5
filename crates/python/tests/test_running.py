"""While it samples: progress, Ctrl-C, other threads, and other processes."""

import multiprocessing
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from pfgraph import PrecisionGraph

# Hours, if nothing stopped it.
ENDLESS = 1_000_000_000


def interrupted(words, sign):
    """Sends Ctrl-C once sampling has begun, and gives the exit code and both outputs."""
    with subprocess.Popen(
        [sys.executable, *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert any(sign in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            out, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    return process.returncode, out, errors


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_returns_to_the_program(tmp_path):
    code = f"""
import pfgraph
rows = pfgraph.simulate("ar2", 8, 300).data
model = pfgraph.PrecisionGraph(iterations={ENDLESS}, verbose=True, out={str(tmp_path / "fit")!r})
try:
    model.fit(rows)
except KeyboardInterrupt:
    print(hasattr(model, "edges_"), model.set_params(iterations=None, overwrite=True).fit(rows).converged_)
"""
    code, out, errors = interrupted(["-c", code], "Sampling")
    assert (code, out) == (0, "False True\n")
    assert "`resume=True`" in errors


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_stops_the_command(frame, tmp_path):
    frame.to_csv(tmp_path / "table.csv", index=False)
    words = ["fit", tmp_path / "table.csv", "--iterations", str(ENDLESS), "--out", tmp_path / "fit"]
    code, _, errors = interrupted(["-m", "pfgraph", *words], "Sampling")
    assert code == 130
    assert "--resume" in errors


def test_a_wait_for_the_library_does_not_hold_the_lock():
    # With so long a turn, the counter can run only while the main thread has let go of the lock.
    code = f"""
import sys, threading, time
from pfgraph import _native, _tables, simulate
arguments = dict(data=_tables.table(simulate("ar2", 8, 300).data), iterations={ENDLESS})
sys.setswitchinterval(1000)
turns = []
def count():
    while True:
        time.sleep(0.001)
        turns.append(1)
threading.Thread(target=count, daemon=True).start()
task, before = _native.Task("fit", arguments, "quiet"), len(turns)
for _ in range(10):
    task.poll()
print(len(turns) > before, task.cancel()["value"])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=120) == "True None\n"


def test_progress_is_shown_only_if_asked_for_or_watched(frame, capsys, monkeypatch):
    PrecisionGraph().fit(frame)
    assert capsys.readouterr() == ("", "")
    PrecisionGraph(verbose=True).fit(frame)
    assert "Sampling 4 chains." in capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    PrecisionGraph(iterations=30_000).fit(frame)
    shown = capsys.readouterr().err
    assert "] iteration " in shown
    assert shown.endswith(" \r")


def precision(frame):
    return PrecisionGraph(random_state=3).fit(frame).precision_


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_fork_of_a_process_that_has_fitted_can_fit(model, frame):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(pool.apply_async(precision, [frame]).get(120), model.precision_)
