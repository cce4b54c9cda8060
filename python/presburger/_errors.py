"""What a call can raise."""


class Error(Exception):
    """The base of this package's exceptions. `message` is the cause, without the place."""

    message: str

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


class InputError(Error, ValueError):
    """The input is malformed, is not linear integer arithmetic, or does not suit the call.

    For an error in a text, `line` and `column` count from 1, and `text` is the offending part.
    """

    line: int | None = None
    column: int | None = None
    text: str | None = None


class TimeLimitError(Error, TimeoutError):
    """The limit on time or on work was reached."""


class MemoryLimitError(Error, MemoryError):
    """The limit on memory was reached, or a pure answer would be astronomically large."""


class InternalError(Error, RuntimeError):
    """An invariant failed, or verification refuted an answer. Please report it, with the input."""
