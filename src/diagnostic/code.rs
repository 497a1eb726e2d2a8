//! The catalogue of diagnostic codes. A released code keeps its number and meaning.

/// Whether a diagnostic stops the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The job cannot go on.
    Error,
    /// The job goes on, but the input is probably not what was meant.
    Warning,
}

macro_rules! catalogue {
    ($($variant:ident = $id:literal, $title:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program gives some"))]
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

impl Code {
    pub(crate) fn severity(self) -> Severity {
        if self.id().starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}

catalogue! {
    CannotRead = "E0001", "a file cannot be read";
    CannotWrite = "E0002", "a file cannot be written";
    NotText = "E0003", "a file is binary or damaged";
    NoCircuit = "E0004", "a file holds no circuit";
    UnknownFormat = "E0005", "a file is in no format that is read";
    Limit = "E0006", "the design is past a limit";
    MoreErrors = "E0007", "there are more errors than are shown";

    Syntax = "E0101", "the text breaks the rules of its format";
    Truncated = "E0102", "a file ends in the middle of something";
    Directive = "E0103", "a Verilog directive or macro cannot be carried out";
    Behavioural = "E0104", "the Verilog needs synthesis first";

    UnknownGate = "E0201", "a gate type, module or cell is unknown";
    UnknownPin = "E0202", "a module or cell has no such pin";
    UnknownNet = "E0203", "a net is not declared";
    PinCount = "E0204", "a gate or instance has the wrong number of pins";
    Width = "E0205", "widths do not match";
    Redefined = "E0206", "a name is defined twice";
    BadSelect = "E0207", "a select is outside its bus";
    BadPort = "E0208", "a port list and its declarations disagree";
    Recursive = "E0209", "a module contains itself";
    NoTop = "E0210", "the top module is unknown or ambiguous";
    NotDrivable = "E0211", "an output is connected to something that is not a net";

    NoDriver = "E0301", "a net has no driver";
    TwoDrivers = "E0302", "a net has two drivers";
    DrivenInput = "E0303", "an input is driven";
    Loop = "E0304", "gates form a loop";
    NoOutputs = "E0305", "the circuit has no outputs";

    Latch = "E0401", "a latch is written in a way that cannot be modelled";
    TriState = "E0402", "the design has a switch, or a weak tri-state";
    BlackBox = "E0403", "the logic of a module or cell is not known";
    UnknownValue = "E0404", "a constant has no value where one is needed";
    BadFlipFlop = "E0405", "a flip-flop is declared or written in a way that cannot be scanned";
    NoScanChain = "E0451", "no sound scan chain is found";
    NothingToScan = "E0471", "the design has no flip-flop to put on a chain";
    UnfitPin = "E0472", "a pin cannot serve as a test pin";

    UnknownFault = "E0501", "a fault names no line of the circuit";
    MalformedFault = "E0502", "a fault is not spelled as one";
    UnmodelledFault = "E0503", "a fault is on an unmodelled line";
    UnknownName = "E0504", "an option names no net or output of the circuit";
    PatternWidth = "E0511", "a pattern has the wrong width";
    PatternCharacter = "E0512", "a pattern has a character that is no value";
    PatternColumn = "E0513", "a pattern column is unknown, repeated or missing";
    PatternFile = "E0514", "a pattern file has no patterns or is of a later version";
    OtherFile = "E0515", "a file of patterns or faults is of another kind";
    OtherModel = "E0516", "patterns or faults are for another fault model";
    BadSave = "E0521", "a saved run is damaged, or is none";
    OtherRun = "E0522", "a saved run is for another netlist, view or fault model";
    BadStil = "E0531", "a STIL file contradicts itself or the netlist";
    StilNotFollowed = "E0532", "a STIL file uses something that is not followed";
    ForeignLog = "E0541", "a chip's log does not belong to the patterns";
    NoFailure = "E0542", "a chip's log has no failure";
    BadLog = "E0543", "a failure log has a row that is no cycle and pin";
    TooLarge = "E0601", "the request is too large to carry out";
    Unsupported = "E0602", "the request cannot be answered exactly or in that form";
    Usage = "E0603", "the command is used wrongly";
    LowCoverage = "E0604", "coverage is below `--fail-under`";
    Stopped = "E0605", "a job of the library is stopped by its caller";
    CannotListen = "E0611", "the server cannot listen on its address";
    BadRequest = "E0612", "an HTTP request is not one that the server takes";
    Slurm = "E0621", "Slurm does not take the job";

    MoreWarnings = "W0001", "there are more warnings than are shown";
    SkippedLine = "W0101", "a line above the first statement or pattern is skipped";
    AmbiguousMux = "W0102", "a MUX may select either way";
    LastComma = "W0103", "a Verilog port list ends with a comma";
    Repeated = "W0201", "a statement is repeated";
    CountMismatch = "W0202", "a stated fanout count is wrong";
    Resized = "W0203", "an assignment or a port drops or adds bits";
    UnusedInput = "W0301", "an input is never used";
    Dangling = "W0302", "logic drives nothing";
    VoidOutput = "W0303", "an output is always x or z";
    AssignedInput = "W0304", "an input is assigned from another input";
    UndrivenNet = "W0311", "a net with no driver is read as X";
    LoopCut = "W0312", "loops of gates are cut";
    ParallelDrivers = "W0313", "library cells drive a net in parallel";
    Boxed = "W0401", "a module or cell is a black box";
    UnknownRead = "W0402", "logic reads an x, a z or an open pin";
    ClockFromLogic = "W0451", "ideal scan rests on clocks or resets that come from logic";
    BrokenChain = "W0452", "a scan chain is broken";
    UncontrolledClock = "W0453", "the pins do not control a clock or reset";
    UnsafeOrder = "W0454", "edges or clocks act in an unsafe order";
    ShiftContention = "W0455", "drivers can fight while the chains shift";
    Unscanned = "W0456", "flip-flops are on no sound chain";
    UnguardedBus = "W0457", "no pattern can keep the drivers of a net from fighting";
    NotScannable = "W0471", "flip-flops cannot be put on a chain";
    UnmappedTestLogic = "W0472", "the library has no cell for some test logic";
    Flattened = "W0473", "the design with its chains is written flat";
    ResponseMismatch = "W0501", "a stored response disagrees with the netlist";
    IgnoredColumn = "W0502", "a column of a pattern file is ignored";
    HeldValue = "W0511", "a pattern contradicts a held value";
    ShortLog = "W0541", "a chip's log ends before the patterns do";
    Unexplained = "W0542", "no few faults explain a chip's failures";
    LossyConversion = "W0601", "the form that is written cannot hold all of the design";
    WideParity = "W0602", "a parity gate is written with other than two inputs";
    MissingShard = "W0621", "a shard is missing or did not finish";
}

#[cfg(test)]
mod tests {
    use super::Code;

    #[test]
    fn the_manual_lists_every_code() {
        let listed =
            include_str!("../../docs/diagnostics.md").lines().filter_map(|line| line.strip_prefix("### "));
        let known = Code::TITLES.iter().map(|(code, title)| format!("{}: {title}", code.id()));
        assert_eq!(listed.collect::<Vec<_>>(), known.collect::<Vec<_>>());
    }
}
