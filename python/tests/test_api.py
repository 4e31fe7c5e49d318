"""The public API only grows. `python python/tests/test_api.py` adds what is new to api.txt, and removes nothing."""

import dataclasses
import inspect
from pathlib import Path

import brepsmith

LISTING = Path(__file__).with_name("api.txt")
BUILT_BY_USERS = {"HtmlReport", "Plane", "Polygon", "Profile", "Resolution", "Shell", "Solid"}


def call_lines(name, function):
    """Each option has a line of its own, so that a new one changes no old line."""
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    is_option = {p.name: p.kind is p.KEYWORD_ONLY and p.default is not p.empty for p in parameters}
    yield f"{name}({', '.join(str(p) for p in parameters if not is_option[p.name])})"
    yield from (f"{name}(*, {p})" for p in parameters if is_option[p.name])


def members(cls):
    return {name: getattr(cls, name) for name in vars(cls) if not name.startswith("_")}


def class_lines(name, cls):
    yield from (f"{name} is a {base.__name__}" for base in cls.__mro__[1:] if base.__name__ != "Record")
    if name in BUILT_BY_USERS:
        yield from call_lines(name, cls)
    if dataclasses.is_dataclass(cls):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(cls))
    for member, value in members(cls).items():
        yield from call_lines(f"{name}.{member}", value) if callable(value) else [f"{name}.{member}"]


def api_lines():
    for name in brepsmith.__all__:
        value = getattr(brepsmith, name)
        if isinstance(value, type):
            yield from class_lines(name, value)
        elif callable(value):
            yield from call_lines(name, value)
        else:
            yield from (f"{name} has {each}" for each in value) if isinstance(value, tuple) else [name]


def promised():
    return set(LISTING.read_text().splitlines())


def test_nothing_is_removed_or_changed():
    assert promised() - set(api_lines()) == set()


def test_everything_is_listed():
    assert set(api_lines()) - promised() == set(), __doc__


def test_options_are_keyword_only():
    assert [line for line in api_lines() if "=" in line and "(*, " not in line] == []


def test_everything_has_a_docstring():
    public = {name: getattr(brepsmith, name) for name in brepsmith.__all__ if callable(getattr(brepsmith, name))}
    for name, cls in list(public.items()):
        if isinstance(cls, type) and not issubclass(cls, Exception):
            public |= {f"{name}.{member}": value for member, value in members(cls).items()}
    assert [name for name, value in public.items() if not value.__doc__] == []


if __name__ == "__main__":
    LISTING.write_text("".join(f"{line}\n" for line in sorted(promised() | set(api_lines()))))
