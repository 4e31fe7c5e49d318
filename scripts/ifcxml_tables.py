"""Writes the tables of attributes that the ifcXML reader uses, from the schemas that `ifcopenshell` carries.

    python scripts/ifcxml_tables.py            # writes io/src/ifcxml/tables/
    python scripts/ifcxml_tables.py --check    # fails if they are out of date

`io/src/ifcxml/schema.rs` reads them, and describes their form.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ifcopenshell import ifcopenshell_wrapper

FOLDER = Path(__file__).resolve().parent.parent / "io/src/ifcxml/tables"
SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3_ADD2"]
SIMPLE = {"real": "r", "integer": "i", "number": "n", "string": "s", "boolean": "b", "logical": "b", "binary": "x"}


def short(declaration: Any) -> str:
    return str(declaration.name()).removeprefix("Ifc")


def resolve(declaration: Any) -> tuple[str, list[Any]]:
    """What a named type holds in the end, and the aggregates around that, the outermost first."""
    if declaration.as_entity():
        return short(declaration), []
    if declaration.as_select_type():
        return "u", []
    if declaration.as_enumeration_type():
        return "e", []
    return unwrap(declaration.as_type_declaration().declared_type())


def unwrap(parameter: Any) -> tuple[str, list[Any]]:
    """The same for the type of an attribute or of an element."""
    if aggregate := parameter.as_aggregation_type():
        base, inner = unwrap(aggregate.type_of_element())
        return base, [aggregate, *inner]
    if named := parameter.as_named_type():
        return resolve(named.declared_type())
    return SIMPLE[parameter.as_simple_type().declared_type()], []


def spell(base: str, aggregates: list[Any]) -> str:
    match aggregates:
        case []:
            return base
        case [only]:
            return base + ("[~]" if only.bound1() == 0 else "[]")
        case [_, row]:
            return f"{base}[][{row.bound1() if row.bound1() == row.bound2() else ''}]"
    raise ValueError("the reader knows no aggregate of more than two levels")


def derived(entity: Any) -> list[str]:
    flags = zip(entity.all_attributes(), entity.derived(), strict=True)
    return [attribute.name() for attribute, is_derived in flags if is_derived]


def family(entity: Any) -> Iterator[str]:
    """The line of an entity, and then those of its subtypes."""
    parent = entity.supertype()
    words = [f"({short(entity)})" if entity.is_abstract() else short(entity), short(parent) if parent else "-"]
    for own in entity.attributes():
        words.append(f"{own.name()}:{spell(*unwrap(own.type_of_attribute()))}{'?' if own.optional() else ''}")
    words += [f"*{name}" for name in derived(entity) if not (parent and name in derived(parent))]
    inherited = {own.name() for own in parent.all_inverse_attributes()} if parent else set()
    for own in entity.all_inverse_attributes():
        if own.name() not in inherited:
            words.append(f"{own.name()}<{short(own.entity_reference())}.{own.attribute_reference().name()}")
    yield " ".join(words)
    for subtype in sorted(entity.subtypes(), key=short):
        yield from family(subtype)


def table(name: str) -> str:
    declarations = sorted(ifcopenshell_wrapper.schema_by_name(name).declarations(), key=short)
    types: dict[str, list[str]] = {}
    entities: list[str] = []
    for declaration in declarations:
        entity = declaration.as_entity()
        if not entity:
            types.setdefault(spell(*resolve(declaration)), []).append(short(declaration))
        elif not entity.supertype():
            entities += family(entity)
    lines = [f"# {name}, as scripts/ifcxml_tables.py writes it."]
    lines += [f"= {spelling} {' '.join(names)}" for spelling, names in sorted(types.items())]
    return "\n".join(lines + entities) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a table would change")
    is_check = parser.parse_args().check
    for name in SCHEMAS:
        path, text = FOLDER / f"{name.lower()}.txt", table(name)
        if not is_check:
            path.write_text(text, newline="\n")
        elif path.read_text() != text:
            sys.exit(f"{path} is out of date; run scripts/ifcxml_tables.py")


if __name__ == "__main__":
    main()
