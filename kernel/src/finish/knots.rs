//! Cuts out the small knots that snapping cannot undo, and spans each hole anew.
//!
//! Where a surface folds over itself within a few tolerances, each join makes the next fault. The
//! faces there go together with some rings of their neighbours, as in Attene's MeshFix (2010), but
//! only if what replaces them stays near to them.
//!
//! - **Needs:** a draft with its suspects marked.
//! - **Fails:** by leaving a knot that is large, or is on a sharp edge between large faces.
//! - **Cost:** a glance at each face, and that of spanning each rim.

use crate::collections::{Set, cancel_opposites, simple_cycles};
use crate::draft::{Tag, sides_of};
use crate::edit::Patch;
use crate::topology::components::Components;
use crate::triangulate::least_area::span;
use crate::{Face, FaceKey, Shell, SpatialIndex};

/// A region with more faces than this is no knot.
const LARGEST: usize = 2000;

/// `None` if no knot can be replaced by triangles within `leeway` of it.
pub(super) fn cut_out(draft: &Shell, rings: usize, leeway: f64) -> Option<Patch> {
    let mut chosen: Set<FaceKey> = draft
        .faces()
        .filter(|face| Tag::of(*face).is_suspect())
        .map(Face::key)
        .collect();
    for _ in 0..rings {
        let mut seen = Set::default();
        let corners = chosen
            .iter()
            .flat_map(|&key| Face { shell: draft, key }.vertices());
        let corners: Vec<_> = corners.filter(|vertex| seen.insert(vertex.key())).collect();
        chosen.extend(
            corners
                .into_iter()
                .flat_map(|vertex| vertex.faces())
                .map(Face::key),
        );
    }
    let regions = Components::through(draft, |edge| {
        edge.faces().all(|face| chosen.contains(&face.key()))
    });
    let (mut patch, mut is_changed) = (Patch::on(draft), false);
    for faces in regions
        .faces(draft)
        .into_iter()
        .filter(|own| chosen.contains(&own[0].key()) && own.len() <= LARGEST)
    {
        let stays = |half: &crate::HalfEdge| {
            half.edge()
                .is_some_and(|edge| edge.faces().any(|face| !chosen.contains(&face.key())))
        };
        let around = faces
            .iter()
            .flat_map(|face| face.vertices())
            .flat_map(|vertex| vertex.half_edges());
        let taken = around
            .filter(stays)
            .map(|half| (half.origin().slot(), half.target().slot()))
            .collect();
        let mut triangles = Vec::new();
        for rim in simple_cycles(&cancel_opposites(
            faces.iter().flat_map(|face| sides_of(*face)),
        )) {
            span(&rim, &patch.soup.points, &taken, &mut triangles);
        }
        let old = SpatialIndex::of_faces(faces.iter().map(|face| (0, *face)));
        let source = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| patch.soup.points[corner as usize]);
            let hit = old
                .closest_point(a + ((b - a) + (c - a)) / 3.0)
                .filter(|hit| hit.distance() <= leeway)?;
            Some(
                Tag::of(Face {
                    shell: draft,
                    key: hit.face(),
                })
                .changed()
                .0,
            )
        };
        let Some(sources) = triangles.iter().map(source).collect::<Option<Vec<u64>>>() else {
            continue;
        };
        patch.replace(faces[0], |soup| {
            triangles
                .iter()
                .zip(sources)
                .for_each(|(own, source)| _ = soup.add_face(*own, source))
        });
        faces[1..]
            .iter()
            .for_each(|&face| patch.replace(face, |_| {}));
        is_changed = true;
    }
    is_changed.then_some(patch)
}
