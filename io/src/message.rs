//! Points, lines and users' text, as messages show them.

use brepsmith_kernel::Point;

/// A point for a message.
pub(crate) fn format_point(at: Point) -> String {
    // Nine digits tell points apart in any model, and hide the rounding.
    let short = |x: f64| format!("{x:.8e}").parse::<f64>().unwrap_or(x) + 0.0;
    format!("({}, {}, {})", short(at.x), short(at.y), short(at.z))
}

/// A few characters of a file, safe to print in a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[..bytes.len().min(24)])
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect()
}

/// The number of the line at an offset, whichever way lines end.
pub(crate) fn line_of(bytes: &[u8], offset: usize) -> usize {
    let count = |end: u8| memchr::memchr_iter(end, &bytes[..offset.min(bytes.len())]).count();
    1 + count(b'\n').max(count(b'\r'))
}

/// Text on one line, for formats that have no way to escape a line break.
pub(crate) fn one_line(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
                ' '
            } else {
                c
            }
        })
        .collect()
}

/// Text that stays text in an element or an attribute of XML, which has no control characters.
pub(crate) fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            '\0'..='\t' | '\u{b}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => out.push(' '),
            other => out.push(other),
        }
    }
    out
}

/// Why a shape was not repaired, if it is beyond the limit.
pub(crate) fn too_tangled(options: &brepsmith_kernel::RepairOptions) -> String {
    format!(
        "more pairs of its triangles cross than the limit of {}, which --max-crossings raises",
        options.max_crossings
    )
}
