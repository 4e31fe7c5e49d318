//! Colours: of items, shells and faces, and of those in one occurrence of their part.
//!
//! A style that cannot be read gives no colour, and stops nothing.

use crate::collections::Map;
use crate::scene::Paint;
use crate::step::{Entity, Value};

const PREDEFINED: [(&str, [f64; 3]); 8] = [
    ("black", [0.0, 0.0, 0.0]),
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("white", [1.0, 1.0, 1.0]),
];

const OVERRIDING: &str = "OVER_RIDING_STYLED_ITEM";
const IN_CONTEXT: &str = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM";

/// A colour that holds only in some occurrences.
pub(super) struct Override {
    /// The usages, placements and representations that the way to the occurrence goes through.
    pub context: Vec<u64>,
    pub target: u64,
    pub paint: Paint,
}

#[derive(Default)]
pub(super) struct Styles {
    /// With the rank of its style, for where there are several.
    paints: Map<u64, (u8, Paint)>,
    /// By the first of their context.
    pub overrides: Map<u64, Vec<Override>>,
}

impl Styles {
    pub fn of(&self, id: u64) -> Option<Paint> {
        Some(self.paints.get(&id)?.1)
    }

    /// Takes in an entity, if it is a styled item.
    pub fn add(&mut self, styled: Entity) {
        let [is_plain, is_overriding, is_in_context] =
            ["STYLED_ITEM", OVERRIDING, IN_CONTEXT].map(|name| styled.is_a(name));
        if !(is_plain || is_overriding || is_in_context) {
            return;
        }
        let [_, assignments, target, _, context] =
            styled.written(&["REPRESENTATION_ITEM", "STYLED_ITEM", OVERRIDING, IN_CONTEXT]);
        let Some(target) = target.id() else {
            return;
        };
        for assignment in assignments.existing() {
            let [usages, own_context] = assignment.written(&[]);
            let Some((is_front, paint)) = surface_paint(usages) else {
                continue;
            };
            let context = context.existing().chain(own_context.existing());
            let context: Vec<u64> = context.map(|own| own.id).collect();
            if let Some(&first) = context.first() {
                self.overrides.entry(first).or_default().push(Override {
                    context,
                    target,
                    paint,
                });
                continue;
            }
            let rank = 2 * u8::from(is_front) + u8::from(is_overriding || is_in_context);
            let known = self.paints.entry(target).or_insert((rank, paint));
            if rank > known.0 {
                *known = (rank, paint);
            }
        }
    }
}

/// The colour that some styles give the front of a surface, or else its back, and which it is.
fn surface_paint(styles: Value) -> Option<(bool, Paint)> {
    let usages = styles
        .existing()
        .filter(|style| style.is_a("SURFACE_STYLE_USAGE"));
    let paints = usages.filter_map(|usage| {
        let [side, style] = usage.written(&[]);
        Some((!side.is("NEGATIVE"), side_paint(style.entity().ok()?)?))
    });
    paints.min_by_key(|(is_front, _)| !is_front)
}

/// What the attribute after the name or the method of a style refers to.
fn second(style: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    style.written::<2>(&[])[1].existing()
}

/// Of a SURFACE_SIDE_STYLE. Its fill counts for more than its rendering, which has the opacity.
fn side_paint(style: Entity) -> Option<Paint> {
    let fills = second(style).filter(|own| own.is_a("SURFACE_STYLE_FILL_AREA"));
    let filled = fills
        .flat_map(Entity::references)
        .flat_map(second)
        .flat_map(second);
    let rendering = second(style).find(|own| {
        own.is_a("SURFACE_STYLE_RENDERING") || own.is_a("SURFACE_STYLE_RENDERING_WITH_PROPERTIES")
    });
    let mut colours = filled.chain(rendering.into_iter().flat_map(second));
    let [red, green, blue] = colours.find_map(channels)?;
    let transparency = rendering
        .into_iter()
        .flat_map(Entity::references)
        .find(|own| own.is_a("SURFACE_STYLE_TRANSPARENT"))
        .and_then(|own| own.first().real().ok());
    let opacity = 1.0 - transparency.unwrap_or(0.0);
    Some(Paint::of([red, green, blue, opacity].map(Paint::channel)))
}

fn channels(colour: Entity) -> Option<[f64; 3]> {
    let [name, channels @ ..] = colour.written::<4>(&["PRE_DEFINED_ITEM"]);
    if colour.is_a("COLOUR_RGB") {
        let [red, green, blue] = channels.map(|own| own.real().ok());
        return Some([red?, green?, blue?]);
    }
    let mut known = PREDEFINED.into_iter();
    Some(known.find(|(own, _)| name.is_among(&[own]))?.1)
}
