"""The options for viewers. The Rust tests have what each does in depth."""

import json
import pickle
import struct
from pathlib import Path

import pytest

import brepsmith

HOUSE = Path(__file__).parents[2] / "samples/house.ifc"


def document(path):
    data = path.read_bytes()
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])


@pytest.mark.parametrize(
    ("option", "mark"),
    [
        ("tree", "IfcBuildingStorey"),
        ("properties", "'properties'"),
        ("edges", "'mode': 1"),
        ("merge", "'Merged'"),
        ("compress", "EXT_meshopt_compression"),
        ("centre", "'offset'"),
    ],
)
def test_each_option_leaves_its_mark(tmp_path, option, mark):
    for is_on in (False, True):
        assert brepsmith.open(HOUSE).convert(tmp_path / "a.glb", **{option: is_on}).diagnostics == []
        assert (mark in str(document(tmp_path / "a.glb"))) == is_on


def test_the_report_has_the_offset_and_the_files(tmp_path):
    report = brepsmith.open(HOUSE).convert(tmp_path / "a.obj", centre=True, split="storey", map_conversion=True)
    assert (report.offset, report.files) == ((3, 1.25, 0), [tmp_path / "a-Ground_floor.obj"])
    assert "no IfcMapConversion" in report.diagnostics[0].message
    assert pickle.loads(pickle.dumps(report)) == report
    with pytest.raises(ValueError, match="by storey or by product"):
        brepsmith.open(HOUSE).convert(tmp_path / "a.obj", split="room")


def test_a_scene_takes_storeys_and_type_colours():
    model = brepsmith.open(HOUSE)
    assert len(model.scene(storeys="Ground floor").products) == 11
    with pytest.raises(ValueError, match="no storey"):
        model.scene(storeys=["Attic"])
    opening = model.scene(types="IfcOpeningElement", type_colours=True).products[0]
    assert opening.colors[0][3] < 128


def test_a_built_solid_is_written_with_edges_and_read_back(tmp_path):
    solid = brepsmith.Solid.cuboid((1, 1, 0), (3, 2, 3))
    assert brepsmith.write(tmp_path / "a.glb", solid, edges=True, compress=True, centre=True).offset == (2, 1.5, 0)
    assert [part.get("mode") for part in document(tmp_path / "a.glb")["meshes"][0]["primitives"]] == [None, 1]
    assert brepsmith.open(tmp_path / "a.glb").scene().products[0].volume == pytest.approx(6)
