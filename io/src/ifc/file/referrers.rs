//! What refers to each entity. Only a file with faults needs to know, so it is found on demand.

use rayon::prelude::*;

use crate::collections::cached;
use crate::ifc::IfcFile;
use crate::schema::{Family, Kind};
use crate::step::Entity;

/// The bulk of a faceted file. Nobody asks what uses these, or what they use.
fn is_followed(kind: Kind) -> bool {
    use Kind::*;
    !matches!(
        kind,
        CartesianPoint
            | Direction
            | PolyLoop
            | Face
            | CartesianPointList2D
            | CartesianPointList3D
            | IndexedPolygonalFace
            | IndexedPolygonalFaceWithVoids
    )
}

/// Each entity with one that refers to it, sorted.
fn links(file: &IfcFile) -> Vec<(u64, u64)> {
    let mut links: Vec<(u64, u64)> = file
        .document
        .of_kinds(is_followed)
        .flat_map_iter(|user| {
            let used = user.references().filter(|used| is_followed(used.kind()));
            used.map(move |used| (used.id, user.id))
        })
        .collect();
    links.par_sort_unstable();
    links.dedup();
    links
}

impl IfcFile {
    /// The entities that refer to one, in the order of ids.
    pub fn referrers(&self, id: u64) -> impl Iterator<Item = Entity<'_>> + Clone {
        let all = cached(&self.referrers, || links(self));
        let own = all[all.partition_point(|link| link.0 < id)..]
            .iter()
            .take_while(move |link| link.0 == id);
        own.filter_map(|link| self.document.find(link.1))
    }

    /// Whether nothing at all refers to a face, a bound or a poly loop.
    pub fn is_unused(&self, part: Entity) -> bool {
        let unused = cached(&self.unused_faces, || {
            let all = self.document.unreferenced(Kind::is_part_of_shell, |_| true);
            all.into_iter().map(|part| part.id).collect()
        });
        unused.contains(&part.id)
    }

    /// Those that use it. Styles and layers only point at it.
    pub fn users_of(&self, id: u64) -> impl Iterator<Item = Entity<'_>> + Clone {
        self.referrers(id)
            .filter(|user| user.kind().family() != Family::Presentation)
    }
}
