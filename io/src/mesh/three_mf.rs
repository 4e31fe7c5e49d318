//! The names that the reader and the writer of 3MF share.

pub(super) const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
pub(super) const MATERIALS: &str = "http://schemas.microsoft.com/3dmanufacturing/material/2015/02";
pub(super) const PRODUCTION: &str =
    "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";
/// It only gives names to groups of triangles.
pub(super) const TRIANGLE_SETS: &str =
    "http://schemas.microsoft.com/3dmanufacturing/trianglesets/2021/07";

/// The type of the relationship from a package to its root model part.
pub(super) const MODEL_RELATIONSHIP: &str =
    "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";

/// Each with its length in metres.
pub(super) const UNITS: [(&str, f64); 6] = [
    ("micron", 1e-6),
    ("millimeter", 0.001),
    ("centimeter", 0.01),
    ("inch", 0.0254),
    ("foot", 0.3048),
    ("meter", 1.0),
];
