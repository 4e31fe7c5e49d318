//! Every way in which a reader departs from what a file says. Each gives a warning.

use std::fmt;

use brepsmith_kernel::Severity;

use crate::Diagnostic;

/// Each row is a guess and the words that say what is done. `docs/guesses.md` has the reasons.
macro_rules! guesses {
    ($($guess:ident: $reading:literal,)*) => {
        /// Its name in kebab case is part of the stable output.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
        #[cfg_attr(test, derive(strum::VariantArray))]
        #[strum(serialize_all = "kebab-case")]
        pub(crate) enum Guess {
            $($guess,)*
        }

        impl Guess {
            fn reading(self) -> &'static str {
                match self {
                    $(Self::$guess => $reading,)*
                }
            }
        }
    };
}

guesses! {
    LoneQuote: "it is read as part of the text",
    Encoding: "--encoding says otherwise",
    NoSense: "it is read as true",
    NearestSchema: "it is read and written as that",
    DecimalComma: "that is read as a point",
    OneRow: "it is read as one row",

    NoUnit: "metres are assumed",
    NoStepUnit: "millimetres are assumed",
    UnlinkedUnits: "they are used all the same",
    TwoUnits: "the first is used",
    SeveralProjects: "each shape is in the units of the project that lists its context",
    LibraryUnits: "those of the project are used",
    WorldSystem: "it is not applied",
    MapScale: "the model keeps its size",
    NoLocation: "it stands at the origin",
    DefaultAxis: "the default direction is used",
    NoGrid: "they are taken to be in the world's coordinates",

    OddIdentifier: "it is taken as the Body",
    FallbackBody: "its Body-FallBack is meshed instead",
    NoBody: "it is neither meshed nor cut",
    LooseShape: "it is shown as a part of its own",
    IdleOpening: "it is not cut from anything",
    LoneProjection: "it shows by itself, and is not joined to its host",

    Degrees: "it is read as degrees",
    Radians: "it is read as radians",
    MajorAxis: "it is read as counting from the major axis",
    BasisTrims: "they are read as parameters of the curve under that",
    OffCurve: "that is followed as far as its nearest point",
    ShortenedTrim: "it stops where that does",
    EmptyArc: "it is given no length",
    TurnedSegment: "it is turned round",
    StraightArc: "its points are joined by straight lines",
    BridgedGap: "a straight line bridges it",

    ClothoidLength: "it is read as a length",
    NoEndCant: "it stays as it starts",
    BeyondCurve: "that is taken to go straight on",
    OtherBasis: "its distance is taken along the latter",
    SortedSections: "they are sorted",
    SquareSections: "they are set square to it",
    NoGuide: "it goes evenly from section to section instead",

    RaisedProfile: "it is extruded from where it lies",
    FlattenedProfile: "their z is dropped",
    TangledOutline: "all that it goes round is kept",
    MisplacedVoids: "those that reach into the outline are cut from it, and others are regions of their own",
    MisfitSizes: "it is built as it is written",
    SmallerFillet: "it is reduced to fit",
    NoBore: "it is read as solid",
    Sheet: "it is meshed as a sheet",

    WholeDirectrix: "all of it is swept",
    WholeTurn: "it goes round once",
    StepBack: "the step is left out",
    TaperCorners: "each corner is joined to the like place at the other end",
    UprightProfile: "the profile's x lies along the local z",
    UnplacedSurface: "the Position is left out",
    NegativeRadius: "its sign is dropped",
    TurnedFaces: "they are turned outward",
    ClosedOperand: "its holes are closed for the cut",

    JoinedObjects: "they are read as one",
    ExtraValues: "they are passed over",
    UnknownExtension: "the file is read without it, and may not show what was meant",
}

impl Guess {
    /// Makes a diagnostic that says what is written into the warning that this is done about it.
    pub fn mark(self, diagnostic: &mut Diagnostic) {
        diagnostic.message += &format!("; {}", self.reading());
        diagnostic.severity = Severity::Warning;
        diagnostic.guess = Some(self.to_string());
    }

    pub fn of_encoding(encoding: &'static encoding_rs::Encoding) -> Diagnostic {
        let name = encoding.name();
        Self::Encoding.because(format_args!(
            "some names are not UTF-8, and were read as {name}"
        ))
    }

    /// The warning for a file as a whole.
    pub fn because(self, written: impl fmt::Display) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(Severity::Warning, written.to_string());
        self.mark(&mut diagnostic);
        diagnostic
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;

    #[test]
    fn the_manual_lists_each_guess() {
        let manual =
            std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/guesses.md"))
                .unwrap();
        let listed = manual
            .lines()
            .filter_map(|line| line.strip_prefix("| `")?.split('`').next());
        let names: Vec<String> = Guess::VARIANTS.iter().map(Guess::to_string).collect();
        assert_eq!(listed.collect::<Vec<_>>(), names);
    }
}
