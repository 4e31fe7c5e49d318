//! Rewrites IfcPolyline.

use brepsmith_kernel::Point;

use super::{Rewriter, items_of};
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::write::{Coordinates, Ref, list};
use crate::step::{Entity, Parsed, Value};

/// The entity that stands for a polyline in lists, which is itself or its segment, and those lists.
/// It fails if anything else uses it, or would be left with nothing.
pub(crate) fn lists_of<'a>(
    file: &'a IfcFile,
    polyline: Entity<'a>,
) -> Parsed<(Entity<'a>, Vec<Value<'a>>)> {
    let member = match Vec::from_iter(file.users_of(polyline.id))[..] {
        [segment] if segment.kind() == Kind::CompositeCurveSegment => segment,
        _ => polyline,
    };
    let list_in = |user: Entity<'a>| {
        let own = match user.kind() {
            Kind::ShapeRepresentation => Some(items_of(user)),
            Kind::GeometricCurveSet | Kind::GeometricSet | Kind::CompositeCurve => {
                Some(user.first())
            }
            _ => None,
        };
        own.filter(|own| own.existing().any(|other| other.id != member.id))
            .ok_or_else(|| {
                polyline.fault(format_args!(
                    "it has no length, but {user} cannot do without it"
                ))
            })
    };
    Ok((
        member,
        file.users_of(member.id)
            .map(list_in)
            .collect::<Parsed<_>>()?,
    ))
}

impl<'a> Rewriter<'a> {
    /// Gives a polyline other points: those of each piece, and then `padding` new ones before its
    /// last. Several pieces make it an IfcCompositeCurve, and with none it goes.
    pub fn replace_polyline(
        &mut self,
        polyline: Entity<'a>,
        pieces: &[Vec<u64>],
        padding: &[Point],
    ) -> Parsed<()> {
        let mut pieces: Vec<Vec<Ref>> = pieces
            .iter()
            .map(|ids| ids.iter().copied().map(Ref).collect())
            .collect();
        let Some(last) = pieces.last_mut() else {
            return self.remove_polyline(polyline);
        };
        let end = last.pop();
        for &point in padding {
            last.push(
                self.edits
                    .records
                    .add(format_args!("IFCCARTESIANPOINT({})", Coordinates(point))),
            );
        }
        last.extend(end);
        if let [only] = &pieces[..] {
            self.edits.set_in_order(polyline.first(), list(only));
            return Ok(());
        }
        let mut segments = Vec::new();
        for (number, piece) in (1..).zip(&pieces) {
            let is_open_end = number == pieces.len() && end != Some(pieces[0][0]);
            let transition = if is_open_end {
                "DISCONTINUOUS"
            } else {
                "CONTINUOUS"
            };
            let curve = self
                .edits
                .records
                .add(format_args!("IFCPOLYLINE({})", list(piece)));
            segments.push(self.edits.records.add(format_args!(
                "IFCCOMPOSITECURVESEGMENT(.{transition}.,.T.,{curve})"
            )));
        }
        self.edits.redefine(
            polyline,
            format_args!("IFCCOMPOSITECURVE({},.U.)", list(segments)),
        );
        Ok(())
    }

    fn remove_polyline(&mut self, polyline: Entity<'a>) -> Parsed<()> {
        let (member, lists) = lists_of(self.file, polyline)?;
        self.unlist(member, lists.clone())?;
        // The last segment of a curve says that it is open.
        let ends_curve =
            member.kind() == Kind::CompositeCurveSegment && member.first().is("DISCONTINUOUS");
        for own in lists.into_iter().filter(|_| ends_curve) {
            let last = self
                .edits
                .ids_in(own)
                .pop()
                .and_then(|id| self.file.document.find(id));
            if let Some(last) = last.filter(|last| self.users(*last) == 1) {
                self.edits.set(last.first(), ".DISCONTINUOUS.");
            }
        }
        Ok(())
    }
}
