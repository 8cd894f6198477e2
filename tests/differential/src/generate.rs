//! Makes a program from a seed.

use fastrand::Rng;

use crate::program::{Binding, Class, Condition, Expression, FIELDS, Method, Program, Statement};

const METHODS: usize = 4;
/// Values that make products and sums wrap round, or vanish in a cast.
const WILD: [i32; 5] = [256, 65_536, 1 << 30, i32::MAX, i32::MIN];

pub fn generate(seed: u64) -> Program {
    let mut random = Rng::with_seed(seed);
    let arities: Vec<usize> = (0..METHODS).map(|_| [0, 1, 1, 1, 2][random.usize(..5)]).collect();
    let mut classes = Vec::new();
    for class in 0..random.usize(2..=3) {
        let base = (class > 0).then(|| random.usize(..class));
        let initial =
            [(); FIELDS].map(|()| (random.u8(..3) < if class == 0 { 2 } else { 1 }).then(|| random.i32(0..4)));
        let mut numbers: Vec<usize> = (0..METHODS).collect();
        if class > 0 {
            random.shuffle(&mut numbers);
            numbers.truncate(random.usize(1..=2));
        }
        let method =
            |number| Writer { random: &mut random, arities: &arities, number, is_override: class > 0 }.method();
        classes.push(Class { base, initial, methods: numbers.into_iter().map(method).collect() });
    }
    Program { classes, arities }
}

struct Writer<'a> {
    random: &'a mut Rng,
    arities: &'a [usize],
    number: usize,
    is_override: bool,
}

impl Writer<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn method(&mut self) -> Method {
        let start = if self.random.bool() { self.input() } else { Expression::Literal(self.random.i32(0..3)) };
        let (body, result) = (self.block(3, 2), self.expression(1));
        Method { number: self.number, is_copy: false, start, body, result }
    }

    fn block(&mut self, longest: usize, depth: u32) -> Vec<Statement> {
        (0..self.random.usize(1..=longest)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u32) -> Statement {
        match self.random.u8(..if depth == 0 { 16 } else { 21 }) {
            0..=4 => self.call(),
            5..=7 => {
                let divisor = if self.random.bool() { self.variable() } else { self.expression(1) };
                Statement::Divide { is_remainder: self.random.bool(), dividend: self.expression(0), divisor }
            }
            8 | 9 => Statement::ThrowIf(self.condition(1)),
            10 => Statement::Assert(Condition::Compare(self.input(), self.pick(&["!=", ">", "<"]), self.literal())),
            11 | 12 => Statement::ReturnIf(self.condition(1), self.expression(1)),
            13 => Statement::SetField(self.random.usize(..FIELDS), self.expression(1)),
            14 | 15 => Statement::SetLocal(self.expression(2)),
            16 | 17 => {
                let otherwise = if self.random.bool() { self.block(1, depth - 1) } else { Vec::new() };
                Statement::If(self.condition(1), self.block(2, depth - 1), otherwise)
            }
            18 | 19 => Statement::Repeat(self.variable(), self.block(2, depth - 1)),
            _ => Statement::Try(self.block(2, depth - 1)),
        }
    }

    /// The root calls only later methods, so every cycle is one that an override closes.
    fn call(&mut self) -> Statement {
        let (binding, method) = match self.is_override {
            true if self.random.u8(..3) == 0 => (Binding::Super, self.number),
            true => (Binding::Virtual, (self.number + self.random.usize(1..METHODS)) % METHODS),
            false if self.number + 1 < METHODS => (Binding::Virtual, self.random.usize(self.number + 1..METHODS)),
            false => return Statement::SetLocal(self.expression(1)),
        };
        let arity = self.arities[method];
        let argument = |_| if self.random.bool() { self.input() } else { self.expression(1) };
        Statement::Call { binding, method, arguments: (0..arity).map(argument).collect() }
    }

    fn literal(&mut self) -> Expression {
        Expression::Literal(self.random.i32(-2..=4))
    }

    /// A parameter, or a field if there is none.
    fn input(&mut self) -> Expression {
        match self.arities[self.number] {
            0 => Expression::Field(self.random.usize(..FIELDS)),
            arity => Expression::Parameter(self.random.usize(..arity)),
        }
    }

    fn variable(&mut self) -> Expression {
        match self.random.u8(..6) {
            0..=2 => self.input(),
            3 | 4 => Expression::Local,
            _ => Expression::Field(self.random.usize(..FIELDS)),
        }
    }

    fn expression(&mut self, depth: u32) -> Expression {
        let choice = self.random.u8(..if depth == 0 { 4 } else { 14 });
        let mut operand = || Box::new(self.expression(depth.saturating_sub(1)));
        match choice {
            0 => self.literal(),
            1..=3 => self.variable(),
            4..=8 => Expression::Binary(operand(), ["+", "+", "-", "-", "*"][usize::from(choice - 4)], operand()),
            9 => Expression::Binary(
                operand(),
                self.pick(&["*", "+", "&"]),
                Box::new(Expression::Literal(self.pick(&WILD))),
            ),
            10 => Expression::Byte(Box::new(Expression::Binary(
                operand(),
                "*",
                Box::new(Expression::Literal(self.pick(&[64, 100, 128]))),
            ))),
            11 => Expression::HighProduct(operand(), Box::new(Expression::Literal(self.pick(&WILD)))),
            12 => Expression::Absolute(operand()),
            _ => {
                let (then, otherwise) = (operand(), operand());
                Expression::Choice(Box::new(self.condition(0)), then, otherwise)
            }
        }
    }

    fn condition(&mut self, depth: u32) -> Condition {
        match self.random.u8(..if depth == 0 { 6 } else { 8 }) {
            0..=4 => {
                Condition::Compare(self.variable(), self.pick(&["==", "==", "<", ">", "<=", "!="]), self.literal())
            }
            5 => Condition::Compare(self.expression(depth), self.pick(&["==", "<", ">="]), self.variable()),
            6 => Condition::Both(Box::new(self.condition(0)), Box::new(self.condition(0))),
            _ => Condition::Either(Box::new(self.condition(0)), Box::new(self.condition(0))),
        }
    }
}
