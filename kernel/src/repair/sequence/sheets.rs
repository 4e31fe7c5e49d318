//! The stage for what stays open.

use super::{Mender, can_be_closed};
use crate::body::{BodyKind, Closure};
use crate::finish::finish_sheet;
use crate::measure::enclosed_volume;
use crate::repair::assemble::Component;
use crate::repair::options::{Allowance, Storage};
use crate::repair::steps::RepairStep::*;
use crate::repair::steps::{sheets, strays};
use crate::{Shell, SpatialIndex};

impl Mender {
    /// Makes valid sheets of what stays open and can be seen.
    pub fn settle_sheets(&mut self) {
        self.separate();
        self.remove_strays();
        let allowance = self.allowance;
        for mut component in std::mem::take(&mut self.components) {
            let (shell, origin) = (&mut component.shell, component.origin);
            let is_sheet = !self.sound.contains(&origin)
                && match component.closure {
                    Closure::Closed => !shell.is_closed() && !can_be_closed(shell, allowance),
                    _ => !shell.is_balanced() || is_flat(shell, allowance),
                };
            let Some(bounds) = shell.bounds().filter(|_| is_sheet) else {
                self.components.push(component);
                continue;
            };
            self.actions
                .add(RemoveSlivers, finish_sheet(shell, allowance.goal(&bounds)));
            let pieces = sheets::divide(component.shell, allowance);
            self.actions
                .add(DivideSheets, pieces.len().saturating_sub(1));
            let closure = if component.closure == Closure::Closed {
                Closure::Open
            } else {
                component.closure
            };
            let pieces = pieces.into_iter().flat_map(Shell::into_components);
            self.components.extend(pieces.map(|shell| Component {
                shell,
                closure,
                origin,
            }));
        }
        // What had a volume must keep one, and a mesh file cannot say that a surface is open. A
        // stray beside solids is then kept as a thin one; a whole shape is made so only on request.
        let has_solid = self
            .components
            .iter()
            .any(|own| own.closure == Closure::Closed);
        let is_mesh_file = allowance.storage == Storage::MeshFile;
        if (has_solid && (is_mesh_file || self.was_closed))
            || (is_mesh_file && allowance.close_sheets)
        {
            self.thicken_sheets();
        }
    }

    fn thicken_sheets(&mut self) {
        let mut thickened = Vec::new();
        for component in std::mem::take(&mut self.components) {
            let is_sheet = component.closure == Closure::Open;
            match is_sheet
                .then(|| sheets::thickened(&component.shell, self.allowance))
                .flatten()
            {
                Some(shell) => thickened.push(vec![Component {
                    shell,
                    closure: Closure::Closed,
                    ..component
                }]),
                None => self.components.push(component),
            }
        }
        self.actions.add(ThickenSheets, thickened.len());
        self.resolve(thickened);
        self.remove_strays();
    }

    /// Removes the open components that the solids hide.
    fn remove_strays(&mut self) {
        let shells = || self.components.iter().map(|own| &own.shell);
        let is_stray = |own: &Component| {
            self.kind != BodyKind::Surface
                && (own.closure == Closure::Open || !own.shell.is_balanced())
        };
        if !self.components.iter().any(is_stray) {
            return;
        }
        let solids = self
            .components
            .iter()
            .filter(|own| own.closure == Closure::Closed && !is_stray(own));
        let solids = SpatialIndex::of_shells(solids.map(|own| &own.shell));
        let reach = match self.allowance.storage {
            Storage::MeshFile => self.allowance.unseen(shells()),
            _ => self.allowance.max_gap,
        };
        self.components.retain(|own| {
            let is_gone = is_stray(own) && strays::is_hidden(own.shell.faces(), &solids, reach);
            self.actions.add(
                RemoveStrays,
                if is_gone { own.shell.faces.len() } else { 0 },
            );
            !is_gone
        });
    }
}

fn is_flat(shell: &Shell, allowance: Allowance) -> bool {
    allowance
        .criteria
        .tolerance
        .is_flat(enclosed_volume(shell.faces()), shell.area())
}
