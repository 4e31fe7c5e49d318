//! Polylines with points that are too near.

use brepsmith_kernel::internal::repair::{PolylineRepair, mend_polyline};
use brepsmith_kernel::{Point, RepairOptions, RepairStep};

use crate::collections::Set;
use crate::geometry::coordinates;
use crate::ifc::IfcFile;
use crate::ifc::write::rewriter::{Rewriter, lists_of};
use crate::report::Change;
use crate::schema::{Family, Kind};
use crate::step::{Entity, Parsed};

pub(super) struct Plan<'a> {
    polyline: Entity<'a>,
    corners: Vec<Entity<'a>>,
    repair: PolylineRepair,
    /// Points on its last side, which make up for those that were dropped.
    padding: Vec<Point>,
}

pub(super) fn plan<'a>(
    file: &'a IfcFile,
    polyline: Entity<'a>,
    options: &RepairOptions,
) -> Parsed<Plan<'a>> {
    let corners = polyline.first().entities()?;
    let points: Vec<Point> = corners
        .iter()
        .copied()
        .map(coordinates::point)
        .collect::<Parsed<_>>()?;
    let repair =
        mend_polyline(&points, file.precision_of(polyline.id), options).ok_or_else(|| {
            polyline.fault("joining its near points would change its shape by more than --max-gap")
        })?;
    let needs_polyline =
        |user: &Entity| matches!(user.kind(), Kind::SweptDiskSolidPolygonal | Kind::EdgeCurve);
    match repair.pieces.len() {
        0 => _ = lists_of(file, polyline)?,
        1 => {}
        _ => {
            if let Some(user) = file.users_of(polyline.id).find(needs_polyline) {
                return Err(polyline.fault(format_args!(
                    "it would become several, which {user} does not allow"
                )));
            }
        }
    }

    // Its parameter counts its sides, so with fewer a range would mean another part of it.
    let sides: usize = repair.pieces.iter().map(|piece| piece.len() - 1).sum();
    let (lost, mut padding) = (points.len() - 1 - sides, Vec::new());
    let measurers = if lost > 0 {
        measurers(file, polyline)
    } else {
        Vec::new()
    };
    if let Some(&user) = measurers.first() {
        let takes_all = |user: &Entity| {
            let [.., start, end] = user.attributes::<5>();
            user.kind().family() == Family::SweptSolid
                && user.references().any(|own| own.id == polyline.id)
                && start.real_or(0.0).is_ok_and(|start| start <= 0.0)
                && end
                    .real_or(f64::MAX)
                    .is_ok_and(|end| end >= (points.len() - 1) as f64)
        };
        let refusal = || {
            polyline.fault(format_args!(
                "{user} takes a part of it by parameter, which fewer points would move"
            ))
        };
        let Some(&[.., from, to]) = repair
            .pieces
            .last()
            .map(|piece| &piece[..])
            .filter(|_| measurers.iter().all(takes_all))
        else {
            return Err(refusal());
        };
        let step = (points[to] - points[from]) / (lost + 1) as f64;
        let tolerance = options
            .tolerance
            .map_or(file.precision_of(polyline.id).length(), |metres| {
                metres / file.unit_of(polyline.id)
            });
        (step.norm() > tolerance)
            .then_some(())
            .ok_or_else(refusal)?;
        padding.extend((1..=lost).map(|i| points[from] + step * i as f64));
    }
    Ok(Plan {
        polyline,
        corners,
        repair,
        padding,
    })
}

/// What names a parameter of a curve, or of the composite curves that it is part of.
fn measurers<'a>(file: &'a IfcFile, curve: Entity<'a>) -> Vec<Entity<'a>> {
    let (mut pending, mut seen, mut found) = (vec![curve], Set::default(), Vec::new());
    while let Some(used) = pending.pop() {
        for user in file.users_of(used.id).filter(|user| seen.insert(user.id)) {
            let [first, second, third, start, end] = user.attributes();
            let has_number = |trim: crate::step::Value| {
                trim.list()
                    .is_ok_and(|own| own.iter().any(|value| value.id().is_none()))
            };
            match user.kind() {
                Kind::CompositeCurveSegment
                | Kind::CompositeCurve
                | Kind::OffsetCurve2D
                | Kind::OffsetCurve3D
                | Kind::GradientCurve
                | Kind::SegmentedReferenceCurve
                | Kind::OffsetCurveByDistances => pending.push(user),
                Kind::TrimmedCurve if has_number(second) || has_number(third) => found.push(user),
                Kind::CurveSegment => found.push(user),
                Kind::PointByDistanceExpression
                    if first.typed().0.eq_ignore_ascii_case(b"IFCPARAMETERVALUE") =>
                {
                    found.push(user)
                }
                kind if kind.family() == Family::SweptSolid
                    && start.given().or(end.given()).is_some() =>
                {
                    found.push(user)
                }
                _ if user.type_name().eq_ignore_ascii_case("IfcPointOnCurve") => found.push(user),
                _ => {}
            }
        }
    }
    found
}

impl<'a> Plan<'a> {
    pub fn write(self, rewriter: &mut Rewriter<'a>) -> Parsed<Change> {
        let ids = |piece: &Vec<usize>| piece.iter().map(|&index| self.corners[index].id).collect();
        let pieces: Vec<Vec<u64>> = self.repair.pieces.iter().map(ids).collect();
        rewriter.replace_polyline(self.polyline, &pieces, &self.padding)?;
        let mut change = Change {
            is_removed: pieces.is_empty(),
            ..Change::new(self.polyline.id)
        };
        change
            .actions
            .add(RepairStep::RemoveRepeatedPoints, self.repair.dropped);
        change
            .actions
            .add(RepairStep::DividePolylines, pieces.len().saturating_sub(1));
        change.surface.moved = self.repair.moved;
        Ok(change)
    }
}
