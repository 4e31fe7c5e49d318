//! The frame of the file, and the records that all of it shares: units, contexts and axes.

use std::fmt::Display;
use std::io::{self, Write};

use brepsmith_kernel::internal::math::point_key;
use brepsmith_kernel::{Point, Transform, Vector};

use crate::Unit;
use crate::collections::Map;
use crate::scene::Place;
use crate::step::text::quote;
use crate::step::write::{Coordinates, Real, Records, Ref, list};

/// How many bytes of records wait before they are written.
const BUFFER: usize = 1 << 18;

/// How many directions are remembered. A curved model has few that come again.
const MOST_DIRECTIONS: usize = 1 << 16;

pub(super) struct File<'a> {
    sink: &'a mut dyn Write,
    records: Records,
    /// Of length, plane angle and solid angle.
    units: [Ref; 3],
    directions: Map<[u64; 3], Ref>,
}

impl<'a> File<'a> {
    pub fn start(sink: &'a mut dyn Write, place: &Place) -> io::Result<Self> {
        let facts = [
            ("offset", place.offset_in_words()),
            ("crs", place.system.clone()),
        ];
        let facts = facts
            .into_iter()
            .filter_map(|(name, value)| Some(quote(&format!("brepsmith:{name} {}", value?))));
        let description = list([quote("Planar B-reps")].into_iter().chain(facts));
        // The time stamp is fixed, so that the same input gives the same bytes.
        write!(
            sink,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION({description},'2;1');\n\
             FILE_NAME('','1970-01-01T00:00:00',(''),(''),'brepsmith','brepsmith','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n"
        )?;
        let mut records = Records::after(0, "\n");
        let units = [
            length_unit(&mut records, place.unit.unwrap_or_default()),
            records.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
            records.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())"),
        ];
        Ok(Self {
            sink,
            records,
            units,
            directions: Map::default(),
        })
    }

    pub fn add(&mut self, record: impl Display) -> Ref {
        self.records.add(record)
    }

    /// Writes the records that wait, if there are many.
    pub fn drain(&mut self) -> io::Result<()> {
        if self.records.text.len() >= BUFFER {
            self.sink.write_all(self.records.text.as_bytes())?;
            self.records.text.clear();
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        writeln!(self.sink, "{}ENDSEC;\nEND-ISO-10303-21;", self.records.text)
    }

    /// A coordinate space of its own, in which points within `uncertainty` are one.
    pub fn context(&mut self, uncertainty: f64) -> Ref {
        let (length, units) = (self.units[0], list(self.units));
        let uncertainty = self.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            Real(uncertainty)
        ));
        self.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({units})REPRESENTATION_CONTEXT('','3D'))"
        ))
    }

    pub fn point(&mut self, point: Point) -> Ref {
        self.add(format_args!("CARTESIAN_POINT('',{})", Coordinates(point)))
    }

    pub fn direction(&mut self, direction: Vector) -> Ref {
        if self.directions.len() == MOST_DIRECTIONS {
            self.directions.clear();
        }
        let ratios = Point::from(direction);
        *self
            .directions
            .entry(point_key(&ratios))
            .or_insert_with(|| {
                let ratios = Coordinates(ratios);
                self.records.add(format_args!("DIRECTION('',{ratios})"))
            })
    }

    pub fn axes(&mut self, origin: Ref, z: Vector, x: Vector) -> Ref {
        let [z, x] = [z, x].map(|axis| self.direction(axis));
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// The axes of a rigid transform.
    pub fn placement(&mut self, transform: &Transform) -> Ref {
        let origin = self.point(transform * Point::origin());
        self.axes(origin, transform * Vector::z(), transform * Vector::x())
    }
}

fn length_unit(records: &mut Records, unit: Unit) -> Ref {
    let (prefix, converted) = match unit {
        Unit::Metre => ("$", None),
        Unit::Centimetre => (".CENTI.", None),
        Unit::Millimetre => (".MILLI.", None),
        Unit::Foot => (".MILLI.", Some("FOOT")),
        Unit::Inch => (".MILLI.", Some("INCH")),
    };
    let metric = records.add(format_args!(
        "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"
    ));
    let Some(name) = converted else {
        return metric;
    };
    let dimensions = records.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
    let size = records.add(format_args!(
        "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{metric})",
        Real(unit.metres() * 1e3)
    ));
    records.add(format_args!(
        "(CONVERSION_BASED_UNIT('{name}',{size})LENGTH_UNIT()NAMED_UNIT({dimensions}))"
    ))
}
