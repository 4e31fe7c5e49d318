//! The entity types that the readers tell apart. The order of the table means nothing.

/// Kinds that one reader takes, or that are treated alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// Projects, products, representations, their relations and units.
    Structure,
    /// Styles, layers and single materials.
    Presentation,
    /// Lists, sets and usages of materials.
    CompoundMaterial,
    /// Directions, placements and transformation operators.
    Placement,
    /// Items and shells that list their faces, and so have a topology to check.
    Brep,
    /// What those are made of.
    Topology,
    /// Points, curves and annotations, which have no surface to mesh.
    Linework,
    Surface,
    /// Profiles that are made of curves or of other profiles.
    Profile,
    /// Profiles that are given by their dimensions.
    StandardProfile,
    SweptSolid,
    /// Solids and surfaces that go through sections along a curve.
    Sectioned,
    /// Primitives and boolean results.
    Csg,
    HalfSpace,
    /// What none of the others holds.
    Other,
}

/// How the entities of a kind are found.
#[derive(PartialEq, Eq)]
enum Reached {
    /// The index lists them all, for [`Document::all`](crate::step::Document::all).
    Listed,
    /// Only through the entities that refer to them.
    Referenced,
}

/// Each row is `Reached Family: kinds;`. A kind is named like its entity, without `Ifc`. Those
/// after a `+` are only in STEP.
macro_rules! kinds {
    ($($reached:ident $family:ident: $($kind:ident)* $(+ $($step:ident)*)?;)*) => {
        /// An entity's type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumCount, strum::FromRepr)]
        #[repr(u8)]
        pub(crate) enum Kind {
            /// Any known subtype of IfcProduct but IfcGrid.
            Product,
            /// An unknown type that starts with a string, which may be the GlobalId of a product of
            /// a draft or later schema.
            Rooted,
            /// Any other type that the table does not have.
            Other,
            /// An instance that is written as several parts, one for each of its types.
            Complex,
            /// An id that the file defines twice, differently.
            Ambiguous,
            $($($kind,)* $($($step,)*)?)*
        }

        pub(super) const NAMED: &[(&str, Kind)] = &[$($((concat!("Ifc", stringify!($kind)), Kind::$kind),)*)*];

        impl Kind {
            #[inline]
            fn row(self) -> (Reached, Family) {
                match self {
                    Self::Product | Self::Rooted | Self::Complex => (Reached::Listed, Family::Structure),
                    Self::Other | Self::Ambiguous => (Reached::Referenced, Family::Other),
                    $($(Self::$kind)|* $($(| Self::$step)*)? => (Reached::$reached, Family::$family),)*
                }
            }
        }
    };
}

