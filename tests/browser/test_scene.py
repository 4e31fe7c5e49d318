"""What `convert` writes, as three.js loads and draws it."""

import subprocess

import pytest
from report_page import ROOT
from scene_page import Viewer, launch

HOUSE = (ROOT / "samples/house.ifc").read_text()
FLAGS = "--tree --properties --edges --compress --type-colours --map-conversion --centre".split()
DOWN, NORTH = [0, -1, 0], [0, 0, -1]

MAP_AND_PROPERTY = """
#901=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#1);
#902=IFCMAPCONVERSION(#9,#901,400000.,5000000.,0.,1.,0.,1.);
#903=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
#904=IFCPROPERTYSET('0000000000000000000001',$,'Pset_WallCommon',$,(#903));
#905=IFCRELDEFINESBYPROPERTIES('0000000000000000000002',$,$,$,(#53),#904);
"""

# An upright square that faces south, with red and green below, and blue and black above.
PICTURE = """
#901=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(1.,0.,1.),(0.,0.,1.)));
#902=IFCTRIANGULATEDFACESET(#901,$,$,((1,2,3),(1,3,4)),$);
#903=IFCPIXELTEXTURE(.F.,.F.,$,$,$,2,2,3,("0FF0000","000FF00","00000FF","0000000"));
#904=IFCTEXTUREVERTEXLIST(((0.,0.),(1.,0.),(1.,1.),(0.,1.)));
#905=IFCINDEXEDTRIANGLETEXTUREMAP((#903),#902,#904,$);
#906=IFCSHAPEREPRESENTATION(#10,'Body','Tessellation',(#902));
#907=IFCPRODUCTDEFINITIONSHAPE($,$,(#906));
#908=IFCCOVERING('0000000000000000000001',$,'Picture',$,$,#12,#907,$,$);
"""


@pytest.fixture(scope="module")
def browser_with_webgl(playwright):
    browser = launch(playwright)
    yield browser
    browser.close()


@pytest.fixture
def view(browser_with_webgl, tmp_path):
    """Opens the sample house with some more records. Any complaint of brepsmith or three.js fails the test."""
    viewers = []

    def open_viewer(records, *flags):
        (tmp_path / "a.ifc").write_text(HOUSE.replace("DATA;", "DATA;" + records))
        command = [ROOT / "target/debug/brepsmith", "convert", "a.ifc", "a.glb", *flags]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr == ""
        viewers.append(Viewer(browser_with_webgl, tmp_path / "a.glb"))
        return viewers[-1]

    yield open_viewer
    assert [complaint for viewer in viewers for complaint in viewer.complaints] == []


@pytest.mark.parametrize("merge", [[], ["--merge"]])
def test_a_ray_finds_a_wall_with_its_property_and_its_storey(view, merge):
    viewer = view(MAP_AND_PROPERTY, *FLAGS, *merge)
    wall, storey, *rest = viewer.evaluate(f"pick([0, 2.4, 20], {NORTH})")
    assert (wall["name"], wall["properties"]) == ("South wall", {"Pset_WallCommon": {"IsExternal": True}})
    assert (storey["name"], storey["GlobalId"]) == ("Ground floor", "3TXWc480XIc8ZjsifyRryV")
    assert [above["type"] for above in rest] == ["IfcBuilding", "IfcSite", "IfcProject"]
    assert viewer.evaluate(f"pick([1, 20, 0.5], {DOWN})")[0]["name"] == "Roof"
    assert viewer.evaluate("gltf.asset.extras") == {"crs": "EPSG:25832", "offset": [400003, 5000001.25, 0]}


def test_every_flag_leaves_the_house_as_it_looks_in_few_draw_calls(view):
    plain, small = view("", "--edges", "--centre"), view(MAP_AND_PROPERTY, *FLAGS, "--merge")
    assert sum(small.evaluate("box"), []) == pytest.approx(sum(plain.evaluate("box"), []), abs=0.00025)
    a, b = (viewer.picture((1, 0.4, 1.5)).tobytes() for viewer in (plain, small))
    assert sum(abs(one - other) > 8 for one, other in zip(a, b, strict=True)) < len(a) / 200
    assert (plain.evaluate("draw([1, 1, 1], 1)"), small.evaluate("draw([1, 1, 1], 1)")) == (24, 6)


def test_edges_show_as_dark_lines(view):
    def dark_pixels(*flags):
        return sum(view("", "--type", "IfcWall", *flags).picture((1, 1, 1)).convert("L").histogram()[:60])

    assert dark_pixels() == 0 and dark_pixels("--edges") > 500


@pytest.mark.parametrize("flags", [[], ["--merge", "--compress"]])
def test_a_texture_stands_the_right_way_up(view, flags):
    picture = view(PICTURE, "--type", "IfcCovering", *flags).picture((0, 0, 1))
    corners = [picture.getpixel((200 + x, 150 - y)) for y in (-80, 80) for x in (-80, 80)]
    lit = [tuple(channel > 128 for channel in corner) for corner in corners]
    assert lit == [(True, False, False), (False, True, False), (False, False, True), (False, False, False)]
