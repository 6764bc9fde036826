"""Importing this unpacks the wheel and puts it first on the path."""

import atexit
import glob
import os
import shutil
import sys
import tempfile
import zipfile

WHEEL = os.path.abspath(glob.glob("python/*.whl")[0])
FOLDER = tempfile.mkdtemp(dir=os.environ.get("TEST_TMPDIR"))
COMMAND = os.path.join(FOLDER, "stratopt/_command/stratopt")

atexit.register(shutil.rmtree, FOLDER)
with zipfile.ZipFile(WHEEL) as wheel:
    wheel.extractall(FOLDER)
os.chmod(COMMAND, 0o755)
sys.path.insert(0, FOLDER)
