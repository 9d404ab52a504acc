"""The errors that noidle raises on purpose."""


class NoidleError(ValueError):
    """Base class. The message is one plain sentence that names the cause."""


class InputError(NoidleError):
    """An instance, a schedule, a file or an option is not valid."""

    def __init__(self, message: str, job: int | None = None) -> None:
        super().__init__(message)
        self.job = job  # lets a file reader add the line of that job


class UnsupportedError(NoidleError):
    """A solver does not cover this instance, or the instance is too large for it."""


class WrongResultError(NoidleError):
    """A solver gave an answer that the checker rejects."""
