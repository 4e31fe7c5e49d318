"""STEP in and out."""

import math
import pickle

import pytest

import brepsmith

BALL = """ISO-10303-21;HEADER;FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;
#1=CARTESIAN_POINT('',(0.,0.,0.));#2=AXIS2_PLACEMENT_3D('',#1,$,$);#3=SPHERICAL_SURFACE('',#2,2.);
#4=CARTESIAN_POINT('',(0.,0.,2.));#5=VERTEX_POINT('',#4);#6=VERTEX_LOOP('',#5);#7=FACE_BOUND('',#6,.T.);
#8=ADVANCED_FACE('',(#7),#3,.T.);#9=CLOSED_SHELL('',(#8));#10=MANIFOLD_SOLID_BREP('Ball',#9);
ENDSEC;END-ISO-10303-21;"""


def test_solids_that_touch_come_back_apart_with_their_faces(tmp_path):
    blocks = [brepsmith.Solid.cuboid((x, 0, 0), (x + 1, 1, 2)) for x in (0, 1)]
    brepsmith.write(tmp_path / "blocks.step", blocks)
    model = brepsmith.open(tmp_path / "blocks.step")
    assert model.is_step and not model.is_ifc
    assert [len(item.shells[0].faces) for item in model.items] == [6, 6]
    assert not model.check().has_errors
    assert model.scene().products[0].volume == pytest.approx(4)


def test_only_a_chord_that_is_given_holds_for_a_small_part(tmp_path):
    (tmp_path / "ball.stp").write_text(BALL)
    model = brepsmith.open(tmp_path / "ball.stp")

    def share(resolution):
        resolution = pickle.loads(pickle.dumps(resolution))
        return model.scene(resolution=resolution).products[0].volume / (4 / 3 * math.pi * 0.002**3)

    assert share(brepsmith.Resolution(angle=1)) > 0.99
    assert share(brepsmith.Resolution(angle=1, chord=0.005)) < 0.9
