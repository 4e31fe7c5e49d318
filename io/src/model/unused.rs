//! Says which options have no effect on an input or an output.

use brepsmith_kernel::Severity;

use super::Model;
use super::target::Target;
use crate::error::{Error, Result};
use crate::{Diagnostic, Split, Unit, WriteOptions};

impl Model {
    /// A warning for each kind. Fails for a split that cannot be made, since the files that are
    /// expected would not be there.
    pub(super) fn unused_options(
        &self,
        options: &WriteOptions,
        target: Target,
    ) -> Result<Vec<Diagnostic>> {
        let (to_ifc, mesh) = (matches!(target, Target::Ifc { .. }), &options.mesh);
        if options.split.is_some() && to_ifc {
            return Err(Error::usage("--split writes mesh files, not IFC"));
        } else if options.split == Some(Split::Storey) && !self.is_ifc() {
            return Err(self.no_storeys().in_file(&self.path));
        }
        let (tree, properties) = (
            ("--tree", options.tree),
            ("--properties", options.properties),
        );
        let of_gltf = [
            ("--edges", options.edges),
            ("--merge", options.merge),
            ("--compress", options.compress),
        ];
        let of_ifc = [
            ("--map-conversion", options.map_conversion),
            ("--type-colours", mesh.type_colours),
        ];
        let of_types = [
            ("--type", !mesh.types.is_empty()),
            ("--exclude-type", !mesh.exclude_types.is_empty()),
        ];
        let cases = [
            (
                !target.is_gltf(),
                [&[tree, properties][..], &of_gltf].concat(),
                "the output is not glTF",
            ),
            (
                !self.is_ifc(),
                [
                    [(tree.0, tree.1 && !self.is_step()), properties],
                    of_ifc,
                    of_types,
                ]
                .concat(),
                "the input is not IFC",
            ),
            (
                to_ifc,
                [&of_ifc[..], &[("--centre", options.centre)]].concat(),
                "the output is IFC",
            ),
            (
                to_ifc && self.is_ifc(),
                vec![("--simplify", mesh.simplify.is_some())],
                "IFC to IFC keeps each shape",
            ),
        ];
        let (mut messages, mut named) = (Vec::new(), Vec::new());
        for (_, flags, reason) in cases.into_iter().filter(|case| case.0) {
            let given = flags
                .into_iter()
                .filter(|(flag, is_given)| *is_given && !named.contains(flag));
            let given: Vec<&str> = given.map(|(flag, _)| flag).collect();
            if !given.is_empty() {
                messages.push(format!(
                    "{reason}, so nothing is done for {}",
                    given.join(", ")
                ));
            }
            named.extend(given);
        }
        let (reason, own_unit) = match target {
            Target::Ifc { .. } if self.is_ifc() => ("an IFC file keeps its unit", None),
            Target::Ifc { .. } => (
                "--ifc-unit sets the unit of a new IFC file",
                Some(options.ifc_unit),
            ),
            _ => ("glTF is always in metres", Some(Unit::Metre)),
        };
        if !target.takes_unit() && options.unit.is_some() && options.unit != own_unit {
            messages.push(format!("{reason}, so nothing is done for --output-unit"));
        }
        if to_ifc && self.is_ifc() && mesh.has_filter() {
            let kept = "in IFC output --type, --exclude-type, --guid and --storey only choose what is faceted; \
                the other products are kept in the file, unchanged";
            messages.push(kept.into());
        }
        Ok(messages
            .into_iter()
            .map(|own| Diagnostic::new(Severity::Warning, own))
            .collect())
    }
}
