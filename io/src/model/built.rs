//! Writes shapes that were built in code.

use std::path::Path;

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::{ClosedShell, Closure, OpenShell, Shell, Solid, SurfaceModel};

use super::target::Target;
use super::{Model, Source};
use crate::error::Result;
use crate::input::Wrapping;
use crate::mesh::{MeshFile, MeshObject};
use crate::output::Destination;
use crate::product::global_id;
use crate::{ProductInfo, ReadOptions, WriteOptions, WriteReport};

mod sealed {
    pub trait HasShells {
        /// A list for each solid, surface model or lone shell.
        fn bodies(&self) -> Vec<Vec<&brepsmith_kernel::Shell>>;
    }
}

/// What [`write()`] takes: a [`Solid`], a shell of any kind, a [`SurfaceModel`], or a slice or
/// vector of those.
pub trait Geometry: sealed::HasShells {}

impl<T: sealed::HasShells + ?Sized> Geometry for T {}

macro_rules! has_shells {
    ($(impl$(<$T:ident>)? for $Type:ty: |$value:ident| $bodies:expr;)*) => {$(
        impl$(<$T: Geometry>)? sealed::HasShells for $Type {
            fn bodies(&self) -> Vec<Vec<&Shell>> {
                let $value = self;
                $bodies.into_iter().collect()
            }
        }
    )*};
}

has_shells! {
    impl for Shell: |shell| [vec![shell]];
    impl for OpenShell: |shell| [vec![shell.as_ref()]];
    impl for ClosedShell: |shell| [vec![shell.as_ref()]];
    impl for Solid: |solid| [solid.shells().collect()];
    impl for SurfaceModel: |model| [Vec::from_iter(model.shells())];
    impl<T> for [T]: |all| all.iter().flat_map(|each| each.bodies());
    impl<T> for Vec<T>: |all| all.iter().flat_map(|each| each.bodies());
}

/// Writes geometry in metres as one product, in the format of the path's extension. In IFC, each
/// closed body is an IfcFacetedBrep with the same faces, and the rest an IfcShellBasedSurfaceModel.
/// In 3MF each solid is a mesh of its own, and in STEP a B-rep with the same faces, so solids that
/// touch stay apart.
///
/// # Errors
/// As for [`Model::convert`].
pub fn write(path: impl AsRef<Path>, geometry: &(impl Geometry + ?Sized)) -> Result<WriteReport> {
    write_with(path, geometry, &WriteOptions::default())
}

/// [`write()`] with options. The geometry is in metres whatever the [unit](WriteOptions::unit) of
/// the file.
///
/// # Errors
/// As for [`Model::convert`].
pub fn write_with(
    path: impl AsRef<Path>,
    geometry: &(impl Geometry + ?Sized),
    options: &WriteOptions,
) -> Result<WriteReport> {
    let path = path.as_ref();
    let name = options.name.clone().unwrap_or_else(|| {
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    });
    let info = ProductInfo {
        id: 1,
        guid: global_id(&name),
        type_name: "Mesh".into(),
        name: Some(name),
    };
    let target = Target::of(path)?;
    let bodies = match geometry.bodies() {
        bodies if matches!(target, Target::ThreeMf | Target::Step) => bodies,
        bodies => vec![bodies.concat()],
    };
    let mut object = MeshObject::new(info, Shell::new(), Closure::Unstated);
    let joined = |shells| (join(shells, false), Closure::Unstated);
    object.body.shells = bodies.into_iter().map(joined).collect();
    let source = Source::Mesh(
        MeshFile {
            objects: vec![object],
            unit: 1.0,
            precision: None,
            diagnostics: Vec::new(),
            materials: Default::default(),
            is_textured: false,
        },
        None,
    );
    let model = Model {
        path: path.to_owned(),
        source,
        format: None,
        wrapping: Wrapping::default(),
        options: ReadOptions::default(),
        changed: true,
    };
    model.export(
        Destination::on_disk(path),
        target,
        options,
        false,
        target.unit(options.unit),
    )
}
