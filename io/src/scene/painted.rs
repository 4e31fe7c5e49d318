//! Carries colours and textures through booleans.
//!
//! A boolean keeps the source of each face, and a painting goes by source. But the sources of two
//! operands may be the same, and a cutter's faces have no colour of their own.

use std::sync::Arc;

use brepsmith_kernel::{Face, Shell};

use super::paint::{Paint, Painting};
use super::piece::Piece;
use super::texture::Texturing;
use crate::collections::{Map, Set};

/// The source of the faces of a cutter.
pub(crate) const CUT: u64 = u64::MAX;

/// The source of faces that are added, and have no colour either.
pub(crate) const ADDED: u64 = u64::MAX - 1;

/// Shells with one painting.
#[derive(Clone, Default)]
pub(crate) struct Painted {
    pub shells: Vec<Shell>,
    pub painting: Painting,
}

/// Sources that files are unlikely to have.
fn spare_sources() -> impl Iterator<Item = u64> {
    (0..ADDED).rev()
}

impl Painted {
    pub fn all_over(shells: Vec<Shell>, base: Option<Paint>) -> Self {
        Self {
            shells,
            painting: Painting::all_over(base),
        }
    }

    pub fn of_pieces<'a>(pieces: impl IntoIterator<Item = Piece<'a>>) -> Self {
        let painted = |piece: Piece| Self {
            shells: vec![piece.shell.into_owned()],
            painting: piece.painting,
        };
        let mut all: Vec<Self> = pieces.into_iter().map(painted).collect();
        Self {
            painting: Self::blend(&mut all),
            shells: all.into_iter().flat_map(|own| own.shells).collect(),
        }
    }

    /// Each shell with as much of the painting as it needs, since there may be thousands.
    pub fn into_each(self) -> impl Iterator<Item = (Shell, Painting)> {
        let Self { shells, painting } = self;
        shells.into_iter().map(move |shell| {
            let mut own = Painting::all_over(painting.base);
            let (sources, all) = (|| shell.faces().map(Face::source), &painting.by_source);
            if !all.is_empty() {
                own.by_source = sources()
                    .filter_map(|own| Some((own, *all.get(&own)?)))
                    .collect();
            }
            own.texturing = painting.texturing.as_ref().map(|all| {
                Arc::new(
                    sources()
                        .filter_map(|own| Some((own, all.get(&own)?.clone())))
                        .collect(),
                )
            });
            (shell, own)
        })
    }

    pub fn into_pieces<'a>(self, item: u64) -> Vec<Piece<'a>> {
        let piece = |(shell, painting)| Piece::new(shell, painting, item);
        self.into_each().map(piece).collect()
    }

    pub fn has_colour(&self) -> bool {
        self.painting.base.is_some() || !self.painting.is_uniform()
    }

    /// Makes its painting hold for some others too.
    pub fn adopt(&mut self, others: &mut Vec<Self>) {
        others.insert(0, std::mem::take(self));
        self.painting = Self::blend(others);
        self.shells = others.remove(0).shells;
    }

    /// One painting for all the shells, in place of their own. If they differ in colour, a source
    /// that several have stays with the first.
    fn blend(all: &mut [Self]) -> Painting {
        let Some((first, others)) = all.split_first_mut() else {
            return Painting::default();
        };
        let base = first.painting.base;
        let is_plain = |own: &Self| own.painting.is_uniform() && own.painting.base == base;
        if others.is_empty() || is_plain(first) && others.iter().all(is_plain) {
            return std::mem::take(&mut first.painting);
        }
        // A face with no colour must still get that of its product.
        let base = base.filter(|_| others.iter().all(|own| own.painting.base.is_some()));
        let (mut blended, mut texturing) = (Painting::all_over(base), Texturing::default());
        let (mut taken, mut spare) = (Set::from_iter([CUT, ADDED]), spare_sources());
        for Self { shells, painting } in all {
            let mut renamed = Map::default();
            let mut rename = |old: u64| {
                let mut wanted = [old].into_iter().chain(&mut spare);
                let new = wanted.find(|new| taken.insert(*new)).unwrap_or(old);
                let paint = painting.of(old).filter(|own| Some(*own) != base);
                blended.by_source.extend(paint.map(|paint| (new, paint)));
                let texture = painting.texturing.as_ref().and_then(|all| all.get(&old));
                texturing.extend(texture.map(|face| (new, face.clone())));
                new
            };
            for shell in shells {
                shell.map_sources(|old| *renamed.entry(old).or_insert_with(|| rename(old)));
            }
        }
        blended.texturing = (!texturing.is_empty()).then(|| Arc::new(texturing));
        blended
    }

    /// Gives each [`CUT`] or [`ADDED`] face the colour of the faces around it. If they differ that
    /// is the base, if any has it, or else the colour that borders it furthest.
    pub fn paint_cuts(&mut self) {
        if self.painting.is_uniform() {
            return;
        }
        let faces = self.shells.iter().flat_map(Shell::faces);
        let mut taken: Set<u64> = faces.map(Face::source).collect();
        taken.extend(self.painting.by_source.keys());
        taken.extend(self.painting.texturing.iter().flat_map(|all| all.keys()));
        let mut spare = spare_sources().filter(|source| !taken.contains(source));
        let mut sources = Map::default();
        for shell in &mut self.shells {
            let mut paints = paints_of_cuts(shell, &self.painting).into_iter();
            shell.map_sources(|source| match source {
                CUT | ADDED => *sources
                    .entry(paints.next().flatten())
                    .or_insert_with(|| spare.next().unwrap_or(source)),
                _ => source,
            });
        }
        let own = sources
            .into_iter()
            .filter(|(paint, _)| *paint != self.painting.base);
        let own: Vec<_> = own
            .filter_map(|(paint, source)| Some((source, paint?)))
            .collect();
        self.painting.by_source.extend(own);
    }
}

/// For each face with no colour, in order. Colours spread inward from the rim of each cut.
fn paints_of_cuts(shell: &Shell, painting: &Painting) -> Vec<Option<Paint>> {
    let is_cut = |face: &Face| matches!(face.source(), CUT | ADDED);
    let around = |face| Face::half_edges(face).filter_map(|half| half.twin());
    let cuts: Vec<Face> = shell.faces().filter(is_cut).collect();
    let (mut known, mut front) = (Map::default(), Vec::new());
    for &face in &cuts {
        let mut borders = std::collections::BTreeMap::<Option<Paint>, f64>::new();
        for twin in around(face).filter(|twin| !is_cut(&twin.face())) {
            *borders
                .entry(painting.of(twin.face().source()))
                .or_default() += twin.edge().map_or(0.0, |edge| edge.length());
        }
        if let Some(length) = borders.get_mut(&painting.base) {
            *length = f64::INFINITY;
        }
        if let Some((paint, _)) = borders.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            known.insert(face.key(), paint);
            front.push((face, paint));
        }
    }
    let mut done = 0;
    while let Some(&(face, paint)) = front.get(done) {
        for other in around(face).map(|twin| twin.face()).filter(is_cut) {
            known.entry(other.key()).or_insert_with(|| {
                front.push((other, paint));
                paint
            });
        }
        done += 1;
    }
    let paint = |face: &Face| *known.get(&face.key()).unwrap_or(&painting.base);
    cuts.iter().map(paint).collect()
}
