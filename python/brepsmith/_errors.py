"""The exceptions. Each is also the built-in exception that Python code would expect in its place."""

from pathlib import Path


class Error(Exception):
    """The base of every exception that brepsmith defines. `path` is the file that it is about, or None."""

    path: Path | None = None


class FileError(Error, OSError):
    """The operating system refused to read or write a file."""


class MissingFileError(FileError, FileNotFoundError):
    """The file to open is not there."""


class FormatError(Error, ValueError):
    """A file, a report or a pickle is damaged, or is not of a format that brepsmith reads."""


class LimitError(Error):
    """A file or a curve is beyond a limit on size, which the message names."""


class UsageError(Error, ValueError):
    """An argument makes no sense: an array of the wrong shape, a NaN, an unknown name."""


class GeometryError(Error, ValueError):
    """The geometry does not allow the operation, as when an open shell is to be a solid."""


class InvalidKeyError(Error, LookupError):
    """An element belongs to another shell or no longer exists, or a model has no such item."""
