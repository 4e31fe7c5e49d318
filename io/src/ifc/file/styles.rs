//! Colours: from styled items, colour maps and materials.

use crate::collections::Map;
use crate::ifc::IfcFile;
use crate::scene::{Paint, Painting};
use crate::schema::{Family, Kind};
use crate::step::{Entity, Parsed, Value};

/// The file's inverse links that lead to colours. A style that cannot be read gives no colour, and
/// stops nothing.
#[derive(Default)]
pub(crate) struct Styles {
    /// The IfcStyledItems of each item, shell or face that has any.
    styled: Map<u64, Vec<u64>>,
    has_styled_faces: bool,
    colour_maps: Map<u64, u64>,
}

fn channel(value: f64) -> u8 {
    (value.clamp(0.0, 1.0) * 255.0).round() as u8
}

/// The first surface colour in a list of styles.
fn surface_paint(styles: Value) -> Option<Paint> {
    styles.existing().find_map(|style| match style.kind() {
        Kind::PresentationStyleAssignment => style.references().find_map(style_paint),
        _ => style_paint(style),
    })
}

/// The colour of an IfcSurfaceStyle.
fn style_paint(style: Entity) -> Option<Paint> {
    (style.kind() == Kind::SurfaceStyle).then_some(())?;
    let shading = style.references().find(|part| {
        matches!(
            part.kind(),
            Kind::SurfaceStyleShading | Kind::SurfaceStyleRendering
        )
    })?;
    let [colour, transparency] = shading.attributes();
    let [_, channels @ ..] = colour.entity().ok()?.attributes::<4>();
    let [red, green, blue] = channels.map(|value| value.real().ok());
    let opacity = 1.0 - transparency.real_or(0.0).unwrap_or(0.0);
    Some(Paint {
        rgba: [red?, green?, blue?, opacity].map(channel),
        style: style.id,
    })
}

impl IfcFile {
    pub fn styles(&self) -> &Styles {
        self.styles.get_or_init(|| {
            let mut styles = Styles::default();
            for (styled, item) in self
                .document
                .all(Kind::StyledItem)
                .filter_map(|styled| Some((styled, styled.first().entity().ok()?)))
            {
                styles.has_styled_faces |= matches!(
                    item.kind(),
                    Kind::Face | Kind::FaceSurface | Kind::AdvancedFace
                );
                styles.styled.entry(item.id).or_default().push(styled.id);
            }
            styles.colour_maps = self
                .document
                .all(Kind::IndexedColourMap)
                .filter_map(|map| Some((map.first().id()?, map.id)))
                .collect();
            styles
        })
    }

    /// The IfcStyledItems that point at an entity.
    pub fn styled_items(&self, id: u64) -> impl Iterator<Item = Entity<'_>> {
        self.styles()
            .styled
            .get(&id)
            .into_iter()
            .flatten()
            .filter_map(|&styled| self.document.find(styled))
    }

    /// The IfcIndexedColourMap of a face set.
    pub fn colour_map(&self, id: u64) -> Option<Entity<'_>> {
        self.document.find(*self.styles().colour_maps.get(&id)?)
    }

    pub fn paint_of(&self, id: u64) -> Option<Paint> {
        self.styled_items(id)
            .find_map(|styled| surface_paint(styled.attributes::<2>()[1]))
    }

    /// The colours of a shell's faces, where `sources` are theirs.
    pub fn painting(&self, shell: Entity, sources: impl Iterator<Item = u64>) -> Painting {
        let by_source = match self.colour_map(shell.id) {
            Some(map) => mapped_colours(map).unwrap_or_default(),
            None if self.styles().has_styled_faces && shell.kind().is_shell() => sources
                .filter_map(|face| Some((face, self.paint_of(face)?)))
                .collect(),
            None => Map::default(),
        };
        Painting {
            corners: None,
            base: self.paint_of(shell.id),
            by_source,
        }
    }

    /// The name of each IfcSurfaceStyle that has one.
    pub fn style_names(&self) -> Map<u64, String> {
        let named = |style: Entity| {
            Some((
                style.id,
                self.text(style.first()).filter(|name| !name.is_empty())?,
            ))
        };
        self.document
            .all(Kind::SurfaceStyle)
            .filter_map(named)
            .collect()
    }

    /// The colour that each product has from its material, or from its type's.
    pub fn material_paints(&self) -> Map<u64, Paint> {
        let of_material = |definition: Entity| {
            let [_, _, representations, material] = definition.attributes();
            let mut styled = representations
                .existing()
                .flat_map(|representation| representation.attributes::<4>()[3].existing());
            Some((
                material.id()?,
                styled.find_map(|item| surface_paint(item.attributes::<2>()[1]))?,
            ))
        };
        let materials: Map<u64, Paint> = self
            .document
            .all(Kind::MaterialDefinitionRepresentation)
            .filter_map(of_material)
            .collect();
        let mut paints = Map::default();
        if materials.is_empty() {
            return paints;
        }
        for kind in [Kind::RelAssociatesMaterial, Kind::RelDefinesByType] {
            for [_, _, _, _, users, source] in self.document.all(kind).map(Entity::attributes) {
                let paint = match kind {
                    Kind::RelDefinesByType => source.id().and_then(|id| paints.get(&id).copied()),
                    _ => source
                        .entity()
                        .ok()
                        .and_then(|material| first_paint(material, &materials, 3)),
                };
                paint.into_iter().for_each(|paint| {
                    users
                        .existing()
                        .for_each(|user| _ = paints.entry(user.id).or_insert(paint))
                });
            }
        }
        paints
    }
}

/// The colour of the first material that has one in a list, set or usage.
fn first_paint(material: Entity, paints: &Map<u64, Paint>, levels_left: u32) -> Option<Paint> {
    let is_compound = material.kind().family() == Family::CompoundMaterial && levels_left > 0;
    let within = || {
        material
            .references()
            .take(64)
            .find_map(|part| first_paint(part, paints, levels_left - 1))
    };
    if is_compound {
        within()
    } else {
        paints.get(&material.id).copied()
    }
}

fn mapped_colours(map: Entity) -> Parsed<Map<u64, Paint>> {
    let [_, opacity, colours, indices] = map.attributes();
    let alpha = channel(opacity.real_or(1.0)?);
    let colours = colours.entity()?.first().list()?;
    let rgb = |index: Value| {
        colours
            .get(index.natural().ok()?.checked_sub(1)?)?
            .cursor()
            .coordinates()
    };
    let paint = |[red, green, blue]: [u8; 3]| Paint {
        rgba: [red, green, blue, alpha],
        style: 0,
    };
    Ok((0..)
        .zip(indices.list()?)
        .filter_map(|(face, index)| Some((face, paint(rgb(index)?.map(channel)))))
        .collect())
}
