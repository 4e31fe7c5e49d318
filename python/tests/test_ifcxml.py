"""ifcXML in, and IFC that another program accepts out."""

import pickle
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.validate
import pytest

import brepsmith

SHED = Path(__file__).parents[2] / "samples" / "shed.ifcxml"


def test_a_finding_keeps_its_line_and_id_through_a_pickle():
    model = brepsmith.Model.from_bytes("download", SHED.read_bytes())
    assert model.is_ifc
    [item] = pickle.loads(pickle.dumps(model.check())).items
    assert item.id == 4
    assert 'line 89, id "i4"' in item.findings[0].message


def test_the_saved_model_is_valid_and_has_its_properties_and_relations(tmp_path):
    model = brepsmith.open(SHED)
    model.repair()
    model.save(tmp_path / "shed.ifc")
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(tmp_path / "shed.ifc"), log)
    assert log.statements == []
    saved = ifcopenshell.open(tmp_path / "shed.ifc")
    [wall] = saved.by_type("IfcWall")
    assert ifcopenshell.util.element.get_pset(wall, "Pset_WallCommon", "IsExternal") is True
    assert ifcopenshell.util.element.get_container(wall).Name == "Shed"
    assert len(wall.HasOpenings) == 1
    assert [product.volume for product in model.scene().products] == pytest.approx([1.25, 4])


def test_it_is_not_written_as_xml(tmp_path):
    with pytest.raises(ValueError, match="does not write"):
        brepsmith.open(SHED).save(tmp_path / "shed.ifcxml")
    assert not list(tmp_path.iterdir())
