"""What makes `peco run` start and end sooner must change none of its files."""

import os
import signal
import time

import pytest
from support import files_in, peco, python

from ns3_peco import Scenario, run
from ns3_peco.cli import side_process, side_work
from ns3_peco.native import headers
from ns3_peco.native.installation import find_installation
from ns3_peco.optimize import solvers

SCENARIO = {"nodes": 12, "field": "12x6", "periods": 2}
OPTIONS = [part for name, value in SCENARIO.items() for part in (f"--{name}", value)]


@pytest.fixture(autouse=True)
def as_in_a_new_shell(monkeypatch):
    """This process's cppyy has left its own header in the environment."""
    monkeypatch.delenv(headers.PCH_VARIABLE, raising=False)


def test_the_command_writes_the_files_that_the_library_does(tmp_path):
    """Its one subregion has too many sensors to skip SCIP."""
    assert SCENARIO["nodes"] > solvers.EASY_SENSORS
    assert peco("run", *OPTIONS, "--out", tmp_path / "command").returncode == 0
    run(Scenario(**SCENARIO)).save(tmp_path / "library")
    assert files_in(tmp_path / "command") == files_in(tmp_path / "library")


def test_our_own_process_has_the_headers_already_and_passes_them_to_no_child():
    code = """
import os
from ns3_peco.sim import native
native.preamble = lambda found: ""
native.load_quickly()
print(native.ns3().peco.simulation.CountNodes(), os.environ.get("CLING_STANDARD_PCH"))
"""
    done = python(code)
    assert done.stdout == "0 None\n", done.stderr


def test_headers_that_do_not_compile_are_tried_once_and_again_when_they_change(
    tmp_path, monkeypatch
):
    module, header = tmp_path / "libpeco.so", tmp_path / "peco-python.h"
    module.touch()
    header.write_text("#error")
    found = find_installation()._replace(libraries=[module], our_headers=tmp_path)
    monkeypatch.setattr(headers, "find_installation", lambda: found)
    assert headers.precompiled() is None
    (failed,) = tmp_path.glob("*.pch")
    made_ns = failed.stat().st_mtime_ns
    assert headers.precompiled() is None and failed.stat().st_mtime_ns == made_ns
    header.write_text("int mended();")
    assert list(tmp_path.glob("*.pch")) != [headers.precompiled()] == list(tmp_path.glob("*.pch"))


def test_the_figure_is_drawn_even_if_the_second_process_dies(tmp_path, monkeypatch):
    monkeypatch.setattr(side_process, "_serve", lambda *ends: os._exit(1))
    with side_work.result_writer() as write:
        write(run(Scenario(**SCENARIO)), tmp_path, False)
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_a_side_process_answers_until_it_dies_and_then_this_one_does():
    with side_process.side_process("json") as side:
        other = side.call(os.getpid)
        assert side.call(os.getpid) == other != os.getpid()
        os.kill(other, signal.SIGKILL)
        assert [side.call(os.getpid), side.call(os.getpid)] == 2 * [os.getpid()]


def test_an_error_in_a_side_process_is_raised_here_and_printed_nowhere(capfd):
    with side_process.side_process("json") as side, pytest.raises(ValueError, match="'many'"):
        side.call(int, "many")
    assert capfd.readouterr() == ("", "")


def test_an_answer_that_was_not_waited_for_goes_to_no_later_call(request):
    usual = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGUSR1, usual))
    with side_process.side_process("json") as side:
        with pytest.raises(KeyboardInterrupt):
            side.call(interrupt_and_answer, os.getpid())
        assert side.call(abs, -1) == 1


def interrupt_and_answer(process):
    time.sleep(0.2)  # Until that process waits
    os.kill(process, signal.SIGUSR1)
    time.sleep(0.2)
    return "late"


def test_a_busy_side_process_ends_when_its_parent_is_killed():
    code = """
import os, signal, time
from ns3_peco.cli.side_process import side_process
def outstay():
    os.kill(os.getppid(), signal.SIGKILL)
    time.sleep(5)
    print("still here", flush=True)
    os._exit(0)
with side_process("json") as side:
    side.call(outstay)
"""
    done = python(code)  # It reads until both processes have ended
    assert (done.returncode, done.stdout) == (-signal.SIGKILL, "")


def libraries_loaded_by(*options):
    code = f"""
import sys
from ns3_peco.cli.main import app
app({["run", "--periods", "1", "--link", "ideal", *options]}, standalone_mode=False)
print([name for name in ("cvxpy", "scipy.spatial", "scipy.sparse") if name in sys.modules])
"""
    done = python(code)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()[-1]


def test_the_papers_run_waits_for_neither_cvxpy_nor_scipy():
    assert libraries_loaded_by("--preset", "published") == "[]"


@pytest.mark.parametrize(("command", "is_described"), [("run", False), ("check", True)])
def test_only_a_run_goes_without_descriptions_and_it_still_collects(command, is_described):
    code = f"""
import atexit, gc, sys
from ns3_peco.cli.main import main
def report():
    from ns3_peco import Scenario
    print(bool(Scenario.model_fields["nodes"].description), gc.isenabled())
atexit.register(report)
sys.argv = ["peco", "{command}", "--nodes", "-1"]
main()
"""
    assert python(code).stdout == f"{is_described} True\n"


def test_solving_that_is_timed_stays_in_the_runs_own_process():
    scenario = Scenario(**SCENARIO, compute_time="measured")
    with side_work.solving_aside(scenario):
        assert solvers._call(os.getpid) == os.getpid()
    with side_work.solving_aside(Scenario(**SCENARIO)):
        assert solvers._call(os.getpid) != os.getpid()
    assert solvers._call(os.getpid) == os.getpid()


def test_what_a_protocols_file_leaves_to_the_exit_is_done(tmp_path):
    (tmp_path / "keeper.py").write_text("""
import json
from ns3_peco import Protocol
diary = open("diary.txt", "w")
class Farewell:
    def __del__(self):
        diary.write(json.dumps("bye"))
farewell = Farewell()
class Keeper(Protocol):
    def start_period(self):
        diary.write(".")
""")
    done = peco("run", *OPTIONS, "--protocol", "keeper.py", cwd=tmp_path)
    assert "Traceback" not in done.stderr
    assert (tmp_path / "diary.txt").read_text() == 24 * "." + '"bye"'
