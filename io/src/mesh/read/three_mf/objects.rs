//! Makes an object of each mesh in its place.

use brepsmith_kernel::Point;
use brepsmith_kernel::internal::math::{checked, mirrors};
use brepsmith_kernel::internal::soup::Soup;

use super::build::{Build, Placed};
use super::notes::Notes;
use super::resources::{Part, Resource, Role};
use crate::collections::Set;
use crate::error::{Error, Result};
use crate::mesh::read::Object;
use crate::mesh::read::colours::Colours;
use crate::message::{excerpt, one_line};

fn about(part: &Part, object: &Resource) -> String {
    let name = object
        .name
        .as_ref()
        .map(|name| format!(" \"{}\"", excerpt(name.as_bytes())));
    one_line(&format!(
        "object {}{} of {}",
        object.id,
        name.unwrap_or_default(),
        part.name
    ))
}

pub(super) fn objects(build: &Build, notes: &mut Notes) -> Result<Vec<Object>> {
    let (mut objects, mut guids, mut used) = (Vec::new(), Set::default(), Set::default());
    build.each_object(&mut |placed| {
        let Placed { part, object, .. } = *placed;
        let is_new = used.insert(std::ptr::from_ref(object));
        if object.triangles.is_empty() {
            if is_new && object.components.is_empty() {
                notes.add(format!("{} has no triangles", about(part, object)));
            }
            return Ok(());
        }
        if is_new && !matches!(object.role, Role::Model | Role::Surface) {
            let (who, role) = (about(part, object), object.role);
            notes.add(format!(
                "{who} has the type `{role}`, and is read as a part of the model"
            ));
        }
        let points = object
            .points
            .iter()
            .map(|point| checked(placed.transform * point));
        let points: Vec<Point> = points.collect::<Result<_, _>>().map_err(|cause| {
            Error::format(format!("{}, in its place: {cause}", about(part, object)))
        })?;
        objects.push(Object {
            name: placed.name.map(Vec::from),
            // Only the first of the meshes that share one keeps it.
            guid: placed
                .guid
                .map(String::from)
                .filter(|own| guids.insert(own.clone())),
            colours: colours(placed, &points, notes),
            soup: soup(points, &object.triangles, mirrors(&placed.transform)),
            may_be_open: !matches!(object.role, Role::Model | Role::SolidSupport),
        });
        Ok(())
    })?;
    for part in &build.parts {
        for object in &part.objects {
            if !used.contains(&std::ptr::from_ref(object)) {
                notes.add(format!(
                    "{} is not in the build, and is left out",
                    about(part, object)
                ));
            }
        }
    }
    Ok(objects)
}

/// Equal points stay apart where that is watertight, since it is how one mesh of 3MF holds bodies
/// that touch.
fn soup(points: Vec<Point>, triangles: &[[u32; 3]], is_mirrored: bool) -> Soup {
    let outward = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
    let written = Soup::from_triangles(points, triangles.iter().flat_map(outward).collect());
    let mut welded = written.clone();
    welded.weld_equal_points();
    if welded.points.len() == written.points.len() || written.stitch().is_watertight() {
        written
    } else {
        welded
    }
}

fn colours(placed: &Placed, points: &[Point], notes: &mut Notes) -> Colours {
    let (mut colours, mut lacking) = (Colours::default(), None);
    let mut paint = |part: &Part, group: u32, index: u32| {
        let paint = part
            .groups
            .get(&group)
            .and_then(|all| all.get(index as usize));
        lacking = lacking.or(paint.is_none().then_some(group));
        paint.copied()
    };
    let base = placed
        .property
        .and_then(|(part, group, index)| paint(part, group, index));
    let mut properties = placed.object.properties.iter().peekable();
    for (number, corners) in placed.object.triangles.iter().enumerate() {
        let paints = match properties.next_if(|own| own.0 == number) {
            Some(&(_, group, indices)) => indices.map(|index| paint(placed.part, group, index)),
            None => [base; 3],
        };
        match paints {
            [Some(a), Some(b), Some(c)] if a != b || a != c => {
                let corners = corners.map(|corner| points[corner as usize]).into_iter();
                colours.add_corners(number as u64, corners.zip([a.rgba, b.rgba, c.rgba]));
            }
            [Some(first), ..] => colours.add_face(number as u64, first),
            _ => {}
        }
    }
    if let Some(group) = lacking {
        notes.add(format!(
            "{} uses a property of group {group} that is missing or is no plain colour, and has no colour there",
            about(placed.part, placed.object)
        ));
    }
    colours
}
