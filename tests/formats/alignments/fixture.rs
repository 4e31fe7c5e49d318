//! Lays out alignments with an integration of its own, which shares nothing with the kernel's.

use brepsmith::{CheckOptions, MeshOptions, WriteOptions};

use crate::fixture::*;

/// The way and the turn of a plane curve between two lengths, by the classic Runge-Kutta method on
/// its curvature. It starts at the origin and heads along x.
pub fn walk(curvature: impl Fn(f64) -> f64, [from, to]: [f64; 2]) -> [f64; 3] {
    const STEPS: usize = 4000;
    let (step, way) = ((to - from).abs() / STEPS as f64, (to - from).signum());
    let rate = |gone: f64, heading: f64| {
        [
            heading.cos(),
            heading.sin(),
            way * curvature(from + way * gone),
        ]
    };
    (0..STEPS).fold([0.0; 3], |state, i| {
        let gone = i as f64 * step;
        let a = rate(gone, state[2]);
        let b = rate(gone + step / 2.0, state[2] + a[2] * step / 2.0);
        let c = rate(gone + step / 2.0, state[2] + b[2] * step / 2.0);
        let d = rate(gone + step, state[2] + c[2] * step);
        std::array::from_fn(|k| state[k] + (a[k] + 2.0 * b[k] + 2.0 * c[k] + d[k]) * step / 6.0)
    })
}

pub fn length(value: f64) -> String {
    format!("IFCLENGTHMEASURE({value:?})")
}

pub fn parameter(value: f64) -> String {
    format!("IFCPARAMETERVALUE({value:?})")
}

pub fn heading_at([x, y, heading]: [f64; 3]) -> String {
    let (sin, cos) = heading.sin_cos();
    format!(
        "IfcAxis2Placement2D({},IfcDirection(({cos:?},{sin:?})))",
        point([x, y])
    )
}

/// A parent curve. Its own position must not matter.
pub fn parent(kind: &str, rest: &str) -> String {
    format!("Ifc{kind}({},{rest})", heading_at([7.0, -3.0, 1.0]))
}

pub fn line() -> String {
    format!(
        "IfcLine({},IfcVector({},2.))",
        point([5.0, 5.0]),
        direction([0.0, 1.0])
    )
}

pub fn segment(placement: &str, [start, run]: [f64; 2], parent: &str) -> String {
    format!(
        "IfcCurveSegment(.CONTINUOUS.,{placement},{},{},{parent})",
        length(start),
        length(run)
    )
}

/// Segments in a plane, each starting where the one before ends.
#[derive(Clone)]
pub struct Layout {
    segments: Vec<String>,
    /// Its x, y and heading.
    pub end: [f64; 3],
    pub length: f64,
}

impl Layout {
    pub fn from(end: [f64; 3]) -> Self {
        Self {
            segments: Vec::new(),
            end,
            length: 0.0,
        }
    }

    pub fn then(
        mut self,
        parent: &str,
        [start, run]: [f64; 2],
        curvature: impl Fn(f64) -> f64,
    ) -> Self {
        self.segments
            .push(segment(&heading_at(self.end), [start, run], parent));
        let ([x, y, heading], [ahead, left, turn]) =
            (self.end, walk(curvature, [start, start + run]));
        let (sin, cos) = heading.sin_cos();
        self.end = [
            x + ahead * cos - left * sin,
            y + ahead * sin + left * cos,
            heading + turn,
        ];
        self.length += run.abs();
        self
    }

    pub fn straight(self, length: f64) -> Self {
        self.then(&line(), [0.0, length], |_| 0.0)
    }

    /// To the right if the radius is negative.
    pub fn arc(self, radius: f64, length: f64) -> Self {
        let circle = parent("Circle", &format!("{:?}", radius.abs()));
        self.then(&circle, [11.0, length * radius.signum()], |_| {
            1.0 / radius.abs()
        })
    }

    /// A clothoid, an arc and a clothoid, each of this length.
    pub fn bend(self, radius: f64, length: f64) -> Self {
        let constant = (radius.abs() * length).sqrt() * radius.signum();
        let [entry, exit] =
            [constant, -constant].map(|own| parent("Clothoid", &format!("{own:?}")));
        self.then(&entry, [0.0, length], |s| s / (radius * length))
            .arc(radius, length)
            .then(&exit, [-length, length], |s| -s / (radius * length))
    }

    pub fn turned(mut self, angle: f64) -> Self {
        self.end[2] += angle;
        self
    }

