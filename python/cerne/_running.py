"""Runs a long call with options, a log, and an ear for Ctrl-C."""

import contextlib
import ctypes
import threading
from collections.abc import Callable
from typing import Any

from ._library import Handle, call, fetch

_LogCallback = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_void_p)


@_LogCallback  # type: ignore[untyped-decorator]
def _print_line(line: bytes, _data: Any) -> None:
    print(line.decode(errors="replace"), flush=True)


def option_names() -> list[str]:
    return str(fetch(ctypes.c_char_p, "options_list")).split()


def make_options(settings: dict[str, Any]) -> Handle:
    options = Handle("options")
    for name, value in settings.items():
        call("options_set", options, name, str(value).lower())
    return options


def run(work: Callable[[Handle | None], None], settings: dict[str, Any], verbose: bool, is_brief: bool) -> None:
    """Calls `work` with these options.

    Python hears signals only on its main thread, and only between calls. So that thread waits while another
    works, and on any exception it raises the library's interrupt flag. Brief work would take less time than
    starting that thread.
    """
    if is_brief and not verbose:
        return work(make_options(settings) if settings else None)
    options, flag = make_options(settings), ctypes.c_int32(0)
    call("options_set_interrupt_flag", options, ctypes.byref(flag))
    if verbose:
        call("options_set_log_callback", options, _print_line, None)
    if threading.current_thread() is not threading.main_thread():
        return work(options)
    errors: list[BaseException] = []
    finished = threading.Event()

    def work_aside() -> None:
        try:
            work(options)
        except BaseException as error:
            errors.append(error)
        finally:
            # Using the flag here keeps it alive for as long as the library reads it.
            flag.value = 1
            finished.set()

    worker = threading.Thread(target=work_aside)
    try:
        # While the interpreter exits, no thread can start.
        with contextlib.suppress(RuntimeError):
            worker.start()
        if worker.ident is None:
            work_aside()
        while not finished.wait(0.1):
            pass
    finally:
        flag.value = 1
        if worker.ident is not None:
            finished.wait()
    if errors:
        raise errors.pop()
