"""The errors that noidle raises on purpose."""


class NoidleError(ValueError):
    """Base class. The message is one plain sentence that names the cause."""


class InputError(NoidleError):
    """An instance, a schedule, a file or an option is not valid."""

    def __init__(self, message: str, job: int | None = None, key: str | None = None) -> None:
        super().__init__(message)
        # These let a file reader add the line.
        self.job = job
        self.key = key


class UnsupportedError(NoidleError):
    """A solver does not cover this instance, or the instance is too large for it."""


class WrongResultError(NoidleError):
    """A solver gave an answer that the checker rejects."""


class FileWarning(UserWarning):
    """A file was read, but part of it was not used, or something about it had to be assumed."""
