//! The items that have a topology, and who uses them.

use brepsmith_kernel::internal::body::Precision;
use rayon::prelude::*;

use crate::ProductInfo;
use crate::collections::{Map, Set, cached};
use crate::geometry::{Context, Subject};
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::Entity;

const ITEM_KINDS: [Kind; 9] = [
    Kind::FacetedBrep,
    Kind::FacetedBrepWithVoids,
    Kind::AdvancedBrep,
    Kind::AdvancedBrepWithVoids,
    Kind::ShellBasedSurfaceModel,
    Kind::FaceBasedSurfaceModel,
    Kind::PolygonalFaceSet,
    Kind::TriangulatedFaceSet,
    Kind::TriangulatedIrregularNetwork,
];

/// The inverse links from items and polylines up to representations and products.
#[derive(Default)]
pub(crate) struct Usage {
    /// Every item, and every shell that no item uses, in the order of ids.
    pub items: Vec<u64>,
    users: Map<u64, Users>,
    products: Vec<ProductInfo>,
}

#[derive(Default)]
struct Users {
    /// The Precision that the first representation to reach it states, or else a later one.
    precision: Option<f64>,
    /// Metres in the unit of the first.
    unit: Option<f64>,
    /// The representations that list it.
    representations: Vec<u64>,
    /// Indices into [`Usage::products`].
    products: Vec<u32>,
}

/// What a representation leads to.
#[derive(Default)]
struct Reach {
    leaves: Vec<u64>,
    mapped: Vec<u64>,
}

/// Follows every reference from its items, so that operands of booleans and the curves of profiles
/// are found too.
fn reach(representation: Entity) -> Reach {
    let (mut reach, mut seen) = (Reach::default(), Set::default());
    let mut pending: Vec<Entity> = representation.attributes::<4>()[3].existing().collect();
    while let Some(entity) = pending.pop() {
        match entity.kind() {
            Kind::CartesianPoint
            | Kind::Direction
            | Kind::Axis2Placement2D
            | Kind::Axis2Placement3D
            | Kind::CartesianPointList3D => {}
            _ if !seen.insert(entity.id) => {}
            Kind::ShapeRepresentation | Kind::TopologyRepresentation => {
                reach.mapped.push(entity.id)
            }
            kind if kind.has_faces() || kind == Kind::Polyline => reach.leaves.push(entity.id),
            kind => {
                reach.leaves.extend(kind.is_face().then_some(entity.id));
                pending.extend(entity.references());
            }
        }
    }
    reach
}

impl Usage {
    fn new(file: &IfcFile) -> Self {
        let document = &file.document;
        let items = ITEM_KINDS.into_iter().flat_map(|kind| document.all(kind));
        let used: Set<u64> = items
            .clone()
            .filter(|item| !item.kind().is_face_set())
            .flat_map(|item| item.cursor().references())
            .collect();
        let shells = [Kind::ClosedShell, Kind::OpenShell, Kind::ConnectedFaceSet]
            .into_iter()
            .flat_map(|kind| document.all(kind));
        let mut usage = Self {
            items: items
                .chain(shells.filter(|shell| !used.contains(&shell.id)))
                .map(|item| item.id)
                .collect(),
            ..Self::default()
        };
        usage.items.sort_unstable();

        let representations: Vec<Entity> = document
            .all(Kind::ShapeRepresentation)
            .chain(document.all(Kind::TopologyRepresentation))
            .collect();
        let found: Vec<_> = representations
            .par_iter()
            .map(|&representation| (reach(representation), IfcFile::stated_in(representation)))
            .collect();
        let mut reaches = Map::default();
        for (representation, (reach, precision)) in representations.iter().zip(found) {
            let unit = file.units_in(Some(*representation)).length;
            for &leaf in &reach.leaves {
                let users = usage.users.entry(leaf).or_default();
                users.precision = users.precision.or(precision);
                users.unit.get_or_insert(unit);
            }
            for item in representation.attributes::<4>()[3]
                .existing()
                .filter(|item| item.kind().has_faces())
            {
                usage
                    .users
                    .entry(item.id)
                    .or_default()
                    .representations
                    .push(representation.id);
            }
            reaches.insert(representation.id, reach);
        }
        for product in file.products() {
            let mut pending: Vec<u64> = product.attributes::<7>()[6]
                .existing()
                .flat_map(|shape| shape.cursor().references())
                .collect();
            let (mut seen, index) = (Set::default(), usage.products.len() as u32);
            while let Some(id) = pending.pop() {
                let Some(reach) = reaches.get(&id).filter(|_| seen.insert(id)) else {
                    continue;
                };
                pending.extend(&reach.mapped);
                for leaf in reach.leaves.iter().filter(|leaf| seen.insert(**leaf)) {
                    usage.users.entry(*leaf).or_default().products.push(index);
                }
            }
            usage
                .products
                .extend((!seen.is_empty()).then(|| file.product_info(product)));
        }
        usage
    }

    /// The products that use an item, directly or through mapped items and booleans.
    pub fn products(&self, id: u64) -> Vec<ProductInfo> {
        let indices = self
            .users
            .get(&id)
            .into_iter()
            .flat_map(|users| &users.products);
        indices
            .map(|&index| self.products[index as usize].clone())
            .collect()
    }

    /// The representations that list an item.
    pub fn representations(&self, id: u64) -> &[u64] {
        self.users
            .get(&id)
            .map_or(&[], |users| &users.representations)
    }
}

impl IfcFile {
    /// The Precision and the unit of an item's context.
    pub fn precision_of(&self, item: u64) -> Precision {
        let users = self.usage().users.get(&item);
        Precision::new(
            users.and_then(|users| users.precision),
            users
                .and_then(|users| users.unit)
                .unwrap_or(self.units.usual.length),
        )
    }

    pub fn subject<'a>(&'a self, item: Entity<'a>) -> Subject<'a> {
        let context = Context {
            precision: self.precision_of(item.id),
            angle_unit: self.units.usual.angle,
        };
        Subject {
            file: self,
            item,
            context,
        }
    }

    /// Metres in the unit of an item.
    pub fn unit_of(&self, item: u64) -> f64 {
        self.precision_of(item).unit()
    }

    pub fn usage(&self) -> &Usage {
        cached(&self.usage, || Usage::new(self))
    }
}
