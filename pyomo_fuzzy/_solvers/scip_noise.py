"""Two kinds of line that SCIP writes to the terminal although its output is hidden, each stopped at its source.

Errors, such as "[solve.c:4216] ERROR: ...", go to one printer for the whole process, which SCIP lets us unset. They
still come back as exceptions. Its LP solver writes "Cannot set feasibility tolerance ... without GMP" to C++'s
`std::cerr`, which drops what it is given while it is marked as failed. No file descriptor is touched, so nothing that
Python or C code writes is lost. Where a library lacks these symbols, its lines are left alone.
"""

import ctypes
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

import pyscipopt

_GOOD, _FAILED = 0, 4  # states of a stream in libstdc++
_lock = threading.Lock()
_users = 0


@contextmanager
def hushed() -> Iterator[None]:
    """Blocks may overlap, in any threads. The last one to end undoes it."""
    _count(1)
    try:
        yield
    finally:
        _count(-1)


def _count(change: int) -> None:
    global _users
    with _lock:
        _users += change
        for switch in _switches():
            switch(_users > 0)


@cache
def _switches() -> list[Callable[[bool], None]]:
    found = []
    for make in (_error_printer, _error_stream):
        with suppress(OSError, AttributeError, ValueError):
            # Symbols are also sought in the libraries that this one is linked to.
            found.append(make(ctypes.PyDLL(pyscipopt.scip.__file__)))
    return found


def _error_printer(library: ctypes.CDLL) -> Callable[[bool], None]:
    set_printer, restore = library.SCIPmessageSetErrorPrinting, library.SCIPmessageSetErrorPrintingDefault
    return lambda silent: set_printer(None, None) if silent else restore()


def _error_stream(library: ctypes.CDLL) -> Callable[[bool], None]:
    set_state = library["_ZNSt9basic_iosIcSt11char_traitsIcEE5clearESt12_Ios_Iostate"]  # std::ios::clear
    set_state.argtypes, set_state.restype = (ctypes.c_void_p, ctypes.c_int), None
    # A program that uses std::cerr has its own copy, which takes the place of the library's.
    owner = ctypes.PyDLL(None) if hasattr(ctypes.PyDLL(None), "_ZSt4cerr") else library
    table = ctypes.c_void_p.in_dll(owner, "_ZSt4cerr")  # an object begins with the address of its virtual table
    # std::ios is a virtual base of the stream. The Itanium C++ ABI keeps its offset three words before that address.
    offset = ctypes.c_ssize_t.from_address(_known(table.value) - 3 * ctypes.sizeof(ctypes.c_void_p)).value
    stream = ctypes.addressof(table) + offset
    return lambda silent: set_state(stream, _FAILED if silent else _GOOD)


def _known(address: int | None) -> int:
    if not address:
        raise ValueError("std::cerr has not been constructed")
    return address


def _renew_lock() -> None:
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
