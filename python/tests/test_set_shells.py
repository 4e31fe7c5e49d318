"""Putting an edited shell back into its item."""

import pytest
from peers import mesh_of, valid_ifc
from pytest import approx
from shapes import CORNERS, GUID, ITEM, KINDS, QUADS, cube, frame, hollow, ifc

import brepsmith
from brepsmith import Model, Shell, Solid


def edited(path, text, edit):
    """Saves the file with the shells that `edit` makes of the item's first, and opens it again."""
    model = Model.from_bytes("block.ifc", text.encode())
    item = model.item(ITEM)
    item.set_shells(edit(item.shells[0]))
    model.save(path)
    return brepsmith.open(path)


def closed(shell):
    shell.add_face(shell.boundary_loops[0].vertices[::-1])
    return [shell]


def taller(shell):
    for vertex in shell.vertices:
        shell.move_vertex(vertex, vertex.point * [1, 1, 2.5])
    return [shell]


EDITS = {
    "closed": (QUADS[:5], closed, 1),
    "taller": (QUADS, taller, 2.5),
    "cut": (QUADS, lambda shell: Solid(shell).difference(Solid.cuboid((0.5, 0.5, 0.5), (2, 2, 2))), 0.875),
    "replaced": (QUADS, lambda _: frame(), 12),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("faces", "edit", "volume"), EDITS.values(), ids=EDITS)
def test_an_edit_reaches_the_file(tmp_path, kind, faces, edit, volume):
    model = edited(tmp_path / "out.ifc", ifc(faces, kind), edit)
    [item], [wall] = model.items, model.scene().products
    assert (item.id, item.type_name, item.check()) == (ITEM, kind, [])
    assert wall.volume == approx(volume) and (wall.colors == [255, 0, 0, 255]).all()
    file = valid_ifc(model.path)
    assert mesh_of(file.by_guid(GUID)).volume == approx(volume)
    assert [entity for entity in file if entity.id() > ITEM and not file.get_total_inverses(entity)] == []


@pytest.mark.parametrize("kind", KINDS)
def test_shells_that_were_not_edited_change_no_byte(tmp_path, kind):
    assert edited(tmp_path / "out.ifc", ifc(kind=kind), lambda shell: [shell]).path.read_text() == ifc(kind=kind)


def test_only_the_shell_record_changes_when_a_face_is_added(tmp_path):
    text = ifc(QUADS[:5])
    lost = set(text.splitlines()) - set(edited(tmp_path / "out.ifc", text, closed).path.read_text().splitlines())
    assert [line.split("(")[0] for line in lost] == ["#21=IFCCLOSEDSHELL"]


def test_a_brep_gains_and_loses_a_void(tmp_path):
    model = edited(tmp_path / "out.ifc", ifc(), lambda _: hollow())
    assert [shell.signed_volume for shell in model.item(ITEM).shells] == approx([27, -1])
    assert valid_ifc(model.path).by_id(ITEM).is_a() == "IfcFacetedBrepWithVoids" and not model.check().has_errors
    model = edited(tmp_path / "out.ifc", model.path.read_text(), lambda outer: outer)
    assert [item.type_name for item in model.items] == ["IfcFacetedBrep"]
    assert len(valid_ifc(model.path).by_type("IfcFace")) == 6


def test_a_shell_that_two_items_share_changes_for_one_only(tmp_path):
    text = ifc().replace("#21=", "#19=IFCFACETEDBREP(#21);\n#21=")
    model = edited(tmp_path / "out.ifc", text, taller)
    assert {item.id: item.shells[0].signed_volume for item in model.items} == approx({19: 1, ITEM: 2.5})


def test_an_object_of_a_mesh_file_keeps_its_unit(tmp_path):
    brepsmith.write(tmp_path / "cube.obj", cube())
    model = brepsmith.open(tmp_path / "cube.obj", unit="mm")
    model.items[0].set_shells(taller(model.items[0].shells[0]))
    model.save(tmp_path / "cube.obj")
    assert brepsmith.open(tmp_path / "cube.obj").items[0].shells[0].signed_volume == approx(2.5)


def test_editing_a_copy_or_setting_nothing_leaves_the_model(sound):
    item = brepsmith.open(sound).item(ITEM)
    taller(item.shells[0])
    for nothing in [[], [Shell()]]:
        with pytest.raises(brepsmith.UsageError, match="at least one shell"):
            item.set_shells(nothing)
    assert item.shells[0].signed_volume == approx(1)


@pytest.mark.parametrize("kind", KINDS)
def test_a_face_of_two_corners_is_refused_because_ifc_cannot_hold_it(kind):
    item = Model.from_bytes("block.ifc", ifc(kind=kind).encode()).item(ITEM)
    with pytest.raises(brepsmith.UsageError, match="three corners"):
        item.set_shells(Shell.from_arrays(CORNERS, [*QUADS, [0, 7]]))
