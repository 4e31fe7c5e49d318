//! Primitives, half-spaces, and trees of boolean operations.

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::internal::modelling::{Finished, Modeller};
use brepsmith_kernel::{BooleanOp, Bounds, Plane, Point, Shell, Solid, Vector};

use super::Reader;
use crate::fault::Cause;
use crate::scene::{CUT, Paint, Painted};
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

pub(super) fn has_operands(item: Entity) -> bool {
    is_boolean(item) || item.kind() == Kind::CsgSolid
}

/// An operation with its second operand, and the style of the outermost result that it is in.
type Step<'a> = (BooleanOp, Entity<'a>, Option<Paint>);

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
    pub(super) fn constructed(
        &mut self,
        item: Entity<'a>,
        paint: Option<Paint>,
    ) -> Parsed<Painted> {
        let [first, a, b, c] = item.attributes();
        let solid = match item.kind() {
            Kind::CsgSolid => return self.shells(first.entity()?, paint),
            Kind::BooleanResult | Kind::BooleanClippingResult => {
                return self.tree(item, None, paint);
            }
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
        let solid = solid.and_then(|solid| solid.transformed(&placement));
        Ok(Painted::all_over(vec![solid.blame(item)?.into()], paint))
    }

    /// A wall with a hundred cuts is a hundred deep along its first operands, so those are followed
    /// by a loop, and each run of like operations is done in one pass. A tree that is a tool
    /// matters only `within` the box of its host, and so needs no bounds of its own.
    fn tree(
        &mut self,
        root: Entity<'a>,
        within: Option<&Bounds>,
        mut paint: Option<Paint>,
    ) -> Parsed<Painted> {
        let (mut steps, mut base) = (Vec::<Step>::new(), root);
        while is_boolean(base) {
            self.visit(base)?;
            let [_, first, second] = base.attributes();
            paint = paint.or_else(|| self.file.paint_of(base.id));
            steps.push((operation(base)?, second.entity()?, paint));
            base = first.entity()?;
        }
        steps.reverse();
        // Up to the first union the order does not matter, so a solid can take the lead.
        let mut cuts = steps
            .iter_mut()
            .take_while(|(op, ..)| *op != BooleanOp::Union);
        if is_half_space(base)
            && let Some((_, solid, _)) = cuts
                .find(|(op, operand, _)| *op == BooleanOp::Intersection && !is_half_space(*operand))
        {
            std::mem::swap(&mut base, solid);
        }
        let mut result = match within.filter(|_| is_half_space(base)) {
            Some(host) => Painted::all_over(self.half_space(base, host)?, paint),
            None => self.shells(base, paint)?,
        };
        let Some(bodies) = self.solids(result.shells.clone(), base) else {
            self.faults.push(
                base.fault("it is not a closed solid")
                    .so("it is left uncut")
                    .as_warning(),
            );
            return Ok(result);
        };
        result.shells = bodies;
        for run in steps.chunk_by(|a, b| a.0 == b.0) {
            let Some(bounds) = result
                .shells
                .iter()
                .filter_map(Shell::bounds)
                .reduce(|a, b| a.union(&b))
                .or((run[0].0 == BooleanOp::Union).then(unit_box).flatten())
            else {
                continue;
            };
            let mut tools = Vec::new();
            for &(op, operand, paint) in run {
                let reach = if op == BooleanOp::Union {
                    within
                } else {
                    Some(&bounds)
                };
                match self.tool(operand, reach, paint) {
                    Ok(mut tool) if op == BooleanOp::Intersection => {
                        tool.shells = vec![join(&tool.shells, false)];
                        tools.push(tool);
                    }
                    Ok(tool) => tools.push(tool),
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
            let mut tools = paint_tools(&mut result, run[0].0, tools);
            let mut bodies = std::mem::take(&mut result.shells);
            if run[0].0 == BooleanOp::Union {
                bodies.append(&mut tools);
                tools = bodies.split_off(bodies.len().min(1));
            }
            let combined = |body: Shell| {
                self.accept_cut(self.modeller.combine(&body, run[0].0, &tools), body, root)
            };
            result.shells = bodies.into_iter().flat_map(combined).collect();
            result.paint_cuts();
        }
        Ok(result)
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
    fn tool(
        &mut self,
        operand: Entity<'a>,
        reach: Option<&Bounds>,
        paint: Option<Paint>,
    ) -> Parsed<Painted> {
        let Painted { shells, painting } = match reach {
            Some(host) if is_half_space(operand) => {
                return Ok(Painted::all_over(self.half_space(operand, host)?, None));
            }
            _ if is_boolean(operand) => {
                self.nested(operand, |reader| reader.tree(operand, reach, paint))?
            }
            _ => self.shells(operand, paint)?,
        };
        if shells.is_empty() {
            return Ok(Painted::default());
        }
        match self.solids(shells, operand) {
            Some(shells) => Ok(Painted { shells, painting }),
            None => Err(operand.fault("it is not a closed solid").as_warning()),
        }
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

/// The shells of some tools, once a host's painting holds for them too. What is taken away leaves
/// none of its colour, and what has none takes the host's.
fn paint_tools(host: &mut Painted, op: BooleanOp, tools: Vec<Painted>) -> Vec<Shell> {
    let (mut kept, cutters): (Vec<_>, Vec<_>) = tools.into_iter().partition(|tool| match op {
        BooleanOp::Difference => false,
        BooleanOp::Union => true,
        _ => tool.has_colour(),
    });
    for tool in &mut kept {
        tool.painting.base = tool.painting.base.or(host.painting.base);
    }
    host.adopt(&mut kept);
    let mut shells: Vec<Shell> = cutters.into_iter().flat_map(|own| own.shells).collect();
    if !host.painting.is_uniform() {
        shells.iter_mut().for_each(|own| own.map_sources(|_| CUT));
    }
    shells.extend(kept.into_iter().flat_map(|own| own.shells));
    shells
}

/// Stands in for the bounds of a host that is empty.
fn unit_box() -> Option<Bounds> {
    Bounds::from_points([Point::origin(), Point::new(1.0, 1.0, 1.0)])
}
