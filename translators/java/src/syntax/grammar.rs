//! The kinds of node that are kept, and what each of tree-sitter's becomes.

use std::sync::LazyLock;

use tree_sitter::Language;

macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $($text:literal)|+,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name {
            $($(#[$note])* $variant,)*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            fn named(text: &str) -> Option<Self> {
                match text {
                    $($($text)|+ => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

spelled! {
    /// A kind of node. Its children keep the order of the source; the less obvious layouts are noted.
    Tag {
        File = "program",
        Package = "package_declaration",
        Import = "import_declaration",
        Asterisk = "asterisk",
        Class = "class_declaration",
        Interface = "interface_declaration" | "annotation_type_declaration",
        Enum = "enum_declaration",
        Record = "record_declaration",
        Extends = "superclass",
        Implements = "super_interfaces" | "extends_interfaces",
        Body = "class_body" | "interface_body" | "enum_body" | "annotation_type_body",
        EnumConstant = "enum_constant",
        Field = "field_declaration" | "constant_declaration",
        Method = "method_declaration",
        Constructor = "constructor_declaration",
        CompactConstructor = "compact_constructor_declaration",
        StaticInitializer = "static_initializer",
        Parameters = "formal_parameters" | "inferred_parameters",
        /// Type, name, dimensions.
        Parameter = "formal_parameter",
        /// Type, declarator.
        RestParameter = "spread_parameter",
        Throws = "throws",
        /// A class that the method's javadoc says it throws.
        Documented = "@throws",
        /// The name of a parameter, a space, and what the method's javadoc says of it.
        Remark = "@param",
        TypeParameters = "type_parameters",
        /// Name, bounds.
        TypeParameter = "type_parameter",
        /// Name, dimensions, value.
        Declarator = "variable_declarator",
        Name = "identifier" | "type_identifier" | "underscore_pattern",
        Qualified = "scoped_identifier" | "scoped_type_identifier",
        Primitive = "integral_type" | "floating_point_type" | "boolean_type" | "void_type",
        Generic = "generic_type",
        TypeArguments = "type_arguments",
        Wildcard = "wildcard",
        ArrayType = "array_type",
        Dimensions = "dimensions",
        Block = "block" | "constructor_body",
        Empty = "empty_statement",
        Locals = "local_variable_declaration",
        Evaluate = "expression_statement",
        Labeled = "labeled_statement",
        If = "if_statement",
        While = "while_statement",
        Do = "do_statement",
        /// Locals, or expressions and an empty statement; the condition; an empty statement; updates; the body.
        For = "for_statement",
        /// Type, name, dimensions, collection, body.
        ForEach = "enhanced_for_statement",
        Break = "break_statement",
        Continue = "continue_statement",
        Return = "return_statement",
        Yield = "yield_statement",
        Throw = "throw_statement",
        Assert = "assert_statement",
        Synchronized = "synchronized_statement",
        Try = "try_statement" | "try_with_resources_statement",
        /// Type, name, dimensions and value; or an expression alone.
        Resource = "resource",
        /// Caught types, name, block.
        Catch = "catch_clause",
        CaughtTypes = "catch_type",
        Finally = "finally_clause",
        /// The selector, then groups or rules.
        Switch = "switch_expression",
        Group = "switch_block_statement_group",
        Rule = "switch_rule",
        /// `default` has no children.
        Label = "switch_label",
        Guard = "guard",
        TypePattern = "type_pattern" | "record_pattern_component",
        RecordPattern = "record_pattern",
        ConstructorCall = "explicit_constructor_invocation",
        Integer = "decimal_integer_literal" | "hex_integer_literal" | "octal_integer_literal" | "binary_integer_literal",
        Floating = "decimal_floating_point_literal" | "hex_floating_point_literal",
        Character = "character_literal",
        Text = "string_literal",
        /// A string that UTF-8 cannot hold, or a template.
        OpaqueText = "template_expression",
        True = "true",
        False = "false",
        Null = "null_literal",
        This = "this",
        Super = "super",
        ClassLiteral = "class_literal",
        Assign = "assignment_expression",
        Binary = "binary_expression",
        Unary = "unary_expression",
        Update = "update_expression",
        Ternary = "ternary_expression",
        Cast = "cast_expression",
        InstanceOf = "instanceof_expression",
        Lambda = "lambda_expression",
        Reference = "method_reference",
        /// Outer instance, type arguments, type, arguments, body.
        New = "object_creation_expression",
        NewArray = "array_creation_expression",
        Length = "dimensions_expr",
        Elements = "array_initializer",
        /// Object, `super`, name or `this`.
        Access = "field_access",
        Index = "array_access",
        /// Object, `super`, type arguments, name, arguments.
        Call = "method_invocation",
        Arguments = "argument_list",
        Error = "ERROR",
    }
}

impl Tag {
    pub fn declares_class(self) -> bool {
        matches!(self, Self::Class | Self::Interface | Self::Enum | Self::Record)
    }
}

spelled! {
    /// A compound assignment or an update carries the operator that it applies.
    Operator {
        Assign = "=",
        Add = "+" | "+=" | "++",
        Subtract = "-" | "-=" | "--",
        Multiply = "*" | "*=",
        Divide = "/" | "/=",
        Remainder = "%" | "%=",
        BitAnd = "&" | "&=",
        BitOr = "|" | "|=",
        BitXor = "^" | "^=",
        ShiftLeft = "<<" | "<<=",
        ShiftRight = ">>" | ">>=",
        ShiftUnsigned = ">>>" | ">>>=",
        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        Equal = "==",
        NotEqual = "!=",
        And = "&&",
        Or = "||",
        Not = "!",
        Complement = "~",
    }
}

impl Operator {
    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight | Self::ShiftUnsigned)
    }

    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual | Self::Equal | Self::NotEqual
        )
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Modifiers: u32 {
        const PUBLIC = 1;
        const PROTECTED = 1 << 1;
        const PRIVATE = 1 << 2;
        const STATIC = 1 << 3;
        const FINAL = 1 << 4;
        const ABSTRACT = 1 << 5;
        const NATIVE = 1 << 6;
        const ANNOTATED = 1 << 7;
        const VARARGS = 1 << 8;
    }
}

impl Modifiers {
    pub fn is_static(self) -> bool {
        self.contains(Self::STATIC)
    }

    pub fn is_final(self) -> bool {
        self.contains(Self::FINAL)
    }

    pub fn is_private(self) -> bool {
        self.contains(Self::PRIVATE)
    }

    pub fn is_package_private(self) -> bool {
        !self.intersects(Self::PUBLIC | Self::PROTECTED | Self::PRIVATE)
    }

    pub fn named(keyword: &str) -> Option<Self> {
        Some(match keyword {
            "public" => Self::PUBLIC,
            "protected" => Self::PROTECTED,
            "private" => Self::PRIVATE,
            "static" => Self::STATIC,
            "final" => Self::FINAL,
            "abstract" => Self::ABSTRACT,
            "native" => Self::NATIVE,
            _ => return None,
        })
    }
}

/// What becomes of a node of tree-sitter's.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Keep(Tag),
    /// Its children take its place.
    Splice,
    Drop,
    Modifier(Modifiers),
    Operator(Operator),
    Semicolon,
}

pub(super) static JAVA: LazyLock<Language> = LazyLock::new(|| tree_sitter_java::LANGUAGE.into());

/// By the id of a node's kind.
pub(super) static ACTIONS: LazyLock<Vec<Action>> =
    LazyLock::new(|| (0..JAVA.node_kind_count() as u16).map(action).collect());

fn action(id: u16) -> Action {
    let kind = JAVA.node_kind_for_id(id).unwrap_or_default();
    if !JAVA.node_kind_is_named(id) {
        let token = Modifiers::named(kind).map(Action::Modifier).or(Operator::named(kind).map(Action::Operator));
        return token.unwrap_or(if kind == ";" { Action::Semicolon } else { Action::Drop });
    }
    match kind {
        "annotation" | "marker_annotation" => Action::Modifier(Modifiers::ANNOTATED),
        "module_declaration" | "permits" | "receiver_parameter" | "annotation_type_element_declaration" => Action::Drop,
        _ => Tag::named(kind).map_or(Action::Splice, Action::Keep),
    }
}
