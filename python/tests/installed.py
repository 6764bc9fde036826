"""Importing this unpacks the wheel and puts it first on the path."""

import atexit
import glob
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import zipfile

WHEEL = os.path.abspath(glob.glob("python/*.whl")[0])
FOLDER = tempfile.mkdtemp(dir=os.environ.get("TEST_TMPDIR"))
COMMAND = os.path.join(FOLDER, "stratopt/_command/stratopt")


def restart_if_sanitized() -> None:
    """The address sanitizer's runtime must load before the interpreter."""
    module = os.path.join(FOLDER, "stratopt/_core.so")
    needs = subprocess.check_output(["ldd", module], text=True)
    if "libasan" not in needs or "libasan" in os.getenv("LD_PRELOAD", ""):
        return
    # With libstdc++ after it, so that it sees exceptions.
    os.environ["LD_PRELOAD"] = " ".join(
        word for name in ("/libasan", "/libstdc++")
        for word in needs.split() if name in word)
    # The interpreter does not free its own memory at exit.
    os.environ["ASAN_OPTIONS"] = "detect_leaks=0"
    shutil.rmtree(FOLDER)
    os.execv(sys.executable, sys.orig_argv)


# A job that a shell puts in the background ignores Ctrl-C, and the tests of it
# would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)
atexit.register(shutil.rmtree, FOLDER)
with zipfile.ZipFile(WHEEL) as wheel:
    wheel.extractall(FOLDER)
restart_if_sanitized()
os.chmod(COMMAND, 0o755)
sys.path.insert(0, FOLDER)
