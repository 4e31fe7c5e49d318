//! The differences that need no arrangement, which are most of those in a building.
//!
//! Each short cut declines a tool unless its result is valid by construction, and is the shape that the general path
//! gives. The tests below hold them to that.

use super::{blocks, pierce};
use crate::geometry::tree::Tree;
use crate::geometry::{frame, perpendicular, unit};
use crate::tolerance::{Tolerance, angle};
use crate::{Bounds, Shell, Transform, Vector};

/// The host less the tools that suit a short cut, which are taken out of the list; `None` if none does.
pub(super) fn subtract(host: &Shell, tools: &mut Vec<Shell>, tolerance: Tolerance) -> Option<Shell> {
    let is_prism = |tool: &Shell| 2 * tool.faces.len() == tool.vertices.len() + 4;
    tools.iter().any(is_prism).then_some(())?;
    let mut used = vec![false; tools.len()];
    let rest = match own_frame(host) {
        None => along_axes(host, tools, &mut used, tolerance)?,
        Some(frame) => {
            let inward = frame.try_inverse()?;
            let turned = |mut shell: Shell| shell.transform(&inward).ok().map(|()| shell);
            let turned_tools: Vec<Shell> = tools.iter().cloned().map(turned).collect::<Option<_>>()?;
            let mut rest = along_axes(&turned(host.clone())?, &turned_tools, &mut used, tolerance)?;
            rest.transform(&frame).ok().map(|()| rest)?
        }
    };
    let mut used = used.into_iter();
    tools.retain(|_| used.next() == Some(false));
    Some(rest)
}

fn along_axes(host: &Shell, tools: &[Shell], used: &mut [bool], tolerance: Tolerance) -> Option<Shell> {
    let rest = blocks::subtract(host, tools, tolerance).map(|(rest, boxes)| {
        used.copy_from_slice(&boxes);
        rest
    });
    let left: Vec<usize> = (0..tools.len()).filter(|&tool| !used[tool]).collect();
    if left.is_empty() {
        return rest;
    }
    let host = rest.as_ref().unwrap_or(host);
    let boxes: Vec<Bounds> =
        left.iter().map(|&tool| tools[tool].bounds().unwrap_or(Bounds::EMPTY).grown(tolerance.length())).collect();
    let (tree, faces) = (Tree::new(boxes.len(), |i| boxes[i]), pierce::Host::new(host, tolerance));
    let mut passages = Vec::new();
    for (place, &tool) in left.iter().enumerate() {
        let mut is_alone = true;
        tree.overlapping(&boxes[place], |other| is_alone &= other == place);
        let passage = is_alone.then(|| faces.passage(&tools[tool])).flatten();
        used[tool] = passage.is_some();
        passages.extend(passage);
    }
    if passages.is_empty() { rest } else { Some(pierce::pierce(host, &passages)) }
}

/// The frame of the shell's largest face and the largest one square to it; `None` if the coordinate axes serve.
fn own_frame(shell: &Shell) -> Option<Transform> {
    let areas: Vec<Vector> = shell.faces().map(|face| face.outer_loop().vector_area()).collect();
    let larger = |a: &Vector, b: &Vector| a.norm_squared().total_cmp(&b.norm_squared());
    let z = unit(areas.iter().copied().max_by(larger)?)?;
    let square = areas.iter().copied().filter(|area| area.dot(&z).abs() < angle::PARALLEL * area.norm()).max_by(larger);
    let x = square.and_then(|area| unit(area - z * area.dot(&z))).unwrap_or_else(|| perpendicular(&z));
    let along_axis = |v: &Vector| v.abs().sum() - v.amax() < angle::ROUNDING;
    let origin = shell.vertices().next()?.point();
    (!along_axis(&x) || !along_axis(&z)).then(|| frame(origin, [x, z.cross(&x), z]))
}
