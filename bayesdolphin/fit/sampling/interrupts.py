"""Ctrl-C while libraries load and compile."""

import contextlib
import signal
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def never_missing_ctrl_c() -> Iterator[None]:
    """Python drops an interrupt that lands in a finaliser or a callback, and Numba runs many.

    So each is noted, and raised again at the end if it was lost on the way.
    """
    heard = threading.Event()

    def interrupt(*_: object) -> None:
        heard.set()
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    numbers = [
        each
        for each in (signal.SIGINT, signal.SIGTERM)
        if is_main and signal.getsignal(each) is signal.default_int_handler
    ]
    try:
        for each in numbers:
            signal.signal(each, interrupt)
        yield
    finally:
        for each in numbers:
            signal.signal(each, signal.default_int_handler)
        if heard.is_set():
            raise KeyboardInterrupt
