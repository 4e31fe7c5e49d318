"""What the plain results share: a pickle with a version, and a repr that stays short."""

import dataclasses
from typing import Any, ClassVar

import numpy as np

from brepsmith._errors import FormatError

PICKLE_VERSION = 1
_MOST_NUMBERS_SHOWN = 9
_MOST_OBJECTS_SHOWN = 3


def require_readable(version: int) -> None:
    """Refuses a pickle from a later release."""
    if version > PICKLE_VERSION:
        raise FormatError(f"the pickle has version {version}, which needs a newer brepsmith")


def nothing() -> None:
    """The `default_factory` of a field that may be None. A plain default would be listed as a member of the class."""


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        return str(value.tolist()) if value.size <= _MOST_NUMBERS_SHOWN else f"<array {value.shape}>"
    if isinstance(value, list) and value:
        shown = _MOST_NUMBERS_SHOWN if isinstance(value[0], int) else _MOST_OBJECTS_SHOWN
        rest = f", and {len(value) - shown} more" if len(value) > shown else ""
        return f"[{', '.join(map(_brief, value[:shown]))}{rest}]"
    return repr(value)


class Record:
    """The base of frozen dataclasses. A field that is added later needs a default, so that old pickles load."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        return PICKLE_VERSION, vars(self)

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        require_readable(state[0])
        known = {name: value for name, value in state[1].items() if name in self.__dataclass_fields__}
        vars(self).update(vars(type(self)(**known)))

    def __repr__(self) -> str:
        fields = (f"{field.name}={_brief(getattr(self, field.name))}" for field in dataclasses.fields(self))
        return f"{type(self).__name__}({', '.join(fields)})"
