//! The tokens of Verilog.

use logos::{Filter, Lexer, Logos};

use super::number::Base;
use super::symbols::Symbol;
use super::tree::{Direction, Function, NetKind, Operator, Strength, Switch};
use crate::logic::GateKind;
use crate::source::{Span, Text};

/// What the lexer finds, before names are interned and directives carried out.
#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\n\x0b\x0c]+|\\\n")]
#[logos(skip(br"//[^\n]*", allow_greedy = true))]
pub(super) enum Lexeme {
    #[regex(br"[A-Za-z_\x80-\xff][A-Za-z0-9_$\x80-\xff]*")]
    Word,
    #[regex(br"\\[^\x00-\x20\x7f]+")]
    EscapedName,
    #[token(b"/*", |lexer| skip_past(lexer, b"*/", false))]
    #[regex(br"\(\*[ \t\n]*[A-Za-z_\\]", |lexer| skip_past(lexer, b"*)", true))]
    Unclosed,
    #[regex(br"`[A-Za-z_][A-Za-z0-9_$]*", |_| Token::Directive)]
    #[regex(br"\$[A-Za-z0-9_$]+", |lexer| system_name(lexer.slice()))]
    #[regex(br"[0-9][0-9_]*(\.[0-9_]+)?([eE][+-]?[0-9]+)?([munpf]?s)?", |_| Token::Number)]
    #[regex(br"'[sS]?[bBoOhH][ \t\n]*[0-9A-Za-z?_]+", |lexer| Token::Based(Base::of(lexer.slice())))]
    #[regex(br"'[sS]?[dD][ \t\n]*([0-9A-Za-z_]+|\?_*)", |lexer| Token::Based(Base::of(lexer.slice())))]
    #[regex(br"'[sS]?[bBoOdDhH]", |lexer| Token::BareBase(Base::of(lexer.slice())))]
    #[regex(br#""([^"\\\n]|\\[^\n])*""#, |_| Token::Text)]
    #[regex(br"[()\[\]{},;:.#@=?*]|<=|\+:|-:", |lexer| punctuation(lexer.slice()))]
    #[regex(br"[~!&|^+\-/%<>]|~[&|^]|\^~|&&|\|\||[=!]==?|>=|<<<?|>>>?|\*\*", |lexer| operator(lexer.slice()))]
    Token(Token),
}

/// The place of each token as it stands in the text, with no directive carried out.
pub(crate) fn token_spans(text: Text<'_>) -> impl Iterator<Item = Span> {
    let whole = move |range: std::ops::Range<usize>| {
        text.text.floor_char_boundary(range.start)..text.text.ceil_char_boundary(range.end)
    };
    Lexeme::lexer(text.text.as_bytes()).spanned().map(move |(_, range)| text.span(whole(range)))
}

