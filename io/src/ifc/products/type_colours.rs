//! Colours for products that have none, by what they are usually made of.

use crate::scene::{Paint, Rgba};
use crate::schema::products::is_a;

const GLASS: Rgba = [160, 205, 225, 90];
const FRAME: Rgba = [120, 120, 125, 255];
const TIMBER: Rgba = [165, 120, 75, 255];
const CONCRETE: Rgba = [170, 170, 165, 255];
const STEEL: Rgba = [115, 130, 150, 255];
const GROUND: Rgba = [135, 165, 105, 255];

/// Types with their subtypes. The first row that fits counts.
const TABLE: [(&[&str], Rgba); 15] = [
    (&["Window", "CurtainWall"], GLASS),
    (&["Wall", "Chimney"], [228, 220, 203, 255]),
    (&["Roof"], [165, 80, 60, 255]),
    (&["Door"], TIMBER),
    (&["FurnishingElement"], [200, 165, 120, 255]),
    (&["Covering"], [240, 238, 232, 255]),
    (
        &[
            "Slab",
            "Footing",
            "DeepFoundation",
            "Column",
            "Stair",
            "StairFlight",
            "Ramp",
            "RampFlight",
            "Kerb",
        ],
        CONCRETE,
    ),
    (
        &[
            "Beam",
            "Member",
            "Plate",
            "Railing",
            "Rail",
            "Bearing",
            "Fastener",
            "MechanicalFastener",
            "ReinforcingElement",
        ],
        STEEL,
    ),
    (&["Pavement", "Course"], [95, 95, 100, 255]),
    (
        &[
            "Site",
            "GeographicElement",
            "EarthworksElement",
            "GeotechnicalElement",
        ],
        GROUND,
    ),
    (&["FlowTerminal"], [245, 245, 245, 255]),
    (&["DistributionElement"], [90, 150, 190, 255]),
    (&["SpatialElement"], [120, 170, 230, 50]),
    (
        &["FeatureElementSubtraction", "VirtualElement"],
        [235, 140, 60, 70],
    ),
    (&["TransportationDevice"], FRAME),
];

/// The colour of a type of product.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TypeColour(Rgba);

impl TypeColour {
    /// A part goes by its `whole` if that says more: the plates of a curtain wall are glass, and
    /// the slabs of a roof are roof.
    pub fn of(name: &str, whole: Option<&str>) -> Option<Self> {
        let telling = [
            ("Plate", "CurtainWall"),
            ("Slab", "Roof"),
            ("BuildingElementPart", "Element"),
        ];
        let says_more = |whole: &&str| {
            telling
                .iter()
                .any(|own| is_a(name, own.0) && is_a(whole, own.1))
        };
        let name = whole.filter(says_more).unwrap_or(name);
        let row = TABLE
            .iter()
            .find(|(types, _)| types.iter().any(|own| is_a(name, own)))?;
        Some(Self(row.1))
    }

    /// For an item in some shape aspects. The standard names those of doors and windows.
    pub fn paint(self, aspects: &[String]) -> Paint {
        let named = aspects.iter().find_map(|name| match &name[..] {
            "glazing" | "glass" => Some(GLASS),
            "lining" | "framing" | "frame" if self.0 == GLASS => Some(FRAME),
            _ => None,
        });
        Paint::of(named.unwrap_or(self.0))
    }
}
