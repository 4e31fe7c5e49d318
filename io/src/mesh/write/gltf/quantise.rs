//! Moves vertices onto a grid, so that they take fewer bits.
//!
//! Its step is a power of two, so each place on it is exact in `f32`, and equal points stay equal.
//! A shape that the grid would make invalid gets a finer one, or keeps its points.

use std::cell::LazyCell;
use std::io;

use brepsmith_kernel::internal::math::linear_part;
use brepsmith_kernel::internal::rounding::first_error;
use brepsmith_kernel::{Bounds, Point, Rule, Transform, Vector};
use nalgebra::Translation3;
use rayon::prelude::*;

use super::encoded::{Arrays, Encoded, position};
use super::spool::Spool;
use crate::scene::{Assembly, scaling};

/// The furthest that a point moves: in metres, and as a fraction of the longest side of its shape's
/// box. The manual promises both.
const MOST_ERROR: [f64; 2] = [0.00025, 1.0 / 4000.0];

/// By how much each grid that a shape may get is finer than that needs. Each costs a check, and one
/// finer still would save little over `f32`.
const REFINEMENTS: [f64; 3] = [1.0, 8.0, 64.0];

/// Puts each shape on its grid, and gives its instances the transform from there.
pub(super) fn quantise(assembly: &mut Assembly<Encoded>, spool: &Spool) -> io::Result<()> {
    // The least and the most that each shape is stretched by, if it is shown.
    let mut stretches = vec![None; assembly.shapes.len()];
    for instance in assembly.products.iter().flat_map(|own| &own.instances) {
        let linear = linear_part(&instance.transform);
        let svd = linear.try_svd(false, false, f64::EPSILON, 200);
        let own = svd.map_or(Vector::repeat(linear.norm()), |svd| svd.singular_values);
        let [least, most] = stretches[instance.shape].get_or_insert([f64::MAX, 0.0]);
        (*least, *most) = (own.min().min(*least), own.max().max(*most));
    }
    let each = |(shape, stretches): (&mut Encoded, Option<[f64; 2]>)| {
        let Some([least, most]) = stretches else {
            return Ok(Transform::identity());
        };
        let mut arrays = shape.unpack(spool)?;
        let points = arrays.points();
        let step = arrays.snap(&points, [least, most]);
        let (packed, transform) = arrays.pack_tightly(shape.origin, step, spool);
        *shape = packed;
        Ok(transform)
    };
    let transforms = assembly.shapes.par_iter_mut().zip(stretches).map(each);
    let transforms: Vec<Transform> = transforms.collect::<io::Result<_>>()?;
    for instance in assembly
        .products
        .iter_mut()
        .flat_map(|own| &mut own.instances)
    {
        instance.transform *= transforms[instance.shape];
    }
    Ok(())
}

impl Arrays {
    /// The first error that its triangles have with some points, once those are scaled to metres.
    pub fn first_error(&self, points: &[Point], scale: f64) -> Option<(Rule, Point)> {
        first_error(
            points.iter().map(|own| own * scale).collect(),
            self.corners(),
        )
    }

    /// Puts its vertices at the places nearest to their `exact` ones, on the coarsest grid that
    /// does no harm. Returns the step of that, if there is one.
    pub fn snap(
        &mut self,
        exact: &[Point],
        [least_stretch, most_stretch]: [f64; 2],
    ) -> Option<f64> {
        let size = Bounds::from_points(exact.iter().copied())?.size().amax();
        let error = (MOST_ERROR[0] / most_stretch).min(MOST_ERROR[1] * size);
        // The middle of a cell is half its diagonal from the corners.
        let coarsest = (error * 2.0 / 3f64.sqrt()).log2().floor().exp2();
        let snapped = |step: f64| {
            let on_grid = |x: f64| f64::from(((x / step).round() * step) as f32) + 0.0;
            (
                step,
                exact.iter().map(|own| own.map(on_grid)).collect::<Vec<_>>(),
            )
        };
        let is_valid = |points: &[Point]| self.first_error(points, least_stretch).is_none();
        let was_valid = LazyCell::new(|| is_valid(exact));
        let steps = REFINEMENTS.iter().map(|by| coarsest / by);
        let mut grids = steps.filter(|step| (*step as f32).is_normal()).map(snapped);
        let (step, points) = grids.find(|(_, points)| is_valid(points) || !*was_valid)?;
        for ([at, _], point) in self.vertices.iter_mut().zip(points) {
            *at = point.coords.cast().into();
        }
        Some(step)
    }

    /// The shape as it compresses best, and the transform to where it was. If it is on a grid with
    /// a `step`, and 16 bits count across that, its positions become those counts.
    pub fn pack_tightly(
        mut self,
        origin: Vector,
        step: Option<f64>,
        spool: &Spool,
    ) -> (Encoded, Transform) {
        self.order_by_first_use();
        let bounds = Bounds::from_points(self.vertices.iter().map(position));
        let fits =
            |(step, bounds): &(f64, Bounds)| bounds.size().amax() / step <= f64::from(u16::MAX);
        let Some((step, bounds)) = step.zip(bounds).filter(fits) else {
            return (self.pack(origin, spool), Transform::identity());
        };
        for vertex in &mut self.vertices {
            vertex[0] = ((position(vertex) - bounds.min()) / step).cast().into();
        }
        let mut shape = self.pack(Vector::zeros(), spool);
        shape.is_on_grid = true;
        (
            shape,
            Translation3::from(origin + bounds.min().coords) * scaling(step),
        )
    }

    /// The codec of indices spends least on a vertex that is the next one.
    fn order_by_first_use(&mut self) {
        let (mut numbers, mut order) = (vec![None; self.vertices.len()], Vec::new());
        for index in self.parts.iter_mut().flat_map(|(_, own)| own) {
            *index = *numbers[*index as usize].get_or_insert_with(|| {
                order.push(*index as usize);
                order.len() as u32 - 1
            });
        }
        fn reorder<T: Copy>(list: &mut Vec<T>, order: &[usize]) {
            *list = order
                .iter()
                .filter_map(|&old| list.get(old).copied())
                .collect();
        }
        reorder(&mut self.vertices, &order);
        reorder(&mut self.extras.colours, &order);
        reorder(&mut self.extras.uvs, &order);
    }
}
