"""The `brepsmith` command that the package installs."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig

import pytest

import brepsmith

COMMANDS = {
    "script": [shutil.which("brepsmith", path=sysconfig.get_path("scripts"))],
    "module": [sys.executable, "-m", "brepsmith"],
}
pytestmark = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)


def run(command, *words):
    return subprocess.run([*command, *words], capture_output=True, text=True)


def test_exit_codes_and_version(command, sound, holed):
    assert [run(command, "check", path).returncode for path in (sound, holed, sound.parent / "gone")] == [0, 1, 2]
    assert run(command, "--version").stdout == f"brepsmith {brepsmith.__version__}\n"


def test_reports_are_those_of_the_package(command, holed):
    model = brepsmith.open(holed)
    assert run(command, "check", "--json", holed).stdout == model.check().to_json() + "\n"
    assert run(command, "repair", "--json", "--dry-run", holed).stdout == model.repair().to_json() + "\n"


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_ctrl_c_stops_it_in_the_middle_of_its_work(command, tmp_path):
    os.mkfifo(pipe := tmp_path / "endless.ifc")
    # A test run in the background ignores the signal, and its children would too.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen([*command, "check", pipe], stderr=subprocess.PIPE)
    signal.signal(signal.SIGINT, inherited)
    # Opening returns once the command is reading.
    with process, pipe.open("w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == -signal.SIGINT and process.stderr.read() == b""
