//! From the shells of a shape to its vertices, triangles and lines.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::ops::Range;

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::internal::rounding::{Facing, Rounding, ShadedMesh, feature_edges};
use brepsmith_kernel::{Bounds, Point, Resolution, Shell, Vector};

use super::encoded::{Encoded, Extras, Look, position};
use super::spool::Spool;
use crate::collections::Map;
use crate::scene::{Paint, Painting, Piece, Rgba, Texturing, Unwrapping, to_linear};

thread_local! {
    /// Kept from one shape to the next, so that each allocates only what it stores.
    static SCRATCH: Cell<ShadedMesh> = Cell::default();
}

#[derive(Default)]
struct Builder<'a> {
    origin: Vector,
    mesh: ShadedMesh,
    /// Stretches of its triangles.
    runs: Vec<(Look, Range<usize>)>,
    extras: Extras,
    /// The last piece that is solids, whose voids may follow, and its box.
    solid: Option<(&'a Piece<'a>, OnceCell<Option<Bounds>>)>,
    /// Each shell as it is written, and what its points are taken from.
    shells: Vec<(Cow<'a, Shell>, Vector)>,
}

impl Encoded {
    /// With `edges`, the resolution that its curves were sampled at, it gets lines too.
    pub fn new(pieces: &[Piece], edges: Option<&Resolution>, spool: &Spool) -> Self {
        let boxes = pieces.iter().filter_map(|piece| piece.shell.bounds());
        let far = boxes
            .reduce(|a, b| a.union(&b))
            .filter(|bounds| bounds.center().coords.amax() > 4.0 * bounds.size().amax());
        let mut builder = Builder {
            origin: far.map_or(Vector::zeros(), |bounds| bounds.center().coords),
            mesh: SCRATCH.take(),
            ..Builder::default()
        };
        builder.mesh.clear();
        builder.mesh.keeps_sources = pieces
            .iter()
            .any(|piece| !piece.painting.is_uniform() || piece.painting.corners.is_some());
        for piece in pieces {
            builder.add(piece, edges.is_some());
        }
        let lines = edges.map_or(Vec::new(), |resolution| builder.lines(resolution));
        if let [only] = pieces
            && only.painting.corners.is_some()
        {
            builder.colour_vertices(&only.painting);
        }
        builder.finish(&lines, spool)
    }
}

impl<'a> Builder<'a> {
    fn add(&mut self, piece: &'a Piece<'a>, has_edges: bool) {
        let (first, painting) = (self.mesh.triangles.len(), &piece.painting);
        let mut written = (Cow::Borrowed(&*piece.shell), self.origin);
        match self
            .mesh
            .add_rounded(&piece.shell, &piece.provenance, self.origin)
        {
            Rounding::Harmless => {}
            Rounding::Mended(shell) => written = (Cow::Owned(*shell), Vector::zeros()),
            Rounding::Broken(rule, at) => {
                _ = self.extras.broken.get_or_insert((rule, at + self.origin))
            }
        }
        self.shells.extend(has_edges.then_some(written));
        let is_sheet = self.shows_backs(piece);

        let mut add_run = |source: u64, run: Range<usize>| {
            let textured = painting.texturing.as_ref().and_then(|all| all.get(&source));
            let look = Look::Faces {
                paint: painting.of(source),
                texture: textured.map(|face| face.texture),
                is_sheet,
            };
            match self.runs.last_mut() {
                Some((last, earlier)) if *last == look => earlier.end = run.end,
                _ => self.runs.push((look, run)),
            }
        };
        if !painting.is_uniform() {
            let mut start = first;
            for faces in self.mesh.sources[first..].chunk_by(|a, b| a == b) {
                add_run(faces[0], start..start + faces.len());
                start += faces.len();
            }
        } else if first < self.mesh.triangles.len() {
            add_run(0, first..self.mesh.triangles.len());
        }
        if let Some(texturing) = &painting.texturing {
            self.unwrap(texturing, first);
        }
    }

    /// For the piece that was added last.
    fn shows_backs(&mut self, piece: &'a Piece<'a>) -> bool {
        match self.mesh.facing {
            Facing::Outward => {
                self.solid = Some((piece, OnceCell::new()));
                false
            }
            Facing::Inward => {
                let around = self.solid.as_ref().filter(|own| own.0.item == piece.item);
                let boxes = around
                    .and_then(|(solid, own)| *own.get_or_init(|| solid.shell.bounds()))
                    .zip(piece.shell.bounds());
                boxes.is_none_or(|(outer, inner)| outer.union(&inner) != outer)
            }
            Facing::Both => true,
        }
    }

