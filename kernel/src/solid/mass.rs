//! Centroid and inertia, summed over the tetrahedra from one point to a fan of each loop.
//!
//! Each tetrahedron has a closed formula (Tonon 2004), and its sign cancels what is outside.
//!
//! - **Needs:** a solid, whose volume is positive.
//! - **Fails:** never.
//! - **Cost:** O(n).

use nalgebra::Matrix3;

use crate::{Point, Solid, Vector};

/// How a solid of density 1 is spread. Multiply inertia and moments by your density.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MassProperties {
    centroid: Point,
    inertia: Matrix3<f64>,
}

impl MassProperties {
    /// The centre of mass.
    pub fn centroid(&self) -> Point {
        self.centroid
    }

    /// The inertia tensor about the centroid, along the coordinate axes.
    pub fn inertia(&self) -> Matrix3<f64> {
        self.inertia
    }

    /// Each principal moment, least first, with its unit axis. The axes are right-handed.
    pub fn principal_axes(&self) -> [(f64, Vector); 3] {
        let scale = self.inertia.amax().max(f64::MIN_POSITIVE);
        let eigen = (self.inertia / scale).symmetric_eigen();
        let mut axes: [(f64, Vector); 3] = std::array::from_fn(|i| {
            (
                eigen.eigenvalues[i] * scale,
                eigen.eigenvectors.column(i).into_owned(),
            )
        });
        axes.sort_by(|a, b| a.0.total_cmp(&b.0));
        axes[2].1 = axes[0].1.cross(&axes[1].1);
        axes
    }
}

impl Solid {
    /// Its centroid and inertia, in linear time.
    pub fn mass_properties(&self) -> MassProperties {
        let apex = self.bounds().center();
        let (mut volume, mut first, mut second) = (0.0, Vector::zeros(), Matrix3::zeros());
        for ring in self.shells().flat_map(|shell| shell.loops()) {
            let a = ring.first().origin().point() - apex;
            for [b, c] in ring
                .half_edges()
                .skip(1)
                .map(|half| half.segment().map(|point| point - apex))
            {
                let (weight, sum) = (a.dot(&b.cross(&c)) / 6.0, a + b + c);
                volume += weight;
                first += sum * (weight / 4.0);
                second += [a, b, c, sum]
                    .iter()
                    .map(|v| v * v.transpose())
                    .sum::<Matrix3<f64>>()
                    * (weight / 20.0);
            }
        }
        let offset = first / volume;
        let spread = second - offset * offset.transpose() * volume;
        MassProperties {
            centroid: apex + offset,
            inertia: Matrix3::identity() * spread.trace() - spread,
        }
    }
}
