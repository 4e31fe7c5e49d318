//! Sorts the pieces of a shape into the meshes of 3MF: one for each solid with its voids, and one
//! for what is no solid.

use std::borrow::Cow;

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::internal::rounding::RoundableMesh;
use brepsmith_kernel::{Bounds, Shell, Solid, Transform, TriangleMesh};

use crate::scene::{Paint, Painting, Piece, Rgba};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Solid,
    /// A solid that was inside out.
    Turned,
    /// What the specification does not allow as a `model`.
    Surface,
}

/// The colour of a triangle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Flat(Option<Paint>),
    /// Only mesh files have these, and no placement mirrors those.
    Corners([Rgba; 3]),
}

pub(super) struct Body {
    pub mesh: TriangleMesh,
    /// For each triangle; `None` for one that names a vertex twice, which 3MF does not allow.
    pub looks: Vec<Option<Look>>,
    pub kind: Kind,
    /// Whether it passed `check` before it was made triangles.
    pub is_valid: bool,
}

pub(crate) struct Bodies(pub(super) Vec<Body>);

impl Bodies {
    /// With `stay_whole` no piece is split, since it was one object of a file.
    pub fn new(pieces: &[Piece], stay_whole: bool) -> Self {
        let items = pieces.chunk_by(|a, b| a.item == b.item);
        let bodies = items.flat_map(|item| of_item(item, stay_whole));
        Self(bodies.filter(|body| body.triangle_count() > 0).collect())
    }

    pub fn triangle_count(&self) -> usize {
        self.0.iter().map(Body::triangle_count).sum()
    }

    pub fn box_at(&self, transform: &Transform) -> Option<Bounds> {
        let points = self.0.iter().flat_map(|body| body.mesh.points());
        Bounds::from_points(points.map(|point| transform * point))
    }
}

fn of_item(pieces: &[Piece], stay_whole: bool) -> Vec<Body> {
    let alone = |piece: &Piece| {
        let parts = sorted(&piece.shell, stay_whole).into_iter();
        let body = |(shell, kind): (Cow<Shell>, Kind)| {
            Body::new(&shell, kind, piece, |source| (&piece.painting, source))
        };
        Vec::from_iter(parts.map(body))
    };
    let bodies: Vec<Body> = pieces.iter().flat_map(alone).collect();
    if pieces.len() == 1 || bodies.iter().all(|body| body.kind == Kind::Solid) {
        return bodies;
    }
    // A void is a piece of its own, and so are open shells that may close up together. Their
    // sources may be the same, so each face gets a new one.
    let mut origins = Vec::new();
    let renumbered = pieces.iter().map(|piece| {
        let mut shell = piece.shell.clone().into_owned();
        shell.map_sources(|source| {
            origins.push((&piece.painting, source));
            origins.len() as u64 - 1
        });
        shell
    });
    let whole = join(&Vec::from_iter(renumbered), false);
    let body = |(shell, kind): (Cow<Shell>, Kind)| {
        Body::new(&shell, kind, &pieces[0], |source| origins[source as usize])
    };
    sorted(&whole, stay_whole).into_iter().map(body).collect()
}

/// The solids of a shell, and what is left.
fn sorted(shell: &Shell, stay_whole: bool) -> Vec<(Cow<'_, Shell>, Kind)> {
    let surface = || vec![(Cow::Borrowed(shell), Kind::Surface)];
    if shell.is_watertight() {
        return solids(shell, stay_whole).unwrap_or_else(surface);
    } else if stay_whole {
        return surface();
    }
    let parts = shell.clone().into_components().into_iter();
    let (mut closed, mut open): (Vec<_>, Vec<_>) = parts.partition(Shell::is_watertight);
    let welded = join(&open, true);
    if welded.is_watertight() {
        closed.push(welded);
        open.clear();
    }
    let Some(solids) = Solid::from_bodies(join(&closed, false)).ok() else {
        return surface();
    };
    let solids = solids
        .iter()
        .map(|own| (join(own.shells(), false), Kind::Solid));
    let rest = (!open.is_empty()).then(|| (join(&open, false), Kind::Surface));
    solids
        .chain(rest)
        .map(|(shell, kind)| (Cow::Owned(shell), kind))
        .collect()
}

/// `None` if some parts of a watertight shell face inward and are no voids, while others do not.
fn solids(shell: &Shell, stay_whole: bool) -> Option<Vec<(Cow<'_, Shell>, Kind)>> {
    let (mut whole, mut kind) = (Cow::Borrowed(shell), Kind::Solid);
    let solids = Solid::from_bodies(shell.clone()).or_else(|_| {
        whole.to_mut().reverse();
        kind = Kind::Turned;
        Solid::from_bodies(whole.clone().into_owned())
    });
    Some(match &solids.ok()?[..] {
        all if stay_whole || all.len() == 1 => vec![(whole, kind)],
        all => Vec::from_iter(
            all.iter()
                .map(|own| (Cow::Owned(join(own.shells(), false)), kind)),
        ),
    })
}

impl Body {
    /// `origin` gives the painting of a face and its source there.
    fn new<'a>(
        shell: &Shell,
        kind: Kind,
        piece: &Piece,
        origin: impl Fn(u64) -> (&'a Painting, u64),
    ) -> Self {
        let RoundableMesh { mesh, is_solid } = RoundableMesh::new(shell, &piece.provenance);
        let look = |(triangle @ &[a, b, c], &source): (&[u32; 3], &u64)| {
            let (painting, source) = origin(source);
            let look = match &painting.corners {
                Some(all) if all.contains_key(&source) => {
                    let point = |i: usize| mesh.points()[triangle[i] as usize];
                    let colours = painting.at_points(3, point, &[[0, 1, 2]], &[source]);
                    Look::Corners(std::array::from_fn(|i| colours[i]))
                }
                _ => Look::Flat(painting.of(source)),
            };
            (a != b && b != c && c != a).then_some(look)
        };
        let mut body = Self {
            looks: mesh
                .triangles()
                .iter()
                .zip(mesh.sources())
                .map(look)
                .collect(),
            mesh,
            kind,
            is_valid: is_solid,
        };
        if !body.is_manifold() {
            body.kind = Kind::Surface;
        }
        body
    }

    pub fn triangle_count(&self) -> usize {
        self.looks.iter().flatten().count()
    }

    /// Whether each edge is used once each way. The diagonals of faulty faces can spoil that in a
    /// watertight shell.
    fn is_manifold(&self) -> bool {
        let triangles = self.mesh.triangles().iter().zip(&self.looks);
        let kept = triangles.filter(|(_, look)| look.is_some());
        let mut sides = Vec::from_iter(kept.flat_map(|(&[a, b, c], _)| [(a, b), (b, c), (c, a)]));
        let mut twins = Vec::from_iter(sides.iter().map(|&(a, b)| (b, a)));
        sides.sort_unstable();
        twins.sort_unstable();
        twins.dedup();
        sides.len() >= 4 * 3 && sides == twins
    }
}
