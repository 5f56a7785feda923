"""The `bayesdolphin` command: arguments, progress and messages."""

import atexit
import gc
import os
import signal
import sys

from bayesdolphin.basics.console_noise import is_debugging, silence_libraries
from bayesdolphin.basics.errors import InputError, explained
from bayesdolphin.cli import terminal
from bayesdolphin.cli.arguments import BAD_INPUT
from bayesdolphin.cli.commands import app


def main() -> None:
    silence_libraries()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # The arrays are small and workers share the cores, so BLAS threads would only contend.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    os.environ["MPLBACKEND"] = "agg"
    # Importing and compiling make millions of objects and little garbage.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    try:
        app(prog_name="bayesdolphin")
    except Exception as error:
        if is_debugging():
            raise
        terminal.faults(explained(error))
        sys.exit(BAD_INPUT if isinstance(error, InputError | MemoryError | OSError) else 1)
