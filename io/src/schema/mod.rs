//! The names of IFC that the readers know. Attributes are taken by position where they are read.

pub(crate) mod products;

use std::sync::LazyLock;

use brepsmith_kernel::internal::Map;

macro_rules! kinds {
    (listed: $($listed:ident)*; others: $($other:ident)*;) => {
        /// An entity's type. Those before `Other` are listed as the file is indexed; the rest are reached by reference.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub(crate) enum Kind {
            /// Any known subtype of IfcProduct but IfcGrid.
            Product,
            /// An unknown type that has a GlobalId, and so may be a product of a draft or later schema.
            Rooted,
            $($listed,)*
            Other,
            /// An id that the file defines twice, differently.
            Ambiguous,
            $($other,)*
        }

        const KINDS: &[Kind] = &[Kind::Product, Kind::Rooted, $(Kind::$listed,)* Kind::Other, Kind::Ambiguous, $(Kind::$other,)*];

        const NAMED: &[(&str, Kind)] =
            &[$((concat!("Ifc", stringify!($listed)), Kind::$listed),)* $((concat!("Ifc", stringify!($other)), Kind::$other),)*];
    };
}

kinds! {
    listed:
    Grid Project GeometricRepresentationContext ShapeRepresentation TopologyRepresentation Polyline
    RelVoidsElement RelAggregates RelAssociatesMaterial RelDefinesByType
    StyledItem SurfaceStyle MaterialDefinitionRepresentation IndexedColourMap IndexedTriangleTextureMap IndexedPolygonalTextureMap
    PresentationLayerAssignment PresentationLayerWithStyle
    FacetedBrep FacetedBrepWithVoids AdvancedBrep AdvancedBrepWithVoids ShellBasedSurfaceModel FaceBasedSurfaceModel
    PolygonalFaceSet TriangulatedFaceSet TriangulatedIrregularNetwork ClosedShell OpenShell ConnectedFaceSet;

    others:
    CartesianPoint PolyLoop FaceOuterBound FaceBound Face FaceSurface AdvancedFace
    EdgeLoop VertexLoop OrientedEdge Edge EdgeCurve Subedge VertexPoint
    CartesianPointList2D CartesianPointList3D IndexedPolygonalFace IndexedPolygonalFaceWithVoids
    UnitAssignment SIUnit ConversionBasedUnit ConversionBasedUnitWithOffset MeasureWithUnit
    GeometricRepresentationSubContext ProductDefinitionShape ProductRepresentation RepresentationMap MappedItem
    Direction Vector Axis1Placement Axis2Placement2D Axis2Placement3D Axis2PlacementLinear
    LocalPlacement GridPlacement LinearPlacement VirtualGridIntersection GridAxis
    CartesianTransformationOperator2D CartesianTransformationOperator2DnonUniform
    CartesianTransformationOperator3D CartesianTransformationOperator3DnonUniform
    PresentationStyleAssignment SurfaceStyleShading SurfaceStyleRendering ColourRgb ColourRgbList
    StyledRepresentation Material MaterialList MaterialLayer MaterialLayerWithOffsets MaterialLayerSet
    MaterialLayerSetUsage MaterialProfile MaterialProfileWithOffsets MaterialProfileSet MaterialProfileSetUsage
    MaterialProfileSetUsageTapering MaterialConstituent MaterialConstituentSet
    Line Circle Ellipse TrimmedCurve IndexedPolyCurve CompositeCurve CompositeCurveOnSurface BoundaryCurve
    OuterBoundaryCurve CompositeCurveSegment ReparametrisedCompositeCurveSegment BSplineCurveWithKnots
    RationalBSplineCurveWithKnots BezierCurve RationalBezierCurve SurfaceCurve IntersectionCurve SeamCurve Pcurve
    Plane CylindricalSurface SphericalSurface ToroidalSurface SurfaceOfLinearExtrusion SurfaceOfRevolution
    BSplineSurfaceWithKnots RationalBSplineSurfaceWithKnots RectangularTrimmedSurface CurveBoundedPlane
    ArbitraryClosedProfileDef ArbitraryProfileDefWithVoids ArbitraryOpenProfileDef CenterLineProfileDef
    CompositeProfileDef DerivedProfileDef MirroredProfileDef RectangleProfileDef RectangleHollowProfileDef
    RoundedRectangleProfileDef CircleProfileDef CircleHollowProfileDef EllipseProfileDef TrapeziumProfileDef
    IShapeProfileDef AsymmetricIShapeProfileDef LShapeProfileDef TShapeProfileDef UShapeProfileDef CShapeProfileDef
    ZShapeProfileDef CraneRailAShapeProfileDef CraneRailFShapeProfileDef
    ExtrudedAreaSolid ExtrudedAreaSolidTapered RevolvedAreaSolid RevolvedAreaSolidTapered SweptDiskSolid
    SweptDiskSolidPolygonal SurfaceCurveSweptAreaSolid FixedReferenceSweptAreaSolid
    CsgSolid BooleanResult BooleanClippingResult HalfSpaceSolid BoxedHalfSpace PolygonalBoundedHalfSpace
    Block RectangularPyramid RightCircularCone RightCircularCylinder Sphere
    GeometricSet GeometricCurveSet BoundingBox TextLiteral TextLiteralWithExtent AnnotationFillArea
    SectionedSolidHorizontal SectionedSpine SectionedSurface DirectrixDerivedReferenceSweptAreaSolid
    GradientCurve SegmentedReferenceCurve CurveSegment OffsetCurve2D OffsetCurve3D OffsetCurveByDistances;
}

