//! Which of a product's representations is its body.

use crate::fault::Fault;
use crate::guess::Guess;
use crate::ifc::file::contexts::is_for_drawing;
use crate::schema::{Family, Kind, products};
use crate::step::{Entity, Parsed};

const FALLBACK: &str = "Body-FallBack";

/// What old and sloppy files call a body.
const STAND_INS: [&str; 7] = [
    "",
    FALLBACK,
    "Facetation",
    "Mesh",
    "Surface",
    "Model",
    "IAI",
];

/// The standard's identifiers for what is not the product's own matter.
const NOT_BODIES: [&str; 12] = [
    "Annotation",
    "Axis",
    "Box",
    "BoundingBox",
    "Clearance",
    "CoG",
    "FootPrint",
    "Lighting",
    "Plan",
    "Profile",
    "Reference",
    "SurveyPoints",
];

/// How well a representation serves as a body, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Body,
    StandIn,
    /// A body in the context of a plan, which is all that there is.
    Drawn,
    /// Solids or surfaces under a name that the standard does not have.
    OddlyNamed,
    /// A body of curves, or of nothing. It is chosen so as to be reported.
    Bare,
}

fn is_named(representation: Entity, names: &[&str]) -> bool {
    representation.attributes::<2>()[1].is_among(names)
}

fn is_not_linework(kind: Kind) -> bool {
    kind.family() != Family::Linework
}

fn is_known_surface(kind: Kind) -> bool {
    use Family::*;
    kind.is_face() || matches!(kind.family(), Brep | Surface | SweptSolid | Sectioned | Csg)
}

/// Whether a representation has an item of a wanted kind, be it mapped or in a set. What cannot be
/// told, since it is missing or too deep, counts as wanted: it is reported when it is read.
fn holds(representation: Entity, is_wanted: fn(Kind) -> bool) -> bool {
    const MOST_LISTS: usize = 64;
    let mut lists = vec![representation.attributes::<4>()[3]];
    for _ in 0..MOST_LISTS {
        let Some(list) = lists.pop() else {
            return false;
        };
        let Ok(items) = list.entities() else {
            return true;
        };
        for item in items {
            let mapped = || item.first().entity()?.attributes::<2>()[1].entity();
            match item.kind() {
                Kind::GeometricSet => lists.push(item.first()),
                Kind::MappedItem => match mapped() {
                    Ok(mapped) => lists.push(mapped.attributes::<4>()[3]),
                    Err(_) => return true,
                },
                kind if is_wanted(kind) => return true,
                _ => {}
            }
        }
    }
    true
}

fn rank(representation: Entity) -> Option<Rank> {
    let has_surface = || holds(representation, is_known_surface);
    if is_named(representation, &["Body"]) {
        Some(match holds(representation, is_not_linework) {
            true if is_for_drawing(representation) => Rank::Drawn,
            true => Rank::Body,
            false => Rank::Bare,
        })
    } else if is_named(representation, &STAND_INS) {
        has_surface().then_some(Rank::StandIn)
    } else {
        let is_free = !is_named(representation, &NOT_BODIES) && !is_for_drawing(representation);
        (is_free && has_surface()).then_some(Rank::OddlyNamed)
    }
}

/// The shape representations of a product, and the fault of one that is missing or is something
/// else.
fn representations(product: Entity<'_>) -> Parsed<(Vec<Entity<'_>>, Option<Fault>)> {
    let is_shape = |own: &Entity| {
        matches!(
            own.kind(),
            Kind::ProductDefinitionShape | Kind::ProductRepresentation
        )
    };
    let Some(shape) = product.attributes::<7>()[6].optional_entity()? else {
        return match product.references().find(is_shape) {
            Some(shape) => Err(product.fault(format_args!(
                "{shape} is not its seventh attribute: one is missing, or a bracket is open"
            ))),
            None => Ok(Default::default()),
        };
    };
    if !is_shape(&shape) {
        return Err(shape.is_not("the shape of a product"));
    }
    let (mut all, mut lost) = (Vec::new(), None);
    for listed in shape.attributes::<3>()[2].list()? {
        match listed.entity() {
            Ok(own) if own.kind() == Kind::ShapeRepresentation => all.push(own),
            // Topology is for analysis, and styles are for materials.
            Ok(own)
                if matches!(
                    own.kind(),
                    Kind::TopologyRepresentation | Kind::StyledRepresentation
                ) => {}
            Ok(own) => lost = Some(own.is_not("a representation")),
            Err(fault) => lost = Some(fault),
        }
    }
    Ok((all, lost))
}

/// The representations that make a product's body. If that takes a guess, or leaves a shape in
/// space with nothing to show, it is `said`.
pub(super) fn body_of<'a>(product: Entity<'a>, said: &mut Vec<Fault>) -> Parsed<Vec<Entity<'a>>> {
    let (mut all, lost) = representations(product)?;
    let ranked = all.iter().filter_map(|&own| Some((rank(own)?, own)));
    let Some((rank, best)) = ranked.min_by_key(|(rank, _)| *rank) else {
        said.extend(passed_over(product, &all));
        return lost.map_or(Ok(Vec::new()), Err);
    };
    said.extend(lost.map(|fault| fault.so("it is left out")));
    if rank == Rank::OddlyNamed {
        let written = "this representation has an identifier that the standard does not know";
        said.push(best.guess(written, Guess::OddIdentifier));
    }
    // Bodies in other contexts are the same thing again, at another level of detail.
    all.retain(|own| own.first().id() == best.first().id());
    if is_named(best, &["Body"]) {
        all.retain(|own| is_named(*own, &["Body"]));
        return Ok(all);
    }
    // Nothing says whether these are further parts, or other forms of the same.
    let is_rival = |own: &&Entity| {
        own.id != best.id && self::rank(**own) == Some(rank) && !is_named(**own, &[FALLBACK])
    };
    let written = format_args!("its product has no Body, and {best} already stands in for one");
    let rival = all.iter().find(is_rival);
    said.extend(rival.map(|own| own.guess(written, Guess::NoBody)));
    Ok(vec![best])
}

pub(super) fn has_body(product: Entity) -> bool {
    body_of(product, &mut Vec::new()).is_ok_and(|body| !body.is_empty())
}

/// The warning for a product with no body, if one of its representations suggests that it should
/// have one.
fn passed_over(product: Entity, all: &[Entity]) -> Option<Fault> {
    let is_opening = products::is_opening(&product.type_name());
    // The Reference of an opening shows a cut that its host has already.
    if is_opening && all.iter().any(|own| is_named(*own, &["Reference"])) {
        return None;
    }
    let fills_space = |kind| kind == Kind::BoundingBox || is_not_linework(kind);
    let is_missed = |own: &&Entity| match is_for_drawing(**own) {
        _ if is_opening => true,
        true => holds(**own, is_known_surface),
        false => holds(**own, fills_space),
    };
    let written = "its product has no Body, and this representation is not one";
    Some(all.iter().find(is_missed)?.guess(written, Guess::NoBody))
}

/// The simpler form that a product offers for a body that cannot be built.
pub(super) fn fallback_of(product: Entity<'_>) -> Option<Entity<'_>> {
    let (all, _) = representations(product).ok()?;
    all.into_iter().find(|own| is_named(*own, &[FALLBACK]))
}
