"""Runs a long call with options, callbacks, and an ear for Ctrl-C."""

import contextlib
import ctypes
import functools
import threading
from collections.abc import Callable
from typing import Any

from ._library import Handle, call, fetch

Log = Callable[[str], object]
Progress = Callable[[dict[str, float]], object]

_LogCallback = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_void_p)
_ProgressCallback = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p)
_PROGRESS = (
    *("iteration", "objective", "dual_objective", "primal_residual", "dual_residual", "gap", "seconds"),
    *("phase", "eta", "cg_iterations"),
)


def option_names() -> list[str]:
    return str(fetch(ctypes.c_char_p, "options_list")).split()


def make_options(settings: dict[str, Any]) -> Handle:
    options = Handle("options")
    for name, value in settings.items():
        call("options_set", options, name, "auto" if value is None else str(value).lower())
    return options


def run(work: Callable[[Handle | None], None], settings: dict[str, Any], is_brief: bool = False) -> None:
    """Calls `work` with these options, of which `verbose`, `log` and `progress` are Python's own.

    Brief work would take less time than starting a thread for it.
    """
    verbose, log, progress = (settings.pop(name, None) for name in ("verbose", "log", "progress"))
    log = log or (verbose and functools.partial(print, flush=True))
    if is_brief and not log and not progress:
        return work(make_options(settings) if settings else None)
    job = _Job(make_options(settings), log, progress)
    if threading.current_thread() is threading.main_thread():
        job.run_aside(work)
    else:
        job.guarded(work, job.options)
    if job.errors:
        raise job.errors.pop(0)


class _Job:
    """What the library refers to during one call. An exception in a callback stops the call, and is raised after it."""

    def __init__(self, options: Handle, log: Log | None, progress: Progress | None) -> None:
        self.options, self.flag, self.callbacks = options, ctypes.c_int32(0), []
        self.errors: list[BaseException] = []
        call("options_set_interrupt_flag", options, ctypes.byref(self.flag))
        if log:
            self.callbacks.append(_LogCallback(lambda line, _: self.guarded(log, line.decode(errors="replace"))))
            call("options_set_log_callback", options, self.callbacks[-1], None)
        if progress:
            self.callbacks.append(_ProgressCallback(lambda at, _: self.guarded(_tell, progress, at)))
            call("options_set_progress_callback", options, self.callbacks[-1], None)

    def guarded(self, function: Callable[..., object], *arguments: Any) -> bool:
        """True if it returns True, or fails."""
        try:
            return function(*arguments) is True
        except BaseException as error:
            self.errors.append(error)
            self.flag.value = 1
            return True

    def run_aside(self, work: Callable[[Handle], None]) -> None:
        """Python hears signals only on its main thread, and only between calls. So that thread waits while another
        works, and on any exception it raises the library's interrupt flag."""
        finished = threading.Event()

        def work_aside() -> None:
            self.guarded(work, self.options)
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
            self.flag.value = 1
            if worker.ident is not None:
                finished.wait()


def _tell(progress: Progress, address: int) -> bool:
    at = ctypes.c_void_p(address)
    return bool(progress({key: fetch(ctypes.c_double, "progress_get_number", at, key) for key in _PROGRESS}))
