//! Keeps valid solids valid in a mesh file whose numbers are `f32`.
//!
//! Such a file states no precision, so it is checked at [`UNSTATED_PRECISION`], and triangle by
//! triangle: a sliver that did no harm inside a polygon is a face with no area there.
//!
//! The triangles are rounded, and go through [`crate::finish`] with every new point rounded too.
//!
//! - **Needs:** nothing. What is not a valid solid is left as it is.
//! - **Fails:** by naming the rule that breaks, if no mending keeps the volume.
//! - **Cost:** a check of the solid, and finishing of all its triangles.

mod shaded;

use crate::body::{Body, BodyKind};
use crate::check::face_findings;
use crate::finish::{Contacts, Form, Goal, Tangles, bodies, finish, round_to_single};
use crate::measure::enclosed_volume;
use crate::shell::join;
use crate::soup::Soup;
use crate::tolerance::{Precision, Tolerance, UNSTATED_PRECISION, ratio, single_step};
use crate::triangulate::slivers::replace_slivers;
use crate::{
    CheckOptions, Closure, EdgeKind, Finding, Point, Rule, Severity, Shell, Solid, Transform,
    TriangleMesh,
};

/// What rounding does to some solids.
pub enum Rounding {
    /// Their triangles can be written as they are.
    Harmless,
    /// These triangles, which are rounded already, must be written instead.
    Mended(Box<Shell>),
    /// They break this rule at this point, and no mending that keeps their shape was found.
    Broken(Rule, Point),
}

/// What is known of where a shell came from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Provenance {
    /// What its file states, in the shell's unit, if its faces come from one. Otherwise its own
    /// tolerance holds.
    pub precision: Option<f64>,
    /// Whether it is in world coordinates already.
    pub is_in_world: bool,
    /// Whether it may come from a boolean, and so have gaps too narrow for `f32` where no sliver
    /// shows them.
    pub may_have_gaps: bool,
}

impl Provenance {
    /// Whether the shell is valid solids. What is not is written as it is, and so is a mesh that
    /// came as `f32` triangles.
    fn has_validity_to_lose(&self, shell: &Shell) -> bool {
        let is_written_as_read = self.is_in_world
            && self.precision == Some(UNSTATED_PRECISION)
            && shell.half_edges.len() == 3 * shell.faces.len()
            && shell.vertices().all(|vertex| is_single(&vertex.point()));
        !is_written_as_read && holds_valid_solids(shell, self.precision)
    }
}

/// A shell's triangles, for a file that rounds them after they have been placed.
pub struct RoundableMesh {
    /// The triangles, not yet rounded.
    pub mesh: TriangleMesh,
    /// Whether they are valid solids, which rounding must keep so.
    pub is_solid: bool,
}

impl RoundableMesh {
    /// Triangulates a shell, with as few slivers as may be if it is valid solids.
    pub fn new(shell: &Shell, provenance: &Provenance) -> Self {
        let is_solid = provenance.has_validity_to_lose(shell);
        let better = is_solid.then(|| with_fewer_slivers(shell)).flatten();
        Self {
            mesh: better.as_ref().unwrap_or(shell).triangulate(),
            is_solid,
        }
    }

    /// What rounding does to it at a placement.
    pub fn round(&self, placement: &Transform) -> Rounding {
        if self.is_solid {
            round_solids(&self.mesh, placement)
        } else {
            Rounding::Harmless
        }
    }
}

/// Whether `f32` holds the point exactly.
pub fn is_single(point: &Point) -> bool {
    point.iter().all(|&x| f64::from(x as f32) == x)
}

/// The first error that `check` would find in an object of a mesh file with these triangles.
pub fn first_error(points: Vec<Point>, corners: Vec<u32>) -> Option<(Rule, Point)> {
    let mut soup = Soup::from_triangles(points, corners);
    soup.weld_equal_points();
    let shell = soup.stitch();
    // These are most of the errors, and the other rules take far longer.
    if let Some(edge) = shell.irregular_edge() {
        let rule = match edge.kind() {
            EdgeKind::Boundary => Rule::BoundaryEdge,
            EdgeKind::Misoriented => Rule::MisorientedEdge,
            _ => Rule::NonManifoldEdge,
        };
        return Some((rule, edge.middle()));
    }
    let body = Body::single(BodyKind::Mesh, shell, Closure::Closed);
    let (findings, _) = body.check(Precision::new(None, 1.0), &CheckOptions::default());
    let is_error = |finding: &Finding| finding.rule.severity() == Severity::Error;
    let first = findings.into_iter().find(is_error)?;
    Some((first.rule, first.at))
}

