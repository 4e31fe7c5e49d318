//! The colours of bodies and faces.

use std::collections::BTreeMap;
use std::io;

use super::file::File;
use crate::collections::Map;
use crate::scene::Paint;
use crate::step::text::quote;
use crate::step::write::{Real, Ref};

/// Gives each paint one style.
pub(super) struct Styles<'a> {
    names: &'a Map<u64, String>,
    written: Map<Paint, Ref>,
}

impl<'a> Styles<'a> {
    pub fn new(names: &'a Map<u64, String>) -> Self {
        Self {
            names,
            written: Map::default(),
        }
    }

    /// The styled items of a body. It takes the colour of most of its faces, unless some face has
    /// none, and the other faces override that.
    pub fn apply(
        &mut self,
        file: &mut File,
        body: Ref,
        faces: &[(Ref, Option<Paint>)],
    ) -> io::Result<Vec<Ref>> {
        let mut counts = BTreeMap::<_, usize>::new();
        for (_, paint) in faces {
            *counts.entry(*paint).or_default() += 1;
        }
        let usual = counts
            .into_iter()
            .max_by_key(|(paint, count)| (paint.is_none(), *count))
            .and_then(|(paint, _)| paint);
        let whole = usual.map(|paint| self.item(file, body, paint, None));
        let mut styled = Vec::from_iter(whole);
        for &(face, paint) in faces.iter().filter(|(_, paint)| *paint != usual) {
            styled.extend(paint.map(|paint| self.item(file, face, paint, whole)));
            file.drain()?;
        }
        Ok(styled)
    }

    fn item(&mut self, file: &mut File, item: Ref, paint: Paint, overridden: Option<Ref>) -> Ref {
        let name = self.names.get(&paint.style).map_or("", String::as_str);
        let written = self.written.entry(paint);
        let style = written.or_insert_with(|| style(file, paint, &quote(name)));
        file.add(match overridden {
            Some(other) => format!("OVER_RIDING_STYLED_ITEM('',({style}),{item},{other})"),
            None => format!("STYLED_ITEM('',({style}),{item})"),
        })
    }
}

fn style(file: &mut File, paint: Paint, name: &str) -> Ref {
    let [red, green, blue, opacity] = paint.rgba.map(|byte| Real(f64::from(byte) / 255.0));
    let colour = file.add(format_args!("COLOUR_RGB({name},{red},{green},{blue})"));
    let fill = file.add(format_args!("FILL_AREA_STYLE_COLOUR('',{colour})"));
    let fill = file.add(format_args!("FILL_AREA_STYLE('',({fill}))"));
    let fill = file.add(format_args!("SURFACE_STYLE_FILL_AREA({fill})"));
    let mut parts = fill.to_string();
    if opacity.0 < 1.0 {
        let transparency = Real(1.0 - opacity.0);
        let clear = file.add(format_args!("SURFACE_STYLE_TRANSPARENT({transparency})"));
        let rendering = file.add(format_args!(
            "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{colour},({clear}))"
        ));
        parts = format!("{fill},{rendering}");
    }
    let side = file.add(format_args!("SURFACE_SIDE_STYLE({name},({parts}))"));
    let usage = file.add(format_args!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
    file.add(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"))
}
