//! The one rule that applies to an IfcPolyline: no two of its points are too near.

use brepsmith_kernel::internal::body::duplicate_points;
use brepsmith_kernel::{CheckOptions, Point, Rule, Size};

use crate::geometry::coordinates;
use crate::ifc::IfcFile;
use crate::report::{FindingReport, ItemReport};
use crate::schema::Kind;
use crate::step::Entity;

impl IfcFile {
    /// The points of the IfcPolyline with an id, in metres.
    pub fn polyline(&self, id: u64) -> Option<Vec<Point>> {
        let polyline = self
            .document
            .find(id)
            .filter(|entity| entity.kind() == Kind::Polyline)?;
        let corners = polyline.first().entities().ok()?;
        corners
            .into_iter()
            .map(|corner| Some(coordinates::point(corner).ok()? * self.unit_of(id)))
            .collect()
    }

    /// A polyline's report, if two of its points are too near.
    pub fn check_polyline(&self, polyline: Entity, options: &CheckOptions) -> Option<ItemReport> {
        let mut corners = polyline
            .first()
            .entities()
            .ok()
            .filter(|_| !options.ignore.contains(&Rule::DuplicatePoint))?;
        if matches!(corners[..], [first, _, .., last] if first.id == last.id) {
            corners.pop();
        }
        let points: Vec<Point> = corners
            .iter()
            .map(|corner| coordinates::point(*corner).ok())
            .collect::<Option<_>>()?;
        let precision = self.precision_of(polyline.id);
        let (a, b) = duplicate_points(&points, precision, options)?;
        let gap = (points[a] - points[b]).norm();
        (gap * precision.unit() >= options.min_size).then_some(())?;
        let message = match gap {
            0.0 if a == 0 && b + 1 == points.len() && b > 1 => {
                "a closed polyline ends on a copy of its first point, not on that point".into()
            }
            0.0 => "a polyline holds the same point twice".into(),
            gap => format!(
                "two points of a polyline are only {} apart",
                precision.describe(gap)
            ),
        };
        let finding = FindingReport::plain(
            Rule::DuplicatePoint,
            message,
            vec![polyline.id, corners[a].id, corners[b].id],
            points[a] * precision.unit(),
        );
        Some(ItemReport {
            findings: vec![finding.with_size(Some(Size::Gap(gap * precision.unit())))],
            ..self.blank_report(polyline)
        })
    }
}
