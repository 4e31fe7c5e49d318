//! Gives the changed faces of a draft their form: as large as they can be, planar, and with no
//! corner twice.
//!
//! - **Needs:** a draft.
//! - **Fails:** by leaving faces as they are, where merging would warp them or pinch their border.
//! - **Cost:** that of triangulating the faces that change, and a glance at the rest.

use crate::collections::{DisjointSets, Set, cancel_opposites, group_by_key};
use crate::draft::{Side, Tag, sides_of};
use crate::edit::Patch;
use crate::geometry::polygon::vector_area;
use crate::geometry::unit;
use crate::merge::{add_planar_pieces, dissolve_straight_vertices};
use crate::tolerance::Tolerance;
use crate::triangulate::slivers::replace_slivers;
use crate::triangulate::{Triangulator, delaunay};
use crate::{Face, FaceKey, Point, Shell};

/// Makes one face of neighbours that have one source and one plane, and removes the corners left on
/// straight edges.
pub(super) fn merge(draft: &mut Shell, tolerance: Tolerance) {
    let groups = coplanar_groups(draft, tolerance);
    if !groups.is_empty() {
        let mut patch = Patch::on(draft);
        for (faces, border) in groups {
            patch.replace(faces[0], |soup| soup.add_region(border, Tag::of(faces[0])));
            faces[1..]
                .iter()
                .for_each(|&face| patch.replace(face, |_| {}));
        }
        patch.apply(draft);
    }
    dissolve_straight_vertices(draft, tolerance.straightness(), |face| {
        Tag::of(face).is_changed()
    });
}

/// The faces of each group, and its border.
fn coplanar_groups(draft: &Shell, tolerance: Tolerance) -> Vec<(Vec<Face<'_>>, Vec<Side>)> {
    let (mut sets, mut members, mut tried) = (
        DisjointSets::new(draft.faces.slots()),
        Vec::new(),
        Set::default(),
    );
    for half in draft
        .faces()
        .filter(|face| Tag::of(*face).is_changed())
        .flat_map(Face::half_edges)
    {
        let Some(pair) = half.twin().map(|twin| [half.face(), twin.face()]) else {
            continue;
        };
        if Tag::of(pair[0]).has_source_of(Tag::of(pair[1]))
            && tried.insert(pair.map(Face::key))
            && is_planar(&pair, tolerance.straightness())
        {
            sets.join(pair[0].slot() as usize, pair[1].slot() as usize);
            members.extend(pair);
        }
    }
    members.sort_by_key(|face| face.slot());
    members.dedup();
    let mut merged = Vec::new();
    for group in group_by_key(
        members
            .into_iter()
            .map(|face| (sets.root(face.slot() as usize), face)),
    ) {
        let (border, mut passed) = (
            cancel_opposites(group.iter().flat_map(|face| sides_of(*face))),
            Set::default(),
        );
        if border.iter().all(|side| passed.insert(side.0))
            && is_planar(&group, tolerance.flatness() / 2.0)
        {
            merged.push((group, border));
        }
    }
    merged
}

/// Whether faces all face one way, and are within `reach` of one plane.
fn is_planar(faces: &[Face], reach: f64) -> bool {
    let areas = faces
        .iter()
        .map(|face| vector_area(face.outer_loop().points()));
    let Some(normal) = unit(areas.clone().sum()) else {
        return false;
    };
    let anchor = faces[0].outer_loop().first().origin().point();
    areas.into_iter().all(|area| area.dot(&normal) > 0.0)
        && faces
            .iter()
            .flat_map(|face| face.points())
            .all(|point| (point - anchor).dot(&normal).abs() <= reach)
}

/// Splits faces into planar pieces whose loops neither touch nor cross; `None` if each of them
/// stays one.
pub(super) fn split(draft: &Shell, faces: &Set<FaceKey>, tolerance: Tolerance) -> Option<Patch> {
    if faces
        .iter()
        .all(|&key| Face { shell: draft, key }.half_edges().nth(3).is_none())
    {
        return None;
    }
    let mut patch = Patch::on(draft);
    for face in draft.faces().filter(|face| faces.contains(&face.key())) {
        let source = Tag::of(face).changed().0;
        patch.replace(face, |soup| {
            add_planar_pieces(soup, &triangles(face), tolerance.flatness(), source)
        });
    }
    patch.changes_face_count().then_some(patch)
}

/// Splits every face into triangles, wider than `least` where they can be. Returns whether there
/// was any to split.
pub(super) fn triangulate(draft: &mut Shell, least: f64) -> bool {
    if draft.half_edges.len() == 3 * draft.faces.len() {
        return false;
    }
    let polygons: Vec<FaceKey> = draft
        .faces()
        .filter(|face| face.half_edges().nth(3).is_some())
        .map(Face::key)
        .collect();
    polygons
        .into_iter()
        .for_each(|key| draft.faces[key].source = Tag(draft.faces[key].source).changed().0);
    if let Some(patch) = replace_slivers(draft, least) {
        patch.apply(draft);
    }
    let (mut patch, mut done) = (Patch::on(draft), Triangulator::default());
    for face in draft
        .faces()
        .filter(|face| face.half_edges().nth(3).is_some())
    {
        done.run(face);
        let triangles = done.slot_triangles();
        patch.replace(face, |soup| {
            triangles.for_each(|own| _ = soup.add_face(own, face.source()))
        });
    }
    patch.apply(draft);
    true
}

/// Over vertex slots. Of all ways to triangulate a face, Delaunay's has the fewest slivers.
fn triangles(face: Face) -> Vec<[u32; 3]> {
    let (slots, points): (Vec<u32>, Vec<Point>) = face
        .vertices()
        .map(|vertex| (vertex.slot(), vertex.point()))
        .unzip();
    let sizes = face.loops().map(|ring| ring.half_edges().count());
    let ends: Vec<usize> = sizes
        .scan(0, |end, size| {
            Some(size + std::mem::replace(end, *end + size))
        })
        .collect();
    let triangles = delaunay::triangulate(&points, &slots, &ends, |_| false);
    triangles
        .into_iter()
        .map(|triangle| triangle.map(|corner| slots[corner as usize]))
        .collect()
}

/// Rounds each coordinate to `f32`. In a draft only new corners move, and their faces have changed
/// already.
pub(crate) fn round_to_single(shell: &mut Shell) {
    shell
        .vertices
        .values_mut()
        .for_each(|vertex| vertex.point = { vertex.point }.map(|x| f64::from(x as f32)));
    shell.weld_equal_points();
}
