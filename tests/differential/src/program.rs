//! A small class hierarchy, in no language.
//!
//! Every value is an integer. Each method has one local and the first class declares all fields.

pub const FIELDS: usize = 2;
pub const PARAMETERS: [&str; 2] = ["x", "y"];

#[derive(Clone, Debug)]
pub struct Program {
    /// The first is the root, and each comes after its base.
    pub classes: Vec<Class>,
    /// The number of parameters of each method.
    pub arities: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub base: Option<usize>,
    /// What its constructor, which takes nothing, puts in each field.
    pub initial: [Option<i32>; FIELDS],
    pub methods: Vec<Method>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub number: usize,
    /// Whether it is the private copy that inlined self-calls run.
    pub is_copy: bool,
    /// The local's first value.
    pub start: Expression,
    pub body: Vec<Statement>,
    pub result: Expression,
}

#[derive(Clone, Debug)]
pub enum Statement {
    SetLocal(Expression),
    SetField(usize, Expression),
    /// Into the local. It has a line of its own, by which it is known.
    Divide {
        is_remainder: bool,
        dividend: Expression,
        divisor: Expression,
    },
    /// Into the local.
    Call {
        binding: Binding,
        method: usize,
        arguments: Vec<Expression>,
    },
    ThrowIf(Condition),
    Assert(Condition),
    ReturnIf(Condition, Expression),
    If(Condition, Vec<Statement>, Vec<Statement>),
    /// As many times as the value says, but at most [`Statement::MOST_TURNS`].
    Repeat(Expression, Vec<Statement>),
    /// Catches a division by zero.
    Try(Vec<Statement>),
}

impl Statement {
    pub const MOST_TURNS: i32 = 3;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Virtual,
    Super,
    /// To the class's private copy of the method.
    Copy,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Literal(i32),
    Parameter(usize),
    Local,
    Field(usize),
    /// By an operator that Java and Python spell alike.
    Binary(Box<Expression>, &'static str, Box<Expression>),
    /// The low eight bits, signed.
    Byte(Box<Expression>),
    /// The high half of a 64-bit product.
    HighProduct(Box<Expression>, Box<Expression>),
    Absolute(Box<Expression>),
    Choice(Box<Condition>, Box<Expression>, Box<Expression>),
}

#[derive(Clone, Debug)]
pub enum Condition {
    Compare(Expression, &'static str, Expression),
    Both(Box<Condition>, Box<Condition>),
    Either(Box<Condition>, Box<Condition>),
}

impl Program {
    /// The class, then its ancestors.
    pub fn lineage(&self, class: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(class), |&class| self.classes[class].base)
    }

    pub fn declares(&self, class: usize, method: usize) -> bool {
        self.classes[class].methods.iter().any(|declared| declared.number == method)
    }

    /// The class whose version of the method `class` has.
    pub fn owner(&self, class: usize, method: usize) -> usize {
        self.lineage(class).find(|&above| self.declares(above, method)).expect("the root declares every method")
    }

    pub fn is_base(&self, class: usize) -> bool {
        self.classes.iter().any(|other| other.base == Some(class))
    }

    /// The program after `base` has replaced each of its self-calls by its own body, one level deep.
    pub fn inlined(&self, base: usize) -> Self {
        let mut program = self.clone();
        let methods = &mut program.classes[base].methods;
        let copies: Vec<Method> = methods.iter().map(|method| Method { is_copy: true, ..method.clone() }).collect();
        for method in methods.iter_mut() {
            bind(&mut method.body, &|callee| if self.declares(base, callee) { Binding::Copy } else { Binding::Super });
        }
        methods.extend(copies);
        program
    }
}

fn bind(statements: &mut [Statement], choose: &impl Fn(usize) -> Binding) {
    for statement in statements {
        match statement {
            Statement::Call { binding: binding @ Binding::Virtual, method, .. } => *binding = choose(*method),
            Statement::If(_, then, otherwise) => {
                bind(then, choose);
                bind(otherwise, choose);
            }
            Statement::Repeat(_, body) | Statement::Try(body) => bind(body, choose),
            _ => {}
        }
    }
}
