//! The operators of Verilog.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Invert,
    LogicalNot,
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
    LogicalAnd,
    LogicalOr,
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Operator {
    /// How tightly the operator binds between two operands. All associate to the left.
    pub(super) fn precedence(self) -> u8 {
        use Operator::*;
        match self {
            LogicalOr => 1,
            LogicalAnd => 2,
            Or | Nor => 3,
            Xor | Xnor => 4,
            And | Nand => 5,
            Equal | Unequal => 6,
            Less | LessOrEqual | Greater | GreaterOrEqual => 7,
            ShiftLeft | ShiftRight | ShiftRightSigned => 8,
            Add | Subtract => 9,
            Multiply | Divide | Remainder => 10,
            Power | Invert | LogicalNot => 11,
        }
    }

    /// Whether a run of this operator is one wide gate, however long it is.
    pub(crate) fn chains(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor | Self::LogicalAnd | Self::LogicalOr)
    }

    /// Whether it gives one bit, however wide its two operands are.
    pub(crate) fn is_test(self) -> bool {
        use Operator::*;
        matches!(
            self,
            LogicalAnd | LogicalOr | Equal | Unequal | Less | LessOrEqual | Greater | GreaterOrEqual
        )
    }
}