    /// With the segment of no length that the standard ends each curve with.
    fn list(&self) -> String {
        let last = segment(&heading_at(self.end), [0.0, 0.0], &line());
        list(self.segments.iter().chain([&last]))
    }

    pub fn plan(&self) -> String {
        format!("IfcCompositeCurve({},.F.)", self.list())
    }

    /// Itself as the heights over a curve.
    pub fn over(&self, plan: &str) -> String {
        format!("IfcGradientCurve({},.F.,{plan},$)", self.list())
    }
}

/// It runs 100 along x, level at the height 0.
pub fn straight() -> String {
    Layout::from([0.0; 3]).straight(100.0).plan()
}

/// It runs 100 along x, and rises by 75.
pub fn ramp() -> String {
    Layout::from([0.0, 0.0, 0.75f64.atan()])
        .straight(125.0)
        .over(&straight())
}

/// Each stretch has its station, its lift, its roll, its length and its parent curve.
pub fn canted(base: &str, stretches: &[([f64; 4], &str)]) -> String {
    let stretch = |&([station, lift, roll, length], parent): &([f64; 4], &str)| {
        let placement = axes([station, lift, 0.0], [0.0, -roll.sin(), roll.cos()], X);
        segment(&placement, [0.0, length], parent)
    };
    format!(
        "IfcSegmentedReferenceCurve({},.F.,{base},$)",
        list(stretches.iter().map(stretch))
    )
}

/// With its shifts to the left, up and forward.
pub fn beside(curve: &str, station: f64, [left, up, forward]: [f64; 3]) -> String {
    format!(
        "IfcPointByDistanceExpression({},{left:?},{up:?},{forward:?},{curve})",
        length(station)
    )
}

/// `axes` are its Axis and RefDirection.
pub fn position_with(point: &str, axes: &str) -> String {
    format!("IfcAxis2PlacementLinear({point},{axes})")
}

pub fn position(curve: &str, station: f64) -> String {
    position_with(&beside(curve, station, [0.0; 3]), "$,$")
}

pub fn file(items: &str) -> Ifc {
    Ifc {
        schema: "IFC4X3_ADD2",
        ..Ifc::of(items)
    }
}

/// A block of 1 by 2 by 3 with a corner at a position.
pub fn marker(position: &str) -> Ifc {
    Ifc {
        placement: format!("IfcLinearPlacement($,{position},$)"),
        ..file(&block([0.0; 3], [1.0, 2.0, 3.0]))
    }
}

/// Asserts to 1 µm that a curve is at a point at some station.
#[track_caller]
pub fn assert_reaches(curve: &str, station: f64, expected: [f64; 3]) {
    marker(&position(curve, station))
        .measure()
        .has_corner(expected);
}

/// Asserts to 1 µm that the marker at a position has an origin, an x and a z.
#[track_caller]
pub fn assert_frame(measured: &Measured, origin: [f64; 3], x: [f64; 3], z: [f64; 3]) {
    let moved = |by: [f64; 3], times: f64| std::array::from_fn(|i| origin[i] + by[i] * times);
    measured
        .has_corner(origin)
        .has_corner(moved(x, 1.0))
        .has_corner(moved(z, 3.0));
}

pub fn sectioned_at(curve: &str, profiles: &[&str], positions: &[String]) -> String {
    format!(
        "IfcSectionedSolidHorizontal({curve},{},{})",
        list(profiles),
        list(positions)
    )
}

pub fn sectioned(curve: &str, sections: &[(f64, &str)]) -> String {
    let (positions, profiles): (Vec<_>, Vec<_>) = sections
        .iter()
        .map(|&(station, profile)| (position(curve, station), profile))
        .unzip();
    sectioned_at(curve, &profiles, &positions)
}

/// Converts a file, and asserts that there is nothing to find in the result.
#[track_caller]
pub fn assert_copy_passes(ifc: &Ifc, name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    (ifc.model().convert(&path, &WriteOptions::default())).unwrap();
    let copy = open(name, std::fs::read(path).unwrap()).unwrap();
    let report = copy.check(&CheckOptions::default());
    assert!(copy.items().next().is_some(), "nothing was faceted");
    assert_eq!(list(report.findings().map(|(_, own)| own.message())), "()");
}

/// Measures a file at the default resolution to a relative `tolerance`, and asserts that its faceted
/// copy passes `check`.
#[track_caller]
pub fn valid(ifc: &Ifc, tolerance: f64, guesses: &[&str]) -> Measured {
    assert_copy_passes(ifc, "copy.ifc");
    Measured::guessing(
        ifc.model().scene(&MeshOptions::default()).unwrap(),
        tolerance,
        guesses,
    )
}
