"""What checking, repairing and writing a file have to say. The fields are those of the JSON reports.

A field that a report of an earlier release does not have is None.
"""

import dataclasses
import json
import math
import typing
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from brepsmith import _native
from brepsmith._record import Record, nothing

_JSON_FORMAT = 1
_JSON_NAMES = {"type_name": "type"}


@dataclass(frozen=True, kw_only=True, repr=False)
class ProductInfo(Record):
    """Who a product is: its entity `id`, its GlobalId `guid`, its `type_name` and its `name`."""

    id: int
    guid: str
    type_name: str
    name: str | None

    def __str__(self) -> str:
        return f"{self.type_name} {self.guid}" + (f" {json.dumps(self.name, ensure_ascii=False)}" if self.name else "")


@dataclass(frozen=True, kw_only=True, repr=False)
class Diagnostic(Record):
    """A problem with a part of a file, which did not stop the rest.

    Attributes:
        severity: An error means that something is missing from the result.
        message: The place and the cause.
        entity: The id of the entity at fault.
        product: The product that it affects.
        unsupported: The entity's type, if the cause is that brepsmith does not mesh that type.
        guess: The kind of guess, such as `bridged-gap`, if it warns that the file was not read as it is written.
    """

    severity: Literal["warning", "error"]
    message: str
    entity: int | None
    product: ProductInfo | None
    unsupported: str | None
    guess: str | None = field(default_factory=nothing)

    def __str__(self) -> str:
        return f"{self.product}: {self.message}" if self.product else self.message


@dataclass(frozen=True, kw_only=True, repr=False)
class Size(Record):
    """How large a fault is.

    Attributes:
        kind: A gap between things that should meet, a depth by which faces cross, or an area that is wrong.
        value: In metres, or m² for an area.
    """

    kind: Literal["gap", "depth", "area"]
    value: float

    @property
    def length(self) -> float:
        """A length to compare sizes of any kind by. For an area it is the side of a square as large."""
        return math.sqrt(self.value) if self.kind == "area" else self.value


@dataclass(frozen=True, kw_only=True, repr=False)
class Position(Record):
    """Where a fault is `at` in the world, in the product with a `guid`."""

    guid: str
    at: tuple[float, float, float]


@dataclass(frozen=True, kw_only=True, repr=False)
class FindingReport(Record):
    """One fault, located in its file. To get the elements at fault, check the item's shell.

    Attributes:
        rule: The one of `RULES` that is broken.
        severity: That rule's severity.
        message: What is wrong, as a plain sentence.
        entities: The ids of the shells, and then of the faces, at fault.
        faces: In a face set or mesh, the indices of the faces at fault, from 1.
        at: A point at the fault, in metres and the item's own coordinates.
        size: How large it is. A fault in how a shape is recorded has no size.
        changes_shape: Whether it changes how a shape looks or what it measures.
        positions: Where it is in each product that has it in a known place.
        mendable: Whether a repair leaves its item with no finding of its rule; None if that was not tried.
    """

    rule: str
    severity: Literal["warning", "error"]
    message: str
    entities: list[int]
    faces: list[int] = field(default_factory=list)
    at: tuple[float, float, float]
    size: Size | None = field(default_factory=nothing)
    changes_shape: bool | None = field(default_factory=nothing)
    positions: list[Position] = field(default_factory=list)
    mendable: bool | None = field(default_factory=nothing)

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


def _any_error(problems: Iterable[FindingReport | Diagnostic]) -> bool:
    return any(problem.severity == "error" for problem in problems)


@dataclass(frozen=True, kw_only=True, repr=False)
class ShellReport(Record):
    """A shell as it is written. The counts are those of `Topology`.

    Attributes:
        id: Its entity id; for a face set or mesh, that of the item.
        closed: Whether it has no boundary edge.
        manifold: Whether it has no non-manifold edge or vertex.
        area: In m².
        volume: In m³ and signed; None unless each edge is used once each way.
    """

    id: int
    faces: int
    loops: int
    edges: int
    vertices: int
    components: int
    boundary_edges: int
    non_manifold_edges: int
    misoriented_edges: int
    closed: bool
    manifold: bool
    boundary_loops: int | None
    genus: int | None
    area: float
    volume: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class ItemReport(Record):
    """One item, with the `products` that use it, its `shells`, and its `findings`, worst rule first."""

    id: int
    type_name: str
    products: list[ProductInfo]
    shells: list[ShellReport]
    findings: list[FindingReport]

    @property
    def has_errors(self) -> bool:
        """Whether any finding is an error."""
        return _any_error(self.findings)


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckReport(Record):
    """What is wrong with a file.

    Attributes:
        file: Its path, as it was given.
        items: Every item that is made of faces, and each polyline that has a finding, in the order of ids.
        diagnostics: Problems with the file as a whole.
    """

    file: str
    items: list[ItemReport]
    diagnostics: list[Diagnostic]

    @property
    def findings(self) -> list[tuple[ItemReport, FindingReport]]:
        """Each finding with its item."""
        return [(item, finding) for item in self.items for finding in item.findings]

    @property
    def has_errors(self) -> bool:
        """Whether any finding or diagnostic is an error."""
        return any(item.has_errors for item in self.items) or _any_error(self.diagnostics)

    def to_json(self) -> str:
        """The line that `brepsmith check --json` prints."""
        return _native.normalize_check_report(_dump(self))

    @staticmethod
    def from_json(text: str) -> "CheckReport":
        """Reads what `to_json` or the command of this or any earlier release wrote."""
        report: CheckReport = _loader(CheckReport)(json.loads(_native.normalize_check_report(text)))
        return report


