//! The catalogue of diagnostic codes. A released code keeps its number and meaning.

macro_rules! catalogue {
    ($($variant:ident = $id:literal, $title:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code {
            $($variant,)*
        }

        impl Code {
            #[cfg(test)]
            pub(crate) const TITLES: &[(Code, &str)] = &[$((Code::$variant, $title),)*];

            /// `E` and four digits for an error, `W` and four digits for a warning.
            pub(crate) fn id(self) -> &'static str {
                match self {
                    $(Code::$variant => $id,)*
                }
            }
        }
    };
}

catalogue! {
    CannotRead = "E0001", "a file cannot be read";
    CannotWrite = "E0002", "a file cannot be written";

    UnknownFault = "E0501", "a fault names no line of the circuit";
    MalformedFault = "E0502", "a fault is not spelled as one";
    UnmodelledFault = "E0503", "a fault is on an unmodelled line";
    UnknownName = "E0504", "an option names no net or output of the circuit";
    PatternWidth = "E0511", "a pattern has the wrong width";
    PatternCharacter = "E0512", "a pattern has a character that is no value";
    PatternColumn = "E0513", "a pattern column is unknown, repeated or missing";
    PatternFile = "E0514", "a pattern file has no patterns or is of a later version";
    TooLarge = "E0601", "the request is too large to carry out";
    Unsupported = "E0602", "the request cannot be answered exactly or in that form";
    Usage = "E0603", "the command is used wrongly";
    LowCoverage = "E0604", "coverage is below `--fail-under`";

    ResponseMismatch = "W0501", "a stored response disagrees with the netlist";
    IgnoredColumn = "W0502", "a response column names no output";
}
