"""Fixtures built in code: the arrays of a cube, and small IFC files."""

import itertools

import numpy as np

from brepsmith import Profile, Shell, Solid

CORNERS = np.array(list(itertools.product([0.0, 1.0], repeat=3)))
QUADS = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])
TRIANGLES = QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
GUID = "0000000000000000000002"
ITEM = 20
KINDS = ["IfcFacetedBrep", "IfcShellBasedSurfaceModel", "IfcPolygonalFaceSet", "IfcTriangulatedFaceSet"]


def cube():
    return Shell.from_arrays(CORNERS, QUADS)


def cup():
    """The cube without its top."""
    return Shell.from_arrays(CORNERS, QUADS[:5])


def frame():
    """A 4 by 4 by 1 slab with a 2 by 2 hole through it."""
    return Solid.extrude(Profile.rectangle(4, 4).with_hole(Profile.rectangle(2, 2)), (0, 0, 1))


def hollow():
    """A cube of side 3 with a cavity of side 1."""
    [solid] = Solid.cuboid((0, 0, 0), (3, 3, 3)).difference(Solid.cuboid((1, 1, 1), (2, 2, 2)))
    return solid


def listed(values, prefix=""):
    return "(" + ",".join(f"{prefix}{value}" for value in values) + ")"


def ifc(faces=QUADS, kind="IfcFacetedBrep"):
    """A red 1 m cube, or some of its faces, as a wall at x = 10 m in a file in millimetres. Its item is #20."""
    faces, points = np.asarray(faces), [listed(f"{value:.0f}." for value in corner * 1000) for corner in CORNERS]
    records = {}
    if kind.endswith("FaceSet"):
        form = "Tessellation"
        records[21] = f"IFCCARTESIANPOINTLIST3D({listed(points)})"
        if kind == "IfcTriangulatedFaceSet":
            triangles = faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3) + 1
            records[ITEM] = f"IFCTRIANGULATEDFACESET(#21,$,.T.,{listed(map(listed, triangles))},$)"
        else:
            records |= {300 + n: f"IFCINDEXEDPOLYGONALFACE({listed(face + 1)})" for n, face in enumerate(faces)}
            records[ITEM] = f"IFCPOLYGONALFACESET(#21,.T.,{listed(range(300, 300 + len(faces)), '#')},$)"
    else:
        form = "Brep" if kind == "IfcFacetedBrep" else "SurfaceModel"
        records |= {30 + n: f"IFCCARTESIANPOINT({point})" for n, point in enumerate(points)}
        for n, face in enumerate(faces):
            records[100 + n] = f"IFCPOLYLOOP({listed(face + 30, '#')})"
            records[200 + n] = f"IFCFACEOUTERBOUND(#{100 + n},.T.)"
            records[300 + n] = f"IFCFACE((#{200 + n}))"
        records[21] = f"IFCCLOSEDSHELL({listed(range(300, 300 + len(faces)), '#')})"
        records[ITEM] = "IFCFACETEDBREP(#21)" if form == "Brep" else "IFCSHELLBASEDSURFACEMODEL((#21))"
    body = "".join(f"#{number}={record};\n" for number, record in sorted(records.items()))
    return f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');
FILE_NAME('block.ifc','2020-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCPROJECT('0000000000000000000001',$,'Project',$,$,$,$,(#2),#3);
#2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,0.01,#5,$);
#3=IFCUNITASSIGNMENT((#4));
#4=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#5=IFCAXIS2PLACEMENT3D(#6,$,$);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCWALL('{GUID}',$,'Block',$,$,#8,#11,$,$);
#8=IFCLOCALPLACEMENT($,#9);
#9=IFCAXIS2PLACEMENT3D(#10,$,$);
#10=IFCCARTESIANPOINT((10000.,0.,0.));
#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
#12=IFCSHAPEREPRESENTATION(#2,'Body','{form}',(#20));
#13=IFCSTYLEDITEM(#20,(#14),$);
#14=IFCSURFACESTYLE('Red',.BOTH.,(#15));
#15=IFCSURFACESTYLESHADING(#16,0.);
#16=IFCCOLOURRGB($,1.,0.,0.);
{body}ENDSEC;
END-ISO-10303-21;
"""
