//! A problem with one entity, on its way up to where it becomes a [`Diagnostic`] or an [`Error`].

use std::ops::Deref;

use brepsmith_kernel::Severity;

use crate::guess::Guess;
use crate::{Diagnostic, Error, ProductInfo};

/// The causes that a caller may act on, rather than only report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A curve is trimmed to nothing.
    NoLength,
    /// An item nests too deeply, or uses its parts too often.
    TooTangled,
    /// A curve or surface needs at least so many samples, which is too many.
    TooManySamples(usize),
}

/// It is boxed so that results on the hot paths stay small.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    diagnostic: Diagnostic,
    cause: Option<Cause>,
}

impl Fault {
    #[cold]
    pub fn new(entity: u64, message: String) -> Self {
        let diagnostic = Diagnostic {
            entity: Some(entity),
            ..Diagnostic::new(Severity::Error, message)
        };
        Self(Box::new(Details {
            diagnostic,
            cause: None,
        }))
    }

    pub fn because(mut self, cause: Cause) -> Self {
        self.0.cause = Some(cause);
        self
    }

    pub fn is(&self, cause: Cause) -> bool {
        self.0.cause == Some(cause)
    }

    /// How many samples it needs at least, if the cause is that they are too many.
    pub fn samples(&self) -> Option<usize> {
        match self.0.cause {
            Some(Cause::TooManySamples(samples)) => Some(samples),
            _ => None,
        }
    }

    /// Names the type that brepsmith does not mesh, so that reports can count by it.
    pub fn of_type(mut self, unsupported: String) -> Self {
        self.0.diagnostic.unsupported = Some(unsupported);
        self
    }

    #[expect(
        clippy::wrong_self_convention,
        reason = "it reads as a phrase at the end of a chain"
    )]
    pub fn as_warning(mut self) -> Self {
        self.0.diagnostic.severity = Severity::Warning;
        self
    }

    /// Makes it the warning that a guess is made.
    pub fn read_as(mut self, guess: Guess) -> Self {
        guess.mark(&mut self.0.diagnostic);
        self
    }

    /// With another message.
    pub fn worded(mut self, message: String) -> Self {
        self.0.diagnostic.message = message;
        self
    }

    /// Says what follows from it.
    pub fn so(mut self, consequence: &str) -> Self {
        self.0.diagnostic.message += &format!("; {consequence}");
        self
    }

    pub fn affecting(&self, product: &ProductInfo) -> Diagnostic {
        Diagnostic {
            product: Some(product.clone()),
            ..self.0.diagnostic.clone()
        }
    }
}

impl Deref for Fault {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        &self.0.diagnostic
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        fault.0.diagnostic
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::format(fault.0.diagnostic.message)
    }
}
