//! The stage that makes valid solids of what is closed.

use super::Mender;
use crate::Shell;
use crate::body::{BodyKind, Closure};
use crate::collections::group_by_key;
use crate::repair::assemble::{self, Component};
use crate::repair::options::Storage;
use crate::repair::steps::RepairStep::*;
use crate::repair::steps::crossings::{self, Resolution};

impl Mender {
    /// Makes valid solids of the closed components. Those of one shell, or of one solid, are united
    /// where they overlap.
    pub fn resolve_crossings(&mut self) {
        self.separate();
        let (closed, rest): (Vec<_>, Vec<_>) = std::mem::take(&mut self.components)
            .into_iter()
            .partition(|own| {
                own.shell.is_balanced()
                    && (self.kind != BodyKind::Surface || !self.sound.contains(&own.origin))
            });
        let (claimed, unclaimed): (Vec<_>, Vec<_>) = closed
            .into_iter()
            .partition(|own| own.closure == Closure::Closed);
        let scope = |own: &Component| {
            if self.kind == BodyKind::Surface {
                own.origin
            } else {
                0
            }
        };
        let mut groups = Vec::new();
        for components in group_by_key(claimed.into_iter().map(|own| (scope(&own), own))) {
            let has_voids = self.has_voids && self.kind == BodyKind::Solid;
            let mut solids = assemble::nest(components, has_voids, &mut self.actions);
            let shells: Vec<_> = solids.iter().map(|solid| shells_of(solid)).collect();
            for group in crossings::overlapping(&shells, self.allowance) {
                groups.push(
                    group
                        .into_iter()
                        .flat_map(|solid| std::mem::take(&mut solids[solid]))
                        .collect(),
                );
            }
        }
        groups.extend(unclaimed.into_iter().map(|component| vec![component]));
        self.resolve(groups);
        self.components.extend(rest);
        self.components.sort_by_key(|component| component.origin);
    }

    /// Adds the components that each group becomes.
    pub(super) fn resolve(&mut self, groups: Vec<Vec<Component>>) {
        let shells: Vec<_> = groups.iter().map(|group| shells_of(group)).collect();
        let resolutions = crossings::resolve_all(&shells, self.allowance);
        for (mut group, resolution) in groups.into_iter().zip(resolutions) {
            match resolution {
                // What encloses nothing is a sheet.
                Resolution::Resolved { shells, .. } if shells.is_empty() => {
                    group
                        .iter_mut()
                        .for_each(|component| component.closure = Closure::Open);
                }
                Resolution::Resolved {
                    shells,
                    skins,
                    count,
                } if count > 0 || self.allowance.storage != Storage::Polygons => {
                    self.actions.add(ResolveCrossings, count);
                    let (closure, origin) = (group[0].closure, group[0].origin);
                    let component = |mut shell: Shell| {
                        // Finishing keeps faces planar at its own tolerance, which may be coarser.
                        self.actions.add(
                            SplitWarpedFaces,
                            SplitWarpedFaces.run(&mut shell, self.allowance),
                        );
                        Component {
                            shell,
                            closure,
                            origin,
                        }
                    };
                    group = shells.into_iter().map(component).collect();
                    group.extend(skins.into_iter().map(|shell| Component {
                        shell,
                        closure: Closure::Open,
                        origin,
                    }));
                }
                Resolution::TooTangled => self.is_too_tangled = true,
                Resolution::Failed { were_several } => self.has_overlaps |= were_several,
                _ => {}
            }
            self.components.extend(group);
        }
    }
}

fn shells_of(components: &[Component]) -> Vec<&Shell> {
    components
        .iter()
        .map(|component| &component.shell)
        .collect()
}
