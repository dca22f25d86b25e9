"""Runs a long call with options, a log, and an ear for Ctrl-C."""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ._library import Handle, call, fetch

_LogCallback = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_void_p)


@_LogCallback  # type: ignore[untyped-decorator]
def _print_line(line: bytes, _data: Any) -> None:
    print(line.decode(errors="replace"), flush=True)


def option_names() -> list[str]:
    return str(fetch(ctypes.c_char_p, "options_list")).split()


def run(work: Callable[[Handle], None], settings: dict[str, Any], verbose: bool) -> None:
    """Calls `work` with these options.

    Python hears signals only on its main thread, and only between calls. So that thread waits while another
    works, and on any exception it raises the library's interrupt flag.
    """
    options, flag = Handle("options"), ctypes.c_int32(0)
    for name, value in settings.items():
        call("options_set", options, name, str(value).lower())
    call("options_set_interrupt_flag", options, ctypes.byref(flag))
    if verbose:
        call("options_set_log_callback", options, _print_line, None)
    if threading.current_thread() is not threading.main_thread():
        return work(options)
    with ThreadPoolExecutor(1) as worker:
        try:
            # The worker holds the flag too, so that it outlives this frame.
            outcome = worker.submit(lambda _flag: work(options), flag)
            while not wait([outcome], timeout=0.1).done:
                pass
        finally:
            flag.value = 1
    return outcome.result()