kinds! {
    Listed Structure:
        Grid Project ProjectLibrary UnitAssignment
        GeometricRepresentationContext ShapeRepresentation TopologyRepresentation
        RelVoidsElement RelFillsElement RelProjectsElement RelAggregates RelAssociatesMaterial
        RelDefinesByType
        + ProductData;
    Referenced Structure:
        SIUnit ConversionBasedUnit ConversionBasedUnitWithOffset MeasureWithUnit
        GeometricRepresentationSubContext ProductDefinitionShape ProductRepresentation
        RepresentationMap MappedItem;

    Listed Presentation:
        StyledItem SurfaceStyle MaterialDefinitionRepresentation IndexedColourMap
        IndexedTriangleTextureMap IndexedPolygonalTextureMap
        PresentationLayerAssignment PresentationLayerWithStyle;
    Referenced Presentation:
        PresentationStyleAssignment SurfaceStyleShading SurfaceStyleRendering ColourRgb
        ColourRgbList StyledRepresentation Material;
    Referenced CompoundMaterial:
        MaterialList MaterialLayer MaterialLayerWithOffsets MaterialLayerSet MaterialLayerSetUsage
        MaterialProfile MaterialProfileWithOffsets MaterialProfileSet MaterialProfileSetUsage
        MaterialProfileSetUsageTapering MaterialConstituent MaterialConstituentSet;

    Referenced Placement:
        Direction Vector Axis1Placement Axis2Placement2D Axis2Placement3D Axis2PlacementLinear
        LocalPlacement GridPlacement LinearPlacement VirtualGridIntersection GridAxis
        CartesianTransformationOperator2D CartesianTransformationOperator2DnonUniform
        CartesianTransformationOperator3D CartesianTransformationOperator3DnonUniform;

    Listed Brep:
        FacetedBrep FacetedBrepWithVoids AdvancedBrep AdvancedBrepWithVoids
        ShellBasedSurfaceModel FaceBasedSurfaceModel
        PolygonalFaceSet TriangulatedFaceSet TriangulatedIrregularNetwork
        ClosedShell OpenShell ConnectedFaceSet
        + OrientedShell TessellatedSolid TessellatedShell TriangulatedFace ComplexTriangulatedFace
        TriangulatedSurfaceSet ComplexTriangulatedSurfaceSet;
    Referenced Topology:
        Face FaceSurface AdvancedFace FaceOuterBound FaceBound PolyLoop EdgeLoop VertexLoop
        OrientedEdge Edge EdgeCurve Subedge VertexPoint
        CartesianPointList2D CartesianPointList3D IndexedPolygonalFace IndexedPolygonalFaceWithVoids
        + OrientedFace CoordinatesList;

    Listed Linework: Polyline OffsetCurveByDistances;
    Referenced Linework:
        CartesianPoint Line Circle Ellipse TrimmedCurve IndexedPolyCurve CompositeCurve
        CompositeCurveOnSurface BoundaryCurve OuterBoundaryCurve CompositeCurveSegment
        ReparametrisedCompositeCurveSegment BSplineCurveWithKnots RationalBSplineCurveWithKnots
        BezierCurve RationalBezierCurve SurfaceCurve IntersectionCurve SeamCurve Pcurve
        GradientCurve SegmentedReferenceCurve CurveSegment OffsetCurve2D OffsetCurve3D
        PointByDistanceExpression PolynomialCurve Clothoid CosineSpiral SineSpiral
        SecondOrderPolynomialSpiral ThirdOrderPolynomialSpiral SeventhOrderPolynomialSpiral
        GeometricCurveSet BoundingBox TextLiteral TextLiteralWithExtent AnnotationFillArea
        + Hyperbola Parabola UniformCurve QuasiUniformCurve CurveReplica;
    Referenced Surface:
        Plane CylindricalSurface SphericalSurface ToroidalSurface SurfaceOfLinearExtrusion
        SurfaceOfRevolution BSplineSurfaceWithKnots RationalBSplineSurfaceWithKnots
        RectangularTrimmedSurface CurveBoundedPlane CurveBoundedSurface
        + ConicalSurface DegenerateToroidalSurface ExtrudedCurve RevolvedCurve BezierSurface
        UniformSurface QuasiUniformSurface OffsetSurface;

    Referenced Profile:
        ArbitraryClosedProfileDef ArbitraryProfileDefWithVoids ArbitraryOpenProfileDef
        CenterLineProfileDef CompositeProfileDef DerivedProfileDef MirroredProfileDef
        OpenCrossProfileDef;
    Referenced StandardProfile:
        RectangleProfileDef RectangleHollowProfileDef RoundedRectangleProfileDef CircleProfileDef
        CircleHollowProfileDef EllipseProfileDef TrapeziumProfileDef IShapeProfileDef
        AsymmetricIShapeProfileDef LShapeProfileDef TShapeProfileDef UShapeProfileDef
        CShapeProfileDef ZShapeProfileDef CraneRailAShapeProfileDef CraneRailFShapeProfileDef;

    Referenced SweptSolid:
        ExtrudedAreaSolid ExtrudedAreaSolidTapered RevolvedAreaSolid RevolvedAreaSolidTapered
        SweptDiskSolid SweptDiskSolidPolygonal SurfaceCurveSweptAreaSolid
        FixedReferenceSweptAreaSolid DirectrixDerivedReferenceSweptAreaSolid;
    Referenced Sectioned: SectionedSolidHorizontal SectionedSpine SectionedSurface;
    Referenced Csg:
        CsgSolid BooleanResult BooleanClippingResult
        Block RectangularPyramid RightCircularCone RightCircularCylinder Sphere;
    Referenced HalfSpace: HalfSpaceSolid BoxedHalfSpace PolygonalBoundedHalfSpace;

    Listed Other:
        RelContainedInSpatialStructure RelNests RelAdheresToElement ShapeAspect
        MapConversion MapConversionScaled RigidOperation
        TextureMap ImageTexture BlobTexture PixelTexture;
    Referenced Other:
        RelDefinesByProperties DerivedUnit GeometricSet;
}

impl Kind {
    /// The kind that gave this code as a `u8`. Codes hold only within one run.
    #[inline]
    pub fn from_code(code: u8) -> Self {
        Self::from_repr(code).unwrap_or(Self::Other)
    }

    #[inline]
    pub fn family(self) -> Family {
        self.row().1
    }

    /// Whether the index lists all its entities.
    #[inline]
    pub fn is_listed(self) -> bool {
        self.row().0 == Reached::Listed
    }

    pub fn is_face_set(self) -> bool {
        matches!(
            self,
            Self::PolygonalFaceSet | Self::TriangulatedFaceSet | Self::TriangulatedIrregularNetwork
        )
    }

    /// Whether it is one of AP242's items that are made of triangles.
    pub fn is_tessellated(self) -> bool {
        matches!(
            self,
            Self::TessellatedSolid
                | Self::TessellatedShell
                | Self::TriangulatedFace
                | Self::ComplexTriangulatedFace
                | Self::TriangulatedSurfaceSet
                | Self::ComplexTriangulatedSurfaceSet
        )
    }

    pub fn is_face(self) -> bool {
        matches!(self, Self::Face | Self::FaceSurface | Self::AdvancedFace)
    }

    /// Whether it is a face, a bound or a poly loop.
    pub fn is_part_of_shell(self) -> bool {
        self.is_face()
            || matches!(
                self,
                Self::FaceOuterBound | Self::FaceBound | Self::PolyLoop
            )
    }

    pub fn is_composite_curve(self) -> bool {
        matches!(
            self,
            Self::CompositeCurve
                | Self::CompositeCurveOnSurface
                | Self::BoundaryCurve
                | Self::OuterBoundaryCurve
        )
    }

    pub fn is_spiral(self) -> bool {
        matches!(
            self,
            Self::Clothoid
                | Self::CosineSpiral
                | Self::SineSpiral
                | Self::SecondOrderPolynomialSpiral
                | Self::ThirdOrderPolynomialSpiral
                | Self::SeventhOrderPolynomialSpiral
        )
    }

    pub fn is_shell(self) -> bool {
        matches!(
            self,
            Self::ClosedShell | Self::OpenShell | Self::ConnectedFaceSet
        )
    }

    pub fn is_advanced_brep(self) -> bool {
        matches!(self, Self::AdvancedBrep | Self::AdvancedBrepWithVoids)
    }

    /// Whether it is geometry made of faces, and so has a topology to check.
    pub fn has_faces(self) -> bool {
        self.family() == Family::Brep
    }
}
