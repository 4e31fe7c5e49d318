//! The corners of steel sections, rails and trapezia, from the attributes after their Position.

use crate::schema::Kind;

/// x, y, and the radius that rounds the corner.
pub(super) type Corner = [f64; 3];

/// The whole of a shape that is symmetric about y, from its right half.
pub(super) fn mirrored(right: Vec<Corner>) -> Vec<Corner> {
    right
        .iter()
        .copied()
        .chain(right.iter().rev().map(|&[x, y, radius]| [-x, y, radius]))
        .collect()
}

fn upside_down(corners: &[Corner]) -> Vec<Corner> {
    corners
        .iter()
        .rev()
        .map(|&[x, y, radius]| [x, -y, radius])
        .collect()
}

/// The right half of the bottom flange of an I. A sloping flange has its thickness a quarter of its
/// width from its tip.
fn flange([width, depth, web, thickness, fillet, edge, rise]: [f64; 7]) -> Vec<Corner> {
    let top = |x: f64| thickness - depth / 2.0 + (width / 4.0 - x) * rise;
    vec![
        [width / 2.0, -depth / 2.0, 0.0],
        [width / 2.0, top(width / 2.0), edge],
        [web / 2.0, top(web / 2.0), fillet],
    ]
}

/// Whether each web, flange and lip has a size, and room for it. The standard requires both.
pub(super) fn sizes_fit(kind: Kind, sizes: [f64; 12], slack: f64) -> bool {
    let [a, b, c, d, _, f, g, ..] = sizes;
    let or = |given: f64, default: f64| if given > 0.0 { given } else { default };
    let parts_and_rooms: &[[f64; 2]] = match kind {
        Kind::IShapeProfileDef => &[[c, a], [2.0 * d, b]],
        Kind::AsymmetricIShapeProfileDef => &[[c, a.min(f)], [d + or(g, d), b]],
        Kind::TShapeProfileDef => &[[c, b], [d, a]],
        Kind::LShapeProfileDef => &[[c, a.min(or(b, a))]],
        Kind::UShapeProfileDef | Kind::ZShapeProfileDef => &[[c, b], [2.0 * d, a]],
        Kind::CShapeProfileDef => &[[2.0 * c, a.min(b)], [2.0 * d, a]],
        _ => &[],
    };
    let fits = |&[part, room]: &[f64; 2]| 0.0 < part && part <= room + slack;
    parts_and_rooms.iter().all(fits)
}