@dataclass(frozen=True, kw_only=True, repr=False)
class ItemRepair(Record):
    """What a repair did to one item.

    Attributes:
        type_name: Its type before the repair.
        changed: Whether it was changed.
        actions: How much each of `ALL_REPAIR_STEPS` changed, for those that changed something.
        marked_open: Whether a part of it was a sheet, and no longer claims to be closed.
        added: The ids of the further items that were split from it.
        absorbed: The ids of the items that were sewn to it, and are gone.
        removed: Whether it had no area or length, and is gone.
        moved: The furthest that surface which was kept now lies from where it was, in metres.
        area_added: The area of the surface that is new, in m².
        area_removed: The area of the surface that is gone, in m².
        before: Its findings before the repair.
        remaining: The findings that it and the further items still have.
    """

    id: int
    type_name: str
    products: list[ProductInfo]
    changed: bool
    actions: dict[str, int]
    marked_open: bool
    added: list[int]
    absorbed: list[int]
    removed: bool = False
    moved: float | None = field(default_factory=nothing)
    area_added: float | None = field(default_factory=nothing)
    area_removed: float | None = field(default_factory=nothing)
    before: list[FindingReport]
    remaining: list[FindingReport]

    @property
    def has_errors(self) -> bool:
        """Whether an error is left."""
        return _any_error(self.remaining)


@dataclass(frozen=True, kw_only=True, repr=False)
class RepairReport(Record):
    """What a repair did to a file, and what it could not do.

    Attributes:
        file: Its path, as it was given.
        items: The items that had an error or were changed, in the order of ids.
        diagnostics: Problems with the file as a whole, and why a mended item could not be written back.
        written: The items with an error in the file that `Model.repair_to` wrote; None from IFC to IFC.
    """

    file: str
    items: list[ItemRepair]
    diagnostics: list[Diagnostic]
    written: CheckReport | None = field(default_factory=nothing)

    @property
    def has_errors(self) -> bool:
        """Whether an error is left: in the `written` file, if there is one."""
        is_faulty = self.written.has_errors if self.written else any(item.has_errors for item in self.items)
        return is_faulty or _any_error(self.diagnostics)

    def to_json(self) -> str:
        """The line that `brepsmith repair --json` prints."""
        return _native.normalize_repair_report(_dump(self))

    @staticmethod
    def from_json(text: str) -> "RepairReport":
        """Reads what `to_json` or the command of this or any earlier release wrote."""
        report: RepairReport = _loader(RepairReport)(json.loads(_native.normalize_repair_report(text)))
        return report


@dataclass(frozen=True, kw_only=True, repr=False)
class WriteReport(Record):
    """What was written.

    Attributes:
        products: How many products the file holds.
        triangles: How many triangles they have, counting each instance; 0 for IFC.
        diagnostics: Everything that could not be written as it was given.
        offset: What to add to the file's coordinates, with Z up, to get the model's own; None unless it was shifted.
        files: The files that a model was split into; otherwise none.
    """

    products: int
    triangles: int
    diagnostics: list[Diagnostic]
    offset: tuple[float, float, float] | None = field(default_factory=nothing)
    files: list[Path] = field(default_factory=list)

    @property
    def has_errors(self) -> bool:
        """Whether something is missing from the file."""
        return _any_error(self.diagnostics)


def load_list(class_name: str, text: str) -> list[Any]:
    """The objects of a JSON array. The compiled part hands over reports this way."""
    return list(map(_loader(globals()[class_name]), json.loads(text)))


def _loader(kind: Any) -> Callable[[Any], Any]:
    """The function that makes a value of an annotated type from its JSON form."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if dataclasses.is_dataclass(kind) and isinstance(kind, type):
        fields = [(f.name, _JSON_NAMES.get(f.name, f.name), _loader(f.type)) for f in dataclasses.fields(kind)]
        return lambda data: kind(**{name: load(data[key]) for name, key, load in fields if key in data})
    if origin is list:
        load_each = _loader(arguments[0])
        return lambda data: list(map(load_each, data))
    if origin is tuple:
        return tuple
    if origin is dict:
        return lambda actions: {action["step"]: action["count"] for action in actions}
    if type(None) in arguments:
        load_present = _loader(arguments[0])
        return lambda data: None if data is None else load_present(data)
    return lambda data: data


def _dump(report: CheckReport | RepairReport) -> str:
    def plain(record: Record) -> dict[str, Any]:
        data = {_JSON_NAMES.get(name, name): value for name, value in vars(record).items()}
        if isinstance(record, ItemRepair):
            data["actions"] = [{"step": step, "count": count} for step, count in record.actions.items()]
        return data

    return json.dumps({"format": _JSON_FORMAT, **plain(report)}, default=plain)