/// Whether a shell is nothing but solids that pass `check`, at a tolerance or else at their own.
fn holds_valid_solids(shell: &Shell, tolerance: Option<f64>) -> bool {
    let tolerance = tolerance.unwrap_or_else(|| shell.tolerance());
    let options = CheckOptions {
        tolerance: Some(tolerance),
        ..CheckOptions::default()
    };
    let passes = |findings: Vec<Finding>| {
        findings
            .iter()
            .all(|finding| finding.rule.severity() != Severity::Error)
    };
    // Most that fail have a face that does, and that shows before the shell is copied and taken
    // apart.
    shell.is_watertight()
        && passes(face_findings(
            &shell.faces().collect::<Vec<_>>(),
            Tolerance::new(tolerance).above(shell.noise()),
        ))
        && Solid::from_bodies(shell.clone())
            .is_ok_and(|solids| solids.iter().all(|solid| passes(solid.check(&options))))
}

/// The same shape with better triangles, if some faces would have slivers that need not. That
/// spares most solids any mending.
fn with_fewer_slivers(shell: &Shell) -> Option<Shell> {
    let bounds = shell.bounds()?;
    let least = Tolerance::new(UNSTATED_PRECISION).first_reach(0.0) + single_step(&bounds);
    Some(replace_slivers(shell, least)?.applied_to(shell))
}

/// Rounds the triangles of valid solids, once they are in their `placement`.
fn round_solids(mesh: &TriangleMesh, placement: &Transform) -> Rounding {
    let mut placed = TriangleMesh::default();
    placed.append(mesh, placement);
    let mut soup = Soup::from_triangles(placed.points().to_vec(), placed.triangles().concat());
    soup.sources.copy_from_slice(placed.sources());
    let whole = soup.stitch();
    let solids =
        bodies::separate(&whole, Tolerance::new(0.0), false).unwrap_or_else(|| vec![whole]);
    let goal = Goal {
        form: Form::SingleTriangles,
        tangles: Tangles::KeepPositive,
        ..Goal::new(Tolerance::new(UNSTATED_PRECISION), Contacts::Notch)
    };
    let (mut bodies, mut is_mended) = (Vec::new(), false);
    for mut shell in solids {
        let (volume, middle) = (
            enclosed_volume(shell.faces()),
            shell
                .bounds()
                .map_or(Point::origin(), |bounds| bounds.center()),
        );
        if goal.tolerance.is_flat(volume, shell.area()) {
            return Rounding::Broken(Rule::ZeroVolume, middle);
        }
        round_to_single(&mut shell);
        let finished = finish(shell, goal);
        let kept: f64 = finished
            .bodies
            .iter()
            .map(|body| enclosed_volume(body.faces()))
            .sum();
        match (finished.fault, finished.mended) {
            (Some(fault), _) => return Rounding::Broken(fault.rule, fault.at),
            _ if finished.bodies.is_empty() => return Rounding::Broken(Rule::ZeroVolume, middle),
            (_, Some(fault)) if (kept - volume).abs() > ratio::VOLUME_KEPT * volume => {
                return Rounding::Broken(fault.rule, fault.at);
            }
            (_, mended) => is_mended |= mended.is_some(),
        }
        bodies.extend(finished.bodies);
    }
    // A mesh file cannot keep apart solids that touch, such as the halves of a cut. Those that
    // overlap stay as they are.
    if bodies.len() > 1 {
        let together = finish(
            join(&bodies, true),
            Goal {
                tangles: Tangles::Refuse,
                ..goal
            },
        );
        if together.mended.is_some() && together.fault.is_none() {
            (bodies, is_mended) = (together.bodies, true);
        }
    }
    if is_mended {
        Rounding::Mended(Box::new(join(&bodies, false)))
    } else {
        Rounding::Harmless
    }
}
