//! Booleans and transforms on several bodies as on one, and the operators.

use std::ops::{BitAnd, BitOr, Sub};

use crate::error::Result;
use crate::geometry::tree::Tree;
use crate::{BooleanOp, Plane, Solid, Transform, Vector};

mod sealed {
    pub trait Sealed {}
    impl Sealed for [crate::Solid] {}
}

/// Takes a list of solids as one shape, so that the result of one operation goes into the next.
///
/// An operand is a solid or a list of them. The operators `|`, `-` and `&` do the same, with a
/// borrowed solid on one side. Their left side may also be the `Result` of another. Each method
/// fails as that of [`Solid`] does.
///
/// ```
/// use brepsmith_kernel::{Bodies, Solid};
///
/// let bar = Solid::cuboid([0.0, 0.0, 0.0], [3.0, 1.0, 1.0])?;
/// let saw = Solid::cuboid([1.0, -1.0, -1.0], [2.0, 2.0, 2.0])?;
/// let strap = Solid::cuboid([0.0, 0.0, 1.0], [3.0, 1.0, 2.0])?;
/// assert_eq!(bar.difference(&saw)?.union(&strap)?.len(), 1);
/// assert_eq!(((&bar - &saw) | &strap)?.volume().round(), 5.0);
/// # Ok::<(), brepsmith_kernel::Error>(())
/// ```
pub trait Bodies: sealed::Sealed + AsRef<[Solid]> {
    /// The bodies of what is in either; see [`Solid::boolean`].
    fn union(&self, others: impl AsRef<[Solid]>) -> Result<Vec<Solid>> {
        unite(self.as_ref().iter().chain(others.as_ref()))
    }

    /// What is left when `others` are cut away.
    fn difference(&self, others: impl AsRef<[Solid]>) -> Result<Vec<Solid>> {
        let cut =
            |body: &Solid| body.boolean(BooleanOp::Difference, others.as_ref(), body.tolerance());
        gather(self.as_ref().iter().map(cut))
    }

    /// What is both in some body and in some of `others`.
    fn intersection(&self, others: impl AsRef<[Solid]>) -> Result<Vec<Solid>> {
        let (bodies, others) = (self.as_ref(), others.as_ref());
        let pairs = neighbours(bodies, others).into_iter();
        gather(pairs.map(|[own, other]| bodies[own].intersection(&others[other])))
    }

    /// The volume of all its bodies.
    fn volume(&self) -> f64 {
        self.as_ref()
            .iter()
            .fold(0.0, |sum, body| sum + body.volume())
    }

    /// Copies, each [`Solid::transformed`].
    fn transformed(&self, transform: &Transform) -> Result<Vec<Solid>> {
        moved(self.as_ref(), |body| body.transformed(transform))
    }

    /// Copies, each [`Solid::translated`].
    fn translated(&self, offset: impl Into<Vector>) -> Result<Vec<Solid>> {
        let offset = offset.into();
        moved(self.as_ref(), |body| body.translated(offset))
    }

    /// Copies, each [`Solid::rotated`].
    fn rotated(&self, axis: impl Into<Vector>, angle: f64) -> Result<Vec<Solid>> {
        let axis = axis.into();
        moved(self.as_ref(), |body| body.rotated(axis, angle))
    }

    /// Copies, each [`Solid::scaled`].
    fn scaled(&self, factors: impl Into<Vector>) -> Result<Vec<Solid>> {
        let factors = factors.into();
        moved(self.as_ref(), |body| body.scaled(factors))
    }

    /// Copies, each [`Solid::mirrored`].
    fn mirrored(&self, plane: &Plane) -> Result<Vec<Solid>> {
        moved(self.as_ref(), |body| body.mirrored(plane))
    }
}

impl Bodies for [Solid] {}

fn moved(bodies: &[Solid], change: impl Fn(Solid) -> Result<Solid>) -> Result<Vec<Solid>> {
    bodies.iter().cloned().map(change).collect()
}

fn unite<'a>(mut bodies: impl Iterator<Item = &'a Solid>) -> Result<Vec<Solid>> {
    match bodies.next() {
        Some(first) => first.boolean(BooleanOp::Union, bodies, first.tolerance()),
        None => Ok(Vec::new()),
    }
}

/// The indices of each body and each of `others` whose boxes meet, in order.
fn neighbours(bodies: &[Solid], others: &[Solid]) -> Vec<[usize; 2]> {
    let (tree, mut pairs) = (Tree::new(others.len(), |i| others[i].bounds()), Vec::new());
    for (own, body) in bodies.iter().enumerate() {
        let reach = body.bounds().grown(body.tolerance());
        tree.overlapping(&reach, |other| pairs.push([own, other]));
    }
    pairs.sort_unstable();
    pairs
}

/// The results of several booleans as one. Operands may have shared a face, as the parts of a body
/// that touches itself do, so results that could still do so are united.
fn gather(results: impl Iterator<Item = Result<Vec<Solid>>>) -> Result<Vec<Solid>> {
    let (mut bodies, mut origins) = (Vec::new(), Vec::new());
    for (index, result) in results.enumerate() {
        bodies.extend(result?);
        origins.resize(bodies.len(), index);
    }
    let pairs = neighbours(&bodies, &bodies);
    if pairs.iter().any(|&[a, b]| origins[a] != origins[b]) {
        return unite(bodies.iter());
    }
    Ok(bodies)
}

macro_rules! operator {
    ($Trait:ident, $method:ident, $operation:ident) => {
        operator!($Trait, $method, $operation, &Solid, &Solid);
        operator!($Trait, $method, $operation, &Solid, &Vec<Solid>);
        operator!($Trait, $method, $operation, &Vec<Solid>, &Solid);

        impl $Trait<&Solid> for Result<Vec<Solid>> {
            type Output = Self;

            fn $method(self, other: &Solid) -> Self {
                self?.$operation(other)
            }
        }
    };
    ($Trait:ident, $method:ident, $operation:ident, $Left:ty, $Right:ty) => {
        impl $Trait<$Right> for $Left {
            type Output = Result<Vec<Solid>>;

            fn $method(self, other: $Right) -> Self::Output {
                AsRef::<[Solid]>::as_ref(self).$operation(other)
            }
        }
    };
}

operator!(BitOr, bitor, union);
operator!(Sub, sub, difference);
operator!(BitAnd, bitand, intersection);
