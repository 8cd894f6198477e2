//! The names that front ends emit and the object model recognizes.

use std::borrow::Cow;
use std::sync::LazyLock;

use polystat_eo::{Symbol, names};
use rustc_hash::FxHashMap;

macro_rules! vocabulary {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            pub fn symbol(self) -> Symbol {
                static SYMBOLS: LazyLock<Vec<Symbol>> =
                    LazyLock::new(|| $name::ALL.iter().map(|word| Symbol::new(word.as_str())).collect());
                SYMBOLS[self as usize]
            }

            pub fn of(name: Symbol) -> Option<Self> {
                static BY_NAME: LazyLock<FxHashMap<Symbol, $name>> =
                    LazyLock::new(|| $name::ALL.iter().map(|&word| (word.symbol(), word)).collect());
                BY_NAME.get(&name).copied()
            }
        }

        impl From<$name> for Symbol {
            fn from(word: $name) -> Self {
                word.symbol()
            }
        }
    };
}

vocabulary! {
    /// A name with a fixed meaning in a translation.
    Word {
        About = "about",
        Class = "class",
        Method = "method",
        Function = "function",
        Field = "field",
        Constant = "constant",
        Inherits = "inherits",
        Lineage = "lineage",
        Takes = "takes",
        Gives = "gives",
        Raises = "raises",
        AllowsValue = "allows-value",
        ForbidsValue = "forbids-value",
        ByProtocol = "by-protocol",
        ProbedFor = "probed-for",
        Called = "called",
        MarkedWith = "marked-with",
        ParameterWith = "parameter-with",
        Initially = "initially",
        Optional = "optional",
        Rest = "rest",
        RestKeywords = "rest-keywords",
        KeywordOnly = "keyword-only",
        Abstract = "abstract",
        Interface = "interface",
        Final = "final",
        Private = "private",
        Internal = "internal",
        Protected = "protected",
        BadIndex = "bad-index",
        NullUse = "null-use",
        NoAttribute = "no-attribute",
        NoBinding = "no-binding",
        AlteredClass = "altered-class",
        OpenAttributes = "open-attributes",
        Static = "static",
        Open = "open",
        Constructor = "constructor",
        Entry = "entry",
        Property = "property",
        Lazy = "lazy",
        Fallback = "fallback",
        Contract = "contract",
        Synthetic = "synthetic",
        AsTruth = "as-truth",
        AsLength = "as-length",
        Int8 = "int8",
        Int16 = "int16",
        Uint16 = "uint16",
        Int32 = "int32",
        Int64 = "int64",
        Float = "float",
        Number = "number",
        BigNumber = "big-number",
        BoolType = "bool-type",
        TextType = "text-type",
        AnyType = "any-type",
        InstanceOf = "instance-of",
        Receiver = "self",
        Seq = "seq",
        Local = "local",
        Null = "null",
        Return = "return",
        Block = "block",
        Leave = "leave",
        Loop = "loop",
        Each = "each",
        Try = "try",
        Catch = "catch",
        Finally = "finally",
        Throw = "throw",
        Rethrow = "rethrow",
        Assert = "assert",
        Assume = "assume",
        Unreachable = "unreachable",
        EndProgram = "end-program",
        Deferred = "deferred",
        DivisionFailure = "division-failure",
        AssertionFailure = "assertion-failure",
        AnyFailure = "any-failure",
        New = "new",
        SendTo = "send-to",
        SendNext = "send-next",
        RespondsTo = "responds-to",
        NeverSet = "never-set",
        SetInOthers = "set-in-others",
        Keyword = "keyword",
        Spread = "spread",
        FieldOf = "field-of",
        SetField = "set-field",
        Same = "same",
        Equal = "equal",
        Truth = "truth",
        IsA = "is-a",
        Cast = "cast",
        Concat = "concat",
        Sequence = "sequence",
        Sized = "sized",
        ViewOf = "view-of",
        LengthOf = "length-of",
        SetLength = "set-length",
        ElementOf = "element-of",
        SetElement = "set-element",
        Arbitrary = "arbitrary",
        Unknown = "unknown",
        Foreign = "foreign",
        KnownAs = "known-as",
        MemberOf = "member-of",
        AsOperand = "as-operand",
        If = "if",
        And = "and",
        Or = "or",
        Not = "not",
        Write = "write",
    }
}

vocabulary! {
    /// An attribute of a numeric type, as in `int32.add a b`.
    Op {
        Add = "add",
        Sub = "sub",
        Mul = "mul",
        Div = "div",
        Rem = "rem",
        FloorDiv = "floor-div",
        FloorMod = "floor-mod",
        Pow = "pow",
        Neg = "neg",
        BitAnd = "bit-and",
        BitOr = "bit-or",
        BitXor = "bit-xor",
        Shl = "shl",
        Shr = "shr",
        Ushr = "ushr",
        Lt = "lt",
        Le = "le",
        Gt = "gt",
        Ge = "ge",
        Eq = "eq",
        Ne = "ne",
        Of = "of",
    }
}

/// The EO name of a source identifier: a package part, function, member, parameter or local.
pub fn escape(identifier: &str) -> Cow<'_, str> {
    names::escape(identifier, Word::of(Symbol::new(identifier)).is_some())
}
