//! Names as legal Verilog identifiers and DOT labels.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// Verilog-2005, SystemVerilog and the words that Icarus adds, so that any mode reads our files.
const RESERVED: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume \
    automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell \
    chandle checker class clocking cmos config const constraint context continue cover covergroup \
    coverpoint cross deassign default defparam design disable dist do edge else end endcase endchecker \
    endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage \
    endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually \
    expect export extends extern final first_match for force foreach forever fork forkjoin function \
    generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import \
    incdir include initial inout input inside instance int integer interconnect interface intersect join \
    join_any join_none large let liblist library local localparam logic longint macromodule matches medium \
    modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or \
    output package packed parameter pmos posedge primitive priority program property protected pull0 pull1 \
    pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real \
    realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always \
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed \
    small soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 \
    sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran \
    tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wone wor wreal xnor xor";

/// `name` itself where Verilog allows that, or else escaped: `\11 `, with its closing space.
///
/// The few characters that not even an escaped identifier can hold are spelled as `%20`.
/// Different names give different identifiers.
pub(crate) fn identifier(name: &str) -> Cow<'_, str> {
    static KEYWORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RESERVED.split(' ').collect());
    let is_simple = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$'));
    if is_simple && !KEYWORDS.contains(name) {
        return name.into();
    }
    // A backtick starts a macro anywhere, and Icarus keeps the names `#` and `@` for itself.
    let is_internal = matches!(name, "#" | "@");
    format!("\\{} ", percent_encoded(name, |character| character == '`' || is_internal)).into()
}

/// `name` with white space, control characters and whatever `is_forbidden` spelled as `%20`.
pub(crate) fn percent_encoded(name: &str, is_forbidden: impl Fn(char) -> bool) -> Cow<'_, str> {
    let needs_code = |at: usize, character: char| {
        let looks_encoded = character == '%'
            && name.get(at + 1..at + 3).is_some_and(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit()));
        character.is_whitespace() || character.is_control() || is_forbidden(character) || looks_encoded
    };
    if !name.char_indices().any(|(at, character)| needs_code(at, character)) {
        return name.into();
    }
    let mut text = String::new();
    for (at, character) in name.char_indices() {
        if needs_code(at, character) {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(text, "%{byte:02X}");
            }
        } else {
            text.push(character);
        }
    }
    text.into()
}

/// Graphviz expands both backslash escapes and HTML entities in a quoted label.
pub(crate) fn dot_label(name: &str) -> String {
    name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

#[cfg(test)]
mod tests {
    use super::identifier;

    #[test]
    fn only_names_that_need_it_are_escaped() {
        for (name, expected) in [
            ("G17", "G17"),
            ("_n$1", "_n$1"),
            ("11", r"\11 "),
            ("$x", r"\$x "),
            ("module", r"\module "),
            ("logic", r"\logic "),
            ("a[3]", r"\a[3] "),
            ("a\"b", "\\a\"b "),
            ("a b", r"\a%20b "),
            ("a%20b", r"\a%2520b "),
            ("50%", r"\50% "),
            ("`x", r"\%60x "),
        ] {
            assert_eq!(identifier(name), expected);
        }
    }
}
