"""Options of reading, and the guesses that it takes."""

import brepsmith

SQUARE = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\ng low\nf 1 2 3\ng high\nf 1 3 4\n"


def test_groups_are_objects_on_request():
    def names(**options):
        model = brepsmith.Model.from_bytes("square.obj", SQUARE, **options)
        return [item.products[0].name for item in model.check().items]

    assert names() == ["square"]
    assert names(groups=True) == ["low", "high"]


def test_a_guess_has_its_kind():
    text = b"ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;ENDSEC;END-ISO-10303-21;"
    [warning] = brepsmith.Model.from_bytes("empty.ifc", text).diagnostics
    assert (warning.severity, warning.guess) == ("warning", "no-unit")
