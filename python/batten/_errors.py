"""How things go wrong: a status for one curve, an exception for a whole call."""

import enum
import errno
import os
import sys
import warnings
from types import FrameType


class Status(enum.IntEnum):
    """The outcome for one curve or surface. The numbers are those in files."""

    ok = 0
    too_few_points = 1
    not_finite = 2
    tolerance_unreachable = 3
    unstable = 4
    invalid_curve = 5
    no_solution = 6


class Error(ValueError):
    """The data or a file cannot be used. The message names the place and the cause."""


class OptionError(Error):
    """An option is out of range, or contradicts another."""


class BattenWarning(UserWarning):
    """Something was skipped or changed, and the call went on."""


class FailureWarning(BattenWarning):
    """Some curves or surfaces failed. They keep their places in the result, with a status."""


_SYSTEM_CAUSES = {os.strerror(code): code for code in errno.errorcode} | {
    "its folder does not exist": errno.ENOENT,
    "it is a folder": errno.EISDIR,
}


def exception_for(message: str, of_option: bool) -> Exception:
    """The exception for an error of the engine. One that the file system caused is the usual OSError."""
    code = _SYSTEM_CAUSES.get(message.rpartition(": ")[2])
    if code is not None:
        return OSError(code, message)
    return OptionError(message) if of_option else Error(message)


def warn(message: str, category: type[Warning] = BattenWarning) -> None:
    """Warns at the line that called into the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
