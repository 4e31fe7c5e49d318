//! New records as text.

use std::fmt::{self, Display, Write};

use brepsmith_kernel::Point;

/// A number with the fewest digits that read back the same, and the point that STEP requires.
pub(crate) struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format(self.0 + 0.0);
        let (digits, exponent) = text.split_once('e').unwrap_or((text, ""));
        let digits = digits.strip_suffix(".0").unwrap_or(digits);
        let (point, mark) = (
            if digits.contains('.') { "" } else { "." },
            if exponent.is_empty() { "" } else { "E" },
        );
        write!(f, "{digits}{point}{mark}{exponent}")
    }
}

pub(crate) struct Coordinates(pub Point);

impl Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "({},{},{})",
            Real(self.0.x),
            Real(self.0.y),
            Real(self.0.z)
        )
    }
}

/// A reference to an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ref(pub u64);

impl Display for Ref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// Values in brackets, with commas between.
pub(crate) fn list(values: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("(");
    for value in values {
        _ = write!(text, "{}{value}", if text.len() > 1 { "," } else { "" });
    }
    text + ")"
}

/// Records with consecutive ids, one on a line.
pub(crate) struct Records {
    pub text: String,
    last_id: u64,
    line_end: &'static str,
}

impl Records {
    pub fn after(last_id: u64, line_end: &'static str) -> Self {
        Self {
            text: String::new(),
            last_id,
            line_end,
        }
    }

    /// Adds `NAME(attributes)` under the next id.
    pub fn add(&mut self, record: impl Display) -> Ref {
        self.last_id += 1;
        _ = write!(self.text, "#{}={record};{}", self.last_id, self.line_end);
        Ref(self.last_id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_always_have_a_point() {
        assert_eq!(
            list([1.0, -0.0, 0.25, 1e-7, -2.5e-30].map(Real)),
            "(1.,0.,0.25,1.E-7,-2.5E-30)"
        );
    }
}
