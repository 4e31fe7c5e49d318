//! Primitives, half-spaces, and trees of boolean operations.

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::internal::modelling::{Finished, Modeller};
use brepsmith_kernel::{BooleanOp, Bounds, Plane, Point, Shell, Solid, Vector};

use super::Reader;
use crate::fault::Cause;
use crate::schema::{Family, Kind};
use crate::step::{Blame, Entity, Parsed};

fn is_boolean(entity: Entity) -> bool {
    matches!(
        entity.kind(),
        Kind::BooleanResult | Kind::BooleanClippingResult
    )
}

fn is_half_space(entity: Entity) -> bool {
    entity.kind().family() == Family::HalfSpace
}

/// What a tree starts from, one level down.
pub(super) fn first_operand(item: Entity<'_>) -> Option<Entity<'_>> {
    let [root, first] =
        (is_boolean(item) || item.kind() == Kind::CsgSolid).then(|| item.attributes())?;
    if is_boolean(item) { first } else { root }.entity().ok()
}

fn operation(result: Entity) -> Parsed<BooleanOp> {
    let names = [
        ("DIFFERENCE", BooleanOp::Difference),
        ("UNION", BooleanOp::Union),
        ("INTERSECTION", BooleanOp::Intersection),
    ];
    names
        .iter()
        .find(|(name, _)| result.first().is(name))
        .map(|known| known.1)
        .ok_or_else(|| result.fault("its operator is unknown"))
}

impl<'a> Reader<'a> {
    pub(super) fn constructed(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        let [first, a, b, c] = item.attributes();
        let solid = match item.kind() {
            Kind::CsgSolid => return self.shells(first.entity()?),
            Kind::BooleanResult | Kind::BooleanClippingResult => return self.tree(item, None),
            Kind::Block => Solid::cuboid(Point::origin(), [a.real()?, b.real()?, c.real()?]),
            Kind::RectangularPyramid => Modeller::pyramid([a.real()?, b.real()?, c.real()?]),
            Kind::RightCircularCone => {
                Solid::cone(b.real()?, 0.0, a.real()?, &self.modeller.resolution)
            }
            Kind::RightCircularCylinder => {
                Solid::cylinder(b.real()?, a.real()?, &self.modeller.resolution)
            }
            Kind::Sphere => Solid::sphere(a.real()?, &self.modeller.resolution),
            _ => {
                return Err(
                    item.fault("a half-space has no bounds, and can only cut another solid")
                );
            }
        };
        let placement = self.axes(first)?;
        Ok(vec![
            solid
                .and_then(|solid| solid.transformed(&placement))
                .blame(item)?
                .into(),
        ])
    }

    /// A wall with a hundred cuts is a hundred deep along its first operands, so those are followed
    /// by a loop, and each run of like operations is done in one pass. A tree that is a tool
    /// matters only `within` the box of its host, and so needs no bounds of its own.
    fn tree(&mut self, root: Entity<'a>, within: Option<&Bounds>) -> Parsed<Vec<Shell>> {
        let (mut steps, mut base) = (Vec::new(), root);
        while is_boolean(base) {
            self.visit(base)?;
            let [_, first, second] = base.attributes();
            steps.push((operation(base)?, second.entity()?));
            base = first.entity()?;
        }
        steps.reverse();
        // Up to the first union the order does not matter, so a solid can take the lead.
        let mut cuts = steps
            .iter_mut()
            .take_while(|(op, _)| *op != BooleanOp::Union);
        if is_half_space(base)
            && let Some((_, solid)) = cuts
                .find(|(op, operand)| *op == BooleanOp::Intersection && !is_half_space(*operand))
        {
            std::mem::swap(&mut base, solid);
        }
        let shells = match within.filter(|_| is_half_space(base)) {
            Some(host) => self.half_space(base, host)?,
            None => self.shells(base)?,
        };
        let Some(mut bodies) = self.solids(shells.clone(), base) else {
            self.faults.push(
                base.fault("it is not a closed solid")
                    .so("it is left uncut")
                    .as_warning(),
            );
            return Ok(shells);
        };
        for run in steps.chunk_by(|a, b| a.0 == b.0) {
            let Some(bounds) = bodies
                .iter()
                .filter_map(Shell::bounds)
                .reduce(|a, b| a.union(&b))
                .or((run[0].0 == BooleanOp::Union).then(unit_box).flatten())
            else {
                continue;
            };
            let mut tools = Vec::new();
            for &(op, operand) in run {
                let reach = if op == BooleanOp::Union {
                    within
                } else {
                    Some(&bounds)
                };
                match self.tool(operand, reach) {
                    Ok(parts) if op == BooleanOp::Intersection => tools.push(join(&parts, false)),
                    Ok(parts) => tools.extend(parts),
                    // Going on would meet the same limit again in each branch of the tree above.
                    Err(fault)
                        if self.path.len() > 1
                            && (fault.is(Cause::TooTangled) || fault.samples().is_some()) =>
                    {
                        return Err(fault);
                    }
                    Err(fault) if self.afford(self.generated, root).is_err() => return Err(fault),
                    Err(fault) => self
                        .faults
                        .push(fault.so("its boolean operation is left out")),
                }
            }
            if run[0].0 == BooleanOp::Union {
                bodies.append(&mut tools);
                tools = bodies.split_off(bodies.len().min(1));
            }
            let combined = |body: Shell| {
                self.accept_cut(self.modeller.combine(&body, run[0].0, &tools), body, root)
            };
            bodies = bodies.into_iter().flat_map(combined).collect();
        }
        Ok(bodies)
    }

    /// The bodies that a boolean left of a host. If it failed that is the host itself, with a
    /// warning.
    pub fn accept_cut(
        &mut self,
        outcome: Result<Finished, brepsmith_kernel::Error>,
        host: Shell,
        subject: Entity,
    ) -> Vec<Shell> {
        match outcome.blame(subject) {
            Ok(finished) => self.accept(finished, subject),
            Err(fault) => {
                self.faults.push(fault.so("it is left uncut").as_warning());
                vec![host]
            }
        }
    }

    /// An operand, as far as it can `reach` a host.
    fn tool(&mut self, operand: Entity<'a>, reach: Option<&Bounds>) -> Parsed<Vec<Shell>> {
        let shells = match reach {
            Some(host) if is_half_space(operand) => return self.half_space(operand, host),
            _ if is_boolean(operand) => {
                self.nested(operand, |reader| reader.tree(operand, reach))?
            }
            _ => self.shells(operand)?,
        };
        if shells.is_empty() {
            return Ok(shells);
        }
        self.solids(shells, operand)
            .ok_or_else(|| operand.fault("it is not a closed solid").as_warning())
    }

    /// The part of a half-space that can reach `host`. The box of an IfcBoxedHalfSpace is only a
    /// hint, and is not used.
    fn half_space(&mut self, item: Entity<'a>, host: &Bounds) -> Parsed<Vec<Shell>> {
        let [surface, agreement, position, boundary] = item.attributes();
        let surface = surface.entity()?;
        if surface.kind() != Kind::Plane {
            return Err(surface.unsupported("the surface of a half-space"));
        }
        let base = self.axes(surface.first())?;
        let inward = base * Vector::z() * -self.way_of(agreement);
        let plane = Plane::new(base * Point::origin(), inward).blame(item)?;
        if item.kind() != Kind::PolygonalBoundedHalfSpace {
            return Ok(vec![self.modeller.half_space(&plane, host).blame(item)?]);
        }
        let (placement, outline) = (self.axes(position)?, self.outline(boundary.entity()?)?);
        let mut shells = Vec::new();
        for region in self.enclosed(&outline)? {
            let bounded = self
                .modeller
                .bounded_half_space(&plane, &region, &placement, host);
            shells.extend(self.accept(bounded.blame(item)?, item));
        }
        Ok(shells)
    }
}

/// Stands in for the bounds of a host that is empty.
fn unit_box() -> Option<Bounds> {
    Bounds::from_points([Point::origin(), Point::new(1.0, 1.0, 1.0)])
}
