//! Colours from styled items, colour maps and layers, and the links to textures and shape aspects.

use brepsmith_kernel::internal::body::Precision;

use crate::Limits;
use crate::collections::Map;
use crate::geometry::{GeometryFile, Routes};
use crate::ifc::IfcFile;
use crate::scene::{Paint, Painting};
use crate::schema::Kind;
use crate::step::{Entity, Parsed, Value};

/// The modes that programs give to textures which hold something other than a colour.
const NOT_COLOURS: [&str; 9] = [
    "AMBIENT",
    "BUMP",
    "EMISSIVE",
    "METALLICROUGHNESS",
    "NORMAL",
    "OCCLUSION",
    "OPACITY",
    "SHININESS",
    "SPECULAR",
];

/// The file's inverse links that lead to colours. A style that cannot be read gives no colour, and
/// stops nothing.
#[derive(Default)]
pub(crate) struct Styles {
    /// The IfcStyledItems of each item, shell or face that has any.
    styled: Map<u64, Vec<u64>>,
    has_styled_faces: bool,
    colour_maps: Map<u64, u64>,
    /// The map of each face set or face that has a texture, and that texture.
    pub texture_maps: Map<u64, (u64, u64)>,
    /// What an item or a representation shows if nothing else colours it: the style of its back, or
    /// else that of its layer.
    pub last_resorts: Map<u64, Paint>,
    /// The names of the shape aspects that each item is in, in lower case.
    pub aspects: Map<u64, Vec<String>>,
}

/// Which side of a surface a style is for. The front of a solid's face is its outside.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Front,
    Back,
}

fn side_of(style: Entity) -> Side {
    if style.attributes::<2>()[1].is("NEGATIVE") {
        Side::Back
    } else {
        Side::Front
    }
}

/// The first colour for a side in a list of styles.
pub(super) fn surface_paint(styles: Value, side: Side) -> Option<Paint> {
    let paint = |style| style_paint(style).filter(|_| side_of(style) == side);
    styles.existing().find_map(|style| match style.kind() {
        Kind::PresentationStyleAssignment => style.references().find_map(paint),
        _ => paint(style),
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
        rgba: [red?, green?, blue?, opacity].map(Paint::channel),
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
            styles.texture_maps = self.find_texture_maps();
            styles.last_resorts = self.last_resorts();
            styles.aspects = self.aspects();
            styles
        })
    }

    fn find_texture_maps(&self) -> Map<u64, (u64, u64)> {
        let kinds = [
            (Kind::IndexedTriangleTextureMap, 1),
            (Kind::IndexedPolygonalTextureMap, 1),
            (Kind::TextureMap, 2),
        ];
        let is_colour = |texture: &Entity| !texture.attributes::<3>()[2].is_among(&NOT_COLOURS);
        let mut maps = Map::default();
        for (kind, position) in kinds {
            for map in self.document.all(kind) {
                let target = map.attributes::<3>()[position].id();
                if let Some((target, texture)) = target.zip(map.first().existing().find(is_colour))
                {
                    maps.entry(target).or_insert((map.id, texture.id));
                }
            }
        }
        maps
    }

    fn last_resorts(&self) -> Map<u64, Paint> {
        let mut paints = Map::default();
        let mut add = |items: Value, paint: Option<Paint>| {
            if let Some(paint) = paint {
                items
                    .existing()
                    .for_each(|item| _ = paints.entry(item.id).or_insert(paint));
            }
        };
        let mut styles = self.document.all(Kind::SurfaceStyle);
        if styles.any(|style| side_of(style) == Side::Back) {
            for [item, styles] in self.document.all(Kind::StyledItem).map(Entity::attributes) {
                add(item, surface_paint(styles, Side::Back));
            }
        }
        for layer in self.document.all(Kind::PresentationLayerWithStyle) {
            let [_, _, items, .., styles] = layer.attributes::<8>();
            add(items, surface_paint(styles, Side::Front));
        }
        paints
    }

    fn aspects(&self) -> Map<u64, Vec<String>> {
        let mut aspects = Map::<u64, Vec<String>>::default();
        for [representations, name] in self.document.all(Kind::ShapeAspect).map(Entity::attributes)
        {
            let Some(name) = self.label(name) else {
                continue;
            };
            let lists = representations
                .existing()
                .map(|own| own.attributes::<4>()[3]);
            for item in lists.flat_map(Value::existing) {
                let names = aspects.entry(item.id).or_default();
                names.extend((names.last() != Some(&name)).then(|| name.clone()));
            }
        }
        aspects
    }

    /// A name in the form in which shape aspects and the parts of materials are matched.
    pub(super) fn label(&self, name: Value) -> Option<String> {
        let label = self.text(name)?.trim().to_lowercase();
        (!label.is_empty()).then_some(label)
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
}

impl GeometryFile for IfcFile {
    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn paint_of(&self, id: u64) -> Option<Paint> {
        self.styled_items(id)
            .find_map(|styled| surface_paint(styled.attributes::<2>()[1], Side::Front))
    }

    fn painting(&self, shell: Entity, sources: &mut dyn Iterator<Item = u64>) -> Painting {
        let by_source = match self.colour_map(shell.id) {
            Some(map) => mapped_colours(map).unwrap_or_default(),
            None if self.styles().has_styled_faces && shell.kind().is_shell() => sources
                .filter_map(|face| Some((face, self.paint_of(face)?)))
                .collect(),
            None => Map::default(),
        };
        Painting {
            by_source,
            ..Painting::all_over(self.paint_of(shell.id))
        }
    }

    /// Most files state a precision far finer than they keep.
    fn gap(&self, precision: Precision) -> f64 {
        precision.joint()
    }

    fn texture_maps(&self) -> Option<&Map<u64, (u64, u64)>> {
        Some(&self.styles().texture_maps).filter(|maps| !maps.is_empty())
    }

    fn routes(&self) -> Option<&Routes> {
        Some(&self.routes)
    }
}

fn mapped_colours(map: Entity) -> Parsed<Map<u64, Paint>> {
    let [_, opacity, colours, indices] = map.attributes();
    let alpha = Paint::channel(opacity.real_or(1.0)?);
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
        .filter_map(|(face, index)| Some((face, paint(rgb(index)?.map(Paint::channel)))))
        .collect())
}
