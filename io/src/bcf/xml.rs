//! The three documents of a BCF 2.1 file, with their elements in the order of its schemas.

use std::fmt::Display;

use brepsmith_kernel::Vector;

use super::Topic;
use crate::message::escaped;
use crate::product::uuid;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// The name of a topic's viewpoint.
pub(super) const VIEWPOINT: &str = "viewpoint.bcfv";

/// In degrees. The schema allows 45 to 60, and at 60 a view is about as wide as it is far.
const FIELD_OF_VIEW: f64 = 60.0;

fn leaf(name: &str, value: impl Display) -> String {
    format!("<{name}>{}</{name}>\n", escaped(&value.to_string()))
}

fn parent(
    name: &str,
    attributes: &[(&str, &str)],
    children: impl IntoIterator<Item = String>,
) -> String {
    let attributes: String = attributes
        .iter()
        .map(|(key, value)| format!(" {key}=\"{}\"", escaped(value)))
        .collect();
    match String::from_iter(children) {
        children if children.is_empty() => format!("<{name}{attributes}/>\n"),
        children => format!("<{name}{attributes}>\n{children}</{name}>\n"),
    }
}

pub(super) fn version() -> String {
    DECLARATION.to_owned()
        + &parent(
            "Version",
            &[("VersionId", "2.1")],
            [leaf("DetailedVersion", "2.1")],
        )
}

pub(super) fn markup(topic: &Topic, index: usize) -> String {
    let product = &topic.product;
    let name = product
        .name
        .as_deref()
        .filter(|name| !name.is_empty())
        .unwrap_or(&product.type_name);
    let head = [
        leaf(
            "Title",
            crate::message::one_line(&format!("{name}: {}", topic.headline)),
        ),
        leaf("Priority", if topic.is_urgent { "High" } else { "Low" }),
        leaf("Index", index),
    ];
    let tail = [
        leaf("CreationDate", &topic.date),
        leaf("CreationAuthor", "brepsmith"),
        leaf(
            "Description",
            format_args!("{product}\n{}", topic.description),
        ),
    ];
    let labels = topic.rules.iter().map(|rule| leaf("Labels", rule));
    let attributes = [
        ("Guid", &topic.guid[..]),
        (
            "TopicType",
            if topic.is_error { "Error" } else { "Warning" },
        ),
        ("TopicStatus", "Open"),
    ];
    let children = [
        parent(
            "Header",
            &[],
            [parent(
                "File",
                &[("isExternal", "true")],
                [leaf("Filename", &topic.file)],
            )],
        ),
        parent(
            "Topic",
            &attributes,
            head.into_iter().chain(labels).chain(tail),
        ),
        parent(
            "Viewpoints",
            &[("Guid", &uuid(&topic.guid))],
            [leaf("Viewpoint", VIEWPOINT)],
        ),
    ];
    DECLARATION.to_owned() + &parent("Markup", &[], children)
}

pub(super) fn viewpoint(topic: &Topic) -> String {
    let product = &topic.product;
    // The schema refuses a GlobalId that is malformed.
    let guid = Vec::from_iter(
        crate::product::is_global_id(&product.guid).then_some(("IfcGuid", &product.guid[..])),
    );
    let component = || {
        [parent(
            "Component",
            &guid,
            [leaf("AuthoringToolId", product.id)]
                .into_iter()
                .filter(|_| guid.is_empty()),
        )]
    };
    let components = [
        parent(
            "ViewSetupHints",
            &[("SpacesVisible", "true"), ("OpeningsVisible", "true")],
            [],
        ),
        parent("Selection", &[], component()),
        parent(
            "Visibility",
            &[("DefaultVisibility", "false")],
            [parent("Exceptions", &[], component())],
        ),
    ];
    let camera = topic.view.map(|(at, width)| {
        let vector = |name, own: Vector| {
            parent(
                name,
                &[],
                [leaf("X", own.x), leaf("Y", own.y), leaf("Z", own.z)],
            )
        };
        // From above and askew, so that no wall or slab is seen edge on.
        let direction = Vector::new(-2.0, 3.0, -2.0).normalize();
        let children = [
            vector("CameraViewPoint", at.coords - direction * width),
            vector("CameraDirection", direction),
            vector(
                "CameraUpVector",
                (Vector::z() - direction * direction.z).normalize(),
            ),
            leaf("FieldOfView", FIELD_OF_VIEW),
        ];
        parent("PerspectiveCamera", &[], children)
    });
    let children = [parent("Components", &[], components)]
        .into_iter()
        .chain(camera);
    DECLARATION.to_owned()
        + &parent(
            "VisualizationInfo",
            &[("Guid", &uuid(&topic.guid))],
            children,
        )
}