/// `rise` is the tangent of a slope in the file's unit.
pub(super) fn section(
    kind: Kind,
    sizes: [f64; 12],
    mut rise: impl FnMut(f64) -> f64,
) -> Vec<Corner> {
    match kind {
        Kind::IShapeProfileDef => {
            let [width, depth, web, thickness, fillet, edge, slope, ..] = sizes;
            let bottom = flange([width, depth, web, thickness, fillet, edge, rise(slope)]);
            mirrored([bottom.clone(), upside_down(&bottom)].concat())
        }
        Kind::AsymmetricIShapeProfileDef => {
            let [
                width,
                depth,
                web,
                thickness,
                fillet,
                top_width,
                top_thickness,
                top_fillet,
                edge,
                slope,
                top_edge,
                top_slope,
            ] = sizes;
            let top_thickness = if top_thickness > 0.0 {
                top_thickness
            } else {
                thickness
            };
            let top = flange([
                top_width,
                depth,
                web,
                top_thickness,
                top_fillet,
                top_edge,
                rise(top_slope),
            ]);
            mirrored(
                [
                    flange([width, depth, web, thickness, fillet, edge, rise(slope)]),
                    upside_down(&top),
                ]
                .concat(),
            )
        }
        Kind::TShapeProfileDef => {
            let [
                depth,
                width,
                web,
                thickness,
                fillet,
                flange_edge,
                web_edge,
                web_slope,
                flange_slope,
                ..,
            ] = sizes;
            let (web_rise, flange_rise) = (rise(web_slope), rise(flange_slope));
            // Where the side of the web, which has its thickness at half the depth, meets the
            // flange.
            let y = (depth / 2.0 - thickness - (width / 4.0 - web / 2.0) * flange_rise)
                / (1.0 - web_rise * flange_rise);
            let mut half = upside_down(&flange([
                width,
                depth,
                web,
                thickness,
                fillet,
                flange_edge,
                flange_rise,
            ]));
            half[0] = [web / 2.0 + y * web_rise, y, fillet];
            half.insert(
                0,
                [web / 2.0 - depth / 2.0 * web_rise, -depth / 2.0, web_edge],
            );
            mirrored(half)
        }
        Kind::LShapeProfileDef => {
            let [depth, width, thickness, fillet, edge, slope, ..] = sizes;
            let (x, y, rise) = (
                if width > 0.0 { width } else { depth } / 2.0,
                depth / 2.0,
                rise(slope),
            );
            // Each leg has its thickness at half its length.
            let inner_x = (thickness - x - rise * (thickness - y)) / (1.0 - rise * rise);
            let inner = [inner_x, thickness - y - rise * inner_x, fillet];
            vec![
                [-x, -y, 0.0],
                [x, -y, 0.0],
                [x, thickness - y - rise * x, edge],
                inner,
                [thickness - x - rise * y, y, edge],
                [-x, y, 0.0],
            ]
        }
        Kind::UShapeProfileDef => {
            let [depth, width, web, thickness, fillet, edge, slope, ..] = sizes;
            let (x, y) = (width / 2.0, depth / 2.0);
            let rise = rise(slope);
            let top = |at: f64| thickness - y - at * rise;
            let bottom = vec![
                [-x, -y, 0.0],
                [x, -y, 0.0],
                [x, top(x), edge],
                [web - x, top(web - x), fillet],
            ];
            [bottom.clone(), upside_down(&bottom)].concat()
        }
        Kind::CShapeProfileDef => {
            let [depth, width, wall, girth, inner, ..] = sizes;
            let (x, y, outer) = (
                width / 2.0,
                depth / 2.0,
                if inner > 0.0 { inner + wall } else { 0.0 },
            );
            let lip = [[x, girth - y, 0.0], [x - wall, girth - y, 0.0]];
            let bottom = [
                [[-x, -y, outer], [x, -y, outer]],
                lip,
                [[x - wall, wall - y, inner], [wall - x, wall - y, inner]],
            ]
            .concat();
            [bottom.clone(), upside_down(&bottom)].concat()
        }
        Kind::ZShapeProfileDef => {
            let [depth, width, web, thickness, fillet, edge, ..] = sizes;
            let (tip, y) = (width - web / 2.0, depth / 2.0);
            let bottom = [
                [-web / 2.0, -y, 0.0],
                [tip, -y, 0.0],
                [tip, thickness - y, edge],
                [web / 2.0, thickness - y, fillet],
            ];
            [bottom, bottom.map(|[x, y, radius]| [-x, -y, radius])].concat()
        }
        Kind::TrapeziumProfileDef => {
            let [bottom, top, height, offset, ..] = sizes;
            let middle = (offset.min(0.0) + bottom.max(offset + top)) / 2.0;
            [
                [0.0, -1.0],
                [bottom, -1.0],
                [offset + top, 1.0],
                [offset, 1.0],
            ]
            .map(|[x, side]| [x - middle, side * height / 2.0, 0.0])
            .to_vec()
        }
        Kind::CraneRailAShapeProfileDef => {
            let [
                height,
                base,
                radius,
                head,
                head_depth,
                head_side,
                web,
                shoulder,
                base_side,
                base_depth,
                shoulder_depth,
                _,
            ] = sizes;
            rail(
                height,
                &[
                    [base, 0.0],
                    [base, base_side],
                    [shoulder, shoulder_depth],
                    [web, base_depth],
                ],
                [web, head, head_side, head_depth, radius],
            )
        }
        _ => {
            let [
                height,
                head,
                radius,
                head_depth,
                head_side,
                web,
                base_side,
                base_depth,
                ..,
            ] = sizes;
            rail(
                height,
                &[[head, 0.0], [head, base_side], [web, base_depth]],
                [web, head, head_side, head_depth, radius],
            )
        }
    }
}

/// `foot` lists widths with their heights above the bottom.
fn rail(
    height: f64,
    foot: &[[f64; 2]],
    [web, head, head_side, head_depth, radius]: [f64; 5],
) -> Vec<Corner> {
    let top = height / 2.0;
    let head = [
        [web / 2.0, top - head_depth, 0.0],
        [head / 2.0, top - head_side, 0.0],
        [head / 2.0, top, radius],
    ];
    mirrored(
        foot.iter()
            .map(|[width, up]| [width / 2.0, up - top, 0.0])
            .chain(head)
            .collect(),
    )
}