/// Skips a comment or an attribute, or gives a token if it never ends.
fn skip_past(lexer: &mut Lexer<'_, Lexeme>, closer: &[u8], has_strings: bool) -> Filter<()> {
    let rest = lexer.remainder();
    let mut at = 0;
    let mut is_in_string = false;
    while at < rest.len() {
        match rest[at] {
            b'"' if has_strings => is_in_string = !is_in_string,
            b'\\' if is_in_string => at += 1,
            b'*' if !is_in_string && rest[at..].starts_with(closer) => {
                lexer.bump(at + closer.len());
                return Filter::Skip;
            }
            _ => {}
        }
        at += 1;
    }
    Filter::Emit(())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token {
    Name(Symbol),
    Number,
    /// The part of a constant from its `'` on.
    Based(Base),
    /// A base whose digits come from a macro, or after a comment.
    BareBase(Base),
    Function(Function),
    Text,
    Directive,

    Module,
    EndModule,
    Primitive,
    EndPrimitive,
    Specify,
    EndSpecify,
    Direction(Direction),
    Net(NetKind),
    Signed,
    Integer,
    /// Whether instances can override it.
    Parameter(bool),
    Assign,
    Gate(GateKind),
    Switch(Switch),
    Strength(Strength),
    Always,
    Initial,
    /// Whether it is the rising one.
    Edge(bool),
    Begin,
    End,
    If,
    Else,
    /// A keyword or system task that only behavioural code has.
    Reserved,

    Open,
    Close,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Colon,
    /// Whether it is `+:` and not `-:`.
    IndexedColon(bool),
    Dot,
    Hash,
    At,
    Equals,
    Question,
    Star,
    LessEquals,
    Prefix(Operator),
    PrefixOrInfix(Operator),
    Infix(Operator),
    Invalid,
}

impl Token {
    pub(super) fn is_module_boundary(self) -> bool {
        matches!(self, Self::Module | Self::EndModule | Self::Primitive)
    }

    pub(super) fn name(self) -> Option<Symbol> {
        if let Self::Name(symbol) = self { Some(symbol) } else { None }
    }
}

fn system_name(text: &[u8]) -> Token {
    match text {
        b"$signed" => Token::Function(Function::Signed),
        b"$unsigned" => Token::Function(Function::Unsigned),
        b"$clog2" => Token::Function(Function::CeilingLog2),
        _ => Token::Reserved,
    }
}

fn punctuation(text: &[u8]) -> Token {
    match text[0] {
        b'(' => Token::Open,
        b')' => Token::Close,
        b'[' => Token::OpenBracket,
        b']' => Token::CloseBracket,
        b'{' => Token::OpenBrace,
        b'}' => Token::CloseBrace,
        b',' => Token::Comma,
        b';' => Token::Semicolon,
        b':' => Token::Colon,
        b'.' => Token::Dot,
        b'#' => Token::Hash,
        b'@' => Token::At,
        b'=' => Token::Equals,
        b'?' => Token::Question,
        b'*' => Token::Star,
        b'<' => Token::LessEquals,
        sign => Token::IndexedColon(sign == b'+'),
    }
}

fn operator(text: &[u8]) -> Token {
    use {Operator::*, Token::*};
    match text {
        b"~" => Prefix(Invert),
        b"!" => Prefix(LogicalNot),
        b"~&" => Prefix(Nand),
        b"~|" => Prefix(Nor),
        b"&" => PrefixOrInfix(And),
        b"|" => PrefixOrInfix(Or),
        b"^" => PrefixOrInfix(Xor),
        b"~^" | b"^~" => PrefixOrInfix(Xnor),
        b"+" => PrefixOrInfix(Add),
        b"-" => PrefixOrInfix(Subtract),
        b"&&" => Infix(LogicalAnd),
        b"||" => Infix(LogicalOr),
        b"==" | b"===" => Infix(Equal),
        b"!=" | b"!==" => Infix(Unequal),
        b"<" => Infix(Less),
        b">" => Infix(Greater),
        b">=" => Infix(GreaterOrEqual),
        b"<<" | b"<<<" => Infix(ShiftLeft),
        b">>" => Infix(ShiftRight),
        b">>>" => Infix(ShiftRightSigned),
        b"/" => Infix(Divide),
        b"%" => Infix(Remainder),
        _ => Infix(Power),
    }
}

#[inline]
pub(super) fn keyword(word: &str) -> Option<Token> {
    // Most names in a netlist are a letter or two and a number.
    if matches!(word.as_bytes(), [b'a'..=b'z', b'a'..=b'z', ..]) { look_up(word) } else { None }
}

fn look_up(word: &str) -> Option<Token> {
    use Token::*;
    Some(match word {
        "module" | "macromodule" => Module,
        "endmodule" => EndModule,
        "primitive" => Primitive,
        "endprimitive" => EndPrimitive,
        "specify" => Specify,
        "endspecify" => EndSpecify,
        "input" => Direction(self::Direction::Input),
        "output" => Direction(self::Direction::Output),
        "inout" => Direction(self::Direction::Inout),
        // The charge that a `trireg` keeps is as unknown as a floating wire.
        "wire" | "tri" | "uwire" | "trireg" => Net(NetKind::Wire),
        "wand" | "triand" => Net(NetKind::WiredAnd),
        "wor" | "trior" => Net(NetKind::WiredOr),
        "tri0" => Net(NetKind::Pulled(false)),
        "tri1" => Net(NetKind::Pulled(true)),
        "reg" => Net(NetKind::Register),
        "supply0" => Net(NetKind::Supply(false)),
        "supply1" => Net(NetKind::Supply(true)),
        "signed" => Signed,
        "integer" => Integer,
        "parameter" => Parameter(true),
        "localparam" | "specparam" => Parameter(false),
        "assign" => Assign,
        "and" => Gate(GateKind::And),
        "nand" => Gate(GateKind::Nand),
        "or" => Gate(GateKind::Or),
        "nor" => Gate(GateKind::Nor),
        "xor" => Gate(GateKind::Xor),
        "xnor" => Gate(GateKind::Xnor),
        "buf" => Gate(GateKind::Buf),
        "not" => Gate(GateKind::Not),
        "bufif0" | "bufif1" | "notif0" | "notif1" => Switch(self::Switch::ThreeState {
            inverts: word.starts_with("not"),
            enabled_by: word.ends_with('1'),
        }),
        "pullup" => Switch(self::Switch::Pull(true)),
        "pulldown" => Switch(self::Switch::Pull(false)),
        "nmos" | "pmos" | "cmos" | "rnmos" | "rpmos" | "rcmos" | "tran" | "tranif0" | "tranif1" | "rtran"
        | "rtranif0" | "rtranif1" => Switch(self::Switch::Transistor),
        "strong0" | "strong1" => Strength(self::Strength::Strong),
        "pull0" | "pull1" => Strength(self::Strength::Pull),
        "weak0" | "weak1" => Strength(self::Strength::Weak),
        "always" | "always_ff" | "always_comb" | "always_latch" => Always,
        "initial" => Initial,
        "posedge" => Edge(true),
        "negedge" => Edge(false),
        "begin" => Begin,
        "end" => End,
        "if" => If,
        "else" => Else,
        "case" | "casex" | "casez" | "for" | "while" | "repeat" | "forever" | "fork" | "wait" | "force"
        | "function" | "task" | "generate" | "genvar" | "defparam" | "real" | "realtime" | "time"
        | "event" | "highz0" | "highz1" => Reserved,
        _ => return None,
    })
}
