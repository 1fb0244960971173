"""Where the notes, the warnings and the progress of a call go."""

import inspect
import logging
import os
import sys
import time
import warnings

#: In seconds: a call that ends sooner shows no progress.
PATIENCE = 0.5
#: In seconds. A notebook stores each redrawing.
REFRESH = 0.2
#: In characters.
BAR_LENGTH = 40

LOGGER = logging.getLogger("weylamp")
if LOGGER.level == logging.NOTSET:
    LOGGER.setLevel(logging.INFO)


class WeylampWarning(UserWarning):
    """Something that may make a result wrong."""


class Listener:
    """Hears one call, or several in turn. As a context it clears its progress bar at the end."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._next_drawing = self._start + PATIENCE
        self._drawn = ""

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def note(self, text: str) -> None:
        self._clear()
        if LOGGER.hasHandlers():
            LOGGER.info("%s", text)
        elif LOGGER.isEnabledFor(logging.INFO):
            _write(f"note: {text}\n")

    def warning(self, text: str) -> None:
        self._clear()
        warnings.warn(text, WeylampWarning, stacklevel=_level_of_user())

    def progress(self, stage: str, done: float) -> None:
        now = time.monotonic()
        if now < self._next_drawing or not (LOGGER.isEnabledFor(logging.INFO) and _is_watched()):
            return
        self._next_drawing = now + REFRESH
        # An estimate may lie above one, or be no number.
        share = min(done, 1.0) if done > 0 else 0.0
        bar = ("#" * int(share * BAR_LENGTH)).ljust(BAR_LENGTH, "-")
        self._drawn = f"{stage:12} {bar} {100 * share:3.0f} %  {now - self._start:.0f}s"
        _write(f"\r{self._drawn}")

    def _clear(self) -> None:
        if self._drawn:
            _write(f"\r{' ' * len(self._drawn)}\r")
            self._drawn = ""


def _write(text: str) -> None:
    if sys.stderr is not None:
        print(text, end="", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook, and no log file."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


def _level_of_user() -> int:
    """The `stacklevel`, for the caller of this, of the nearest line outside the package."""
    package = os.path.dirname(__file__)
    frame, level = inspect.currentframe(), 0
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    return level