    /// Gives the triangles from a `first` their places in their images. A vertex is split where its
    /// faces disagree.
    fn unwrap(&mut self, texturing: &Texturing, first: usize) {
        let (mesh, uvs) = (&mut self.mesh, &mut self.extras.uvs);
        let first_vertex = uvs.len();
        uvs.resize(mesh.vertices.len(), [0.0; 2]);
        let mut is_placed = vec![false; uvs.len() - first_vertex];
        let (mut unwrappings, mut copies) = (Map::default(), Map::default());
        for (triangle, source) in mesh.triangles[first..]
            .iter_mut()
            .zip(&mesh.sources[first..])
        {
            let unwrapping = || texturing.get(source).and_then(Unwrapping::of);
            let Some(unwrapping) = unwrappings.entry(source).or_insert_with(unwrapping) else {
                continue;
            };
            for corner in triangle {
                let index = *corner as usize;
                let uv = unwrapping.at(position(&mesh.vertices[index]) + self.origin);
                let uv = [uv.x, uv.y].map(|own| Some(own as f32).filter(|own| own.is_finite()));
                let uv = uv.map(Option::unwrap_or_default);
                if !std::mem::replace(&mut is_placed[index - first_vertex], true) {
                    uvs[index] = uv;
                } else if uvs[index] != uv {
                    *corner = *copies
                        .entry((index, uv.map(f32::to_bits)))
                        .or_insert_with(|| {
                            mesh.vertices.push(mesh.vertices[index]);
                            uvs.push(uv);
                            uvs.len() as u32 - 1
                        });
                }
            }
        }
    }

    /// The ends of its feature edges, as indices.
    fn lines(&mut self, resolution: &Resolution) -> Vec<u32> {
        let (mut shells, open): (Vec<_>, Vec<_>) = std::mem::take(&mut self.shells)
            .into_iter()
            .partition(|(shell, _)| shell.is_closed());
        // Some exporters write a shell for each face. Those are never mended.
        let sheets = join(open.iter().map(|(shell, _)| &**shell), true);
        shells.push((Cow::Owned(sheets), self.origin));

        let vertices = &mut self.mesh.vertices;
        let key = |at: [f32; 3]| at.map(|own| (own + 0.0).to_bits());
        let numbered = vertices.iter().enumerate().rev();
        let mut known: Map<_, _> = numbered.map(|(index, [at, _])| (key(*at), index)).collect();
        let mut lines = Vec::new();
        for (shell, origin) in shells {
            for ends in feature_edges(&shell, resolution) {
                let [from, to] = ends.map(|end| {
                    let at = (end.coords - origin).cast().into();
                    *known.entry(key(at)).or_insert_with(|| {
                        vertices.push([at, [0.0, 0.0, 1.0]]);
                        vertices.len() - 1
                    }) as u32
                });
                lines.extend([from, to].into_iter().filter(|_| from != to));
            }
        }
        lines
    }

    fn colour_vertices(&mut self, painting: &Painting) {
        let mesh = &self.mesh;
        let point = |i: usize| -> Point { position(&mesh.vertices[i]) + self.origin };
        let own = painting.at_points(mesh.vertices.len(), point, &mesh.triangles, &mesh.sources);
        // The material tints them, and says whether any is see-through.
        let opacity = if own.iter().all(|colour| colour[3] == 255) {
            255
        } else {
            254
        };
        for (look, _) in &mut self.runs {
            if let Look::Faces { paint, .. } = look {
                *paint = Some(Paint::of([255, 255, 255, opacity]));
            }
        }
        self.extras.colours = own.into_iter().map(linear).collect();
    }

    fn finish(mut self, lines: &[u32], spool: &Spool) -> Encoded {
        let mesh = self.mesh;
        if !self.extras.uvs.is_empty() {
            self.extras.uvs.resize(mesh.vertices.len(), [0.0; 2]);
        }
        self.runs.sort_by_key(|(look, _)| *look);
        let faces = self
            .runs
            .into_iter()
            .map(|(look, run)| (look, mesh.triangles[run].as_flattened()));
        let runs: Vec<_> = faces
            .chain((!lines.is_empty()).then_some((Look::Edges, lines)))
            .collect();
        let shape = Encoded::pack(self.origin, &mesh.vertices, &runs, self.extras, spool);
        if mesh.vertices.len() < 1 << 16 {
            SCRATCH.set(mesh);
        }
        shape
    }
}

fn linear(colour: Rgba) -> [u16; 4] {
    let [red, green, blue, opacity] = colour.map(|channel| f64::from(channel) / 255.0);
    [to_linear(red), to_linear(green), to_linear(blue), opacity]
        .map(|value| (value * 65535.0).round() as u16)
}