/// A type's spelling in the standard, and its kind.
type Known = (&'static str, Kind);

/// By its name in capitals.
static BY_NAME: LazyLock<Map<Box<[u8]>, Known>> = LazyLock::new(|| {
    let products = products::names().map(|name| (name, Kind::Product));
    let all = products.chain(NAMED.iter().copied()).chain([("Ifc2DCompositeCurve", Kind::CompositeCurve)]);
    all.map(|(name, kind)| (name.as_bytes().to_ascii_uppercase().into(), (name, kind))).collect()
});

/// The standard's spelling of a name in any case, and its kind.
pub(crate) fn look_up(name: &[u8]) -> Option<(&'static str, Kind)> {
    match BY_NAME.get(name) {
        None if name.iter().any(u8::is_ascii_lowercase) => BY_NAME.get(&name.to_ascii_uppercase()[..]).copied(),
        found => found.copied(),
    }
}

impl Kind {
    /// The kind of a record with this name and these arguments.
    pub fn of(name: &[u8], arguments: &[u8]) -> Self {
        let is_data = |prefix: &[u8]| name.starts_with(prefix);
        if is_data(b"IFCPROPERTY") || is_data(b"IFCQUANTITY") {
            return Self::Other;
        }
        let has_guid = || arguments.get(1) == Some(&b'\'') && arguments.get(24) == Some(&b'\'') && !is_data(b"IFCREL");
        look_up(name).map_or_else(|| if has_guid() { Self::Rooted } else { Self::Other }, |(_, kind)| kind)
    }

    #[inline]
    pub fn from_code(code: u8) -> Self {
        KINDS.get(usize::from(code)).copied().unwrap_or(Self::Other)
    }

    pub fn is_face_set(self) -> bool {
        matches!(self, Self::PolygonalFaceSet | Self::TriangulatedFaceSet | Self::TriangulatedIrregularNetwork)
    }

    pub fn is_shell(self) -> bool {
        matches!(self, Self::ClosedShell | Self::OpenShell | Self::ConnectedFaceSet)
    }

    pub fn is_advanced_brep(self) -> bool {
        matches!(self, Self::AdvancedBrep | Self::AdvancedBrepWithVoids)
    }

    /// Whether it is geometry made of faces, and so has a topology to check.
    pub fn has_faces(self) -> bool {
        (Self::FacetedBrep..=Self::ConnectedFaceSet).contains(&self)
    }

    /// Whether it is a point, a curve or an annotation, which has no surface to mesh.
    pub fn is_linework(self) -> bool {
        matches!(self, Self::CartesianPoint | Self::Polyline)
            || (Self::Line..=Self::Pcurve).contains(&self)
            || (Self::GeometricCurveSet..=Self::AnnotationFillArea).contains(&self)
            || self >= Self::GradientCurve
    }
}

/// The IFC schema of a file to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Schema {
    /// IFC2X3 TC1.
    Ifc2x3,
    /// IFC4 ADD2 TC1.
    #[default]
    Ifc4,
    /// IFC4X3 ADD2.
    Ifc4x3,
}

impl std::str::FromStr for Schema {
    type Err = crate::Error;

    /// Reads `IFC2X3`, `IFC4` or `IFC4X3`, in any case.
    fn from_str(name: &str) -> Result<Self, crate::Error> {
        match name.to_ascii_uppercase().as_str() {
            "IFC2X3" => Ok(Self::Ifc2x3),
            "IFC4" => Ok(Self::Ifc4),
            "IFC4X3" | "IFC4X3_ADD2" => Ok(Self::Ifc4x3),
            _ => Err(crate::Error::usage(format!("the schema must be IFC2X3, IFC4 or IFC4X3, not {name:?}"))),
        }
    }
}
