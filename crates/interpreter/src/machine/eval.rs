//! From an expression to the object that it stands for. Nothing is dataized here but a constant.

use super::Machine;
use crate::code::{Argument, ExprId, FormId, GlobalId, Op, shown};
use crate::failure::{Outcome, fail, missing};
use crate::heap::{EXTRA, FIRST, FOREVER, HOME, Kind, Ref};

/// The object that an expression stands in. A top-level one has none.
pub(super) type Scope<'s> = Option<&'s Ref>;

fn outward(scope: Scope, steps: u32) -> Ref {
    let found = (0..steps).fold(scope.cloned(), |object, _| object?.get(HOME));
    found.expect("a name is resolved only to a formation around it")
}

impl Machine<'_> {
    /// The result is never postponed.
    pub fn eval(&mut self, expr: ExprId, scope: Scope) -> Outcome<Ref> {
        self.frame(expr, |machine| machine.operation(expr, scope))
    }

    fn operation(&mut self, expr: ExprId, scope: Scope) -> Outcome<Ref> {
        let (code, classic) = (self.code, self.code[expr].classic);
        match &code[expr].op {
            &Op::This(steps) => Ok(outward(scope, steps)),
            &Op::Local(steps, slot) => self.attribute(&outward(scope, steps), slot),
            &Op::Global(global) => self.global(global),
            &Op::Formation(form) => Ok(self.instantiate(form, scope.cloned())),
            &Op::Dot(receiver, name) if classic => self.classic_dot(receiver, name, scope),
            &Op::Dot(receiver, name) => {
                let receiver = self.eval(receiver, scope)?;
                self.take(&receiver, name)
            }
            Op::Apply(head, arguments) => {
                let head = self.eval(*head, scope)?;
                self.call(&head, arguments, scope)
            }
            _ => self.leaf(expr, scope),
        }
    }

    /// Apart from the operations that recursion goes through, to keep their frames small.
    #[inline(never)]
    fn leaf(&mut self, expr: ExprId, scope: Scope) -> Outcome<Ref> {
        let (code, classic) = (self.code, self.code[expr].classic);
        match &code[expr].op {
            Op::Literal(data) => self.once(expr, |machine| machine.literal(data.clone(), classic)),
            Op::Tuple(elements) => {
                let elements = self.operands(elements, scope)?.into_iter().map(|(_, element)| element);
                if classic { self.array(elements.collect()) } else { self.tuple(elements.collect()) }
            }
            &Op::Constant(value) => {
                let value = self.eval(value, scope)?;
                if classic {
                    return Ok(self.constant(value));
                }
                let bytes = self.bytes_of(&value)?;
                self.bytes(bytes)
            }
            Op::Package(path) if path.is_empty() => missing("the root of all packages is not an object"),
            Op::Package(path) => missing(format!("`{path}` is a package, not an object")),
            Op::Missing(message) => missing(message),
            _ => Ok(self.bottom("the program ended in `T`".to_owned(), true)),
        }
    }

    fn once(&mut self, expr: ExprId, work: impl FnOnce(&mut Self) -> Outcome<Ref>) -> Outcome<Ref> {
        if let Some(known) = self.shared.get(&expr) {
            return Ok(known.clone());
        }
        let value = work(self)?;
        self.shared.insert(expr, value.clone());
        Ok(value)
    }

    /// Each mention of a top-level formation is a copy of its own.
    pub fn global(&mut self, global: GlobalId) -> Outcome<Ref> {
        let body = self.code[global].body;
        match self.code.form_of(global) {
            Some(form) => Ok(self.instantiate(form, None)),
            None => self.once(body, |machine| machine.eval(body, None)),
        }
    }

    pub fn instantiate(&mut self, form: FormId, home: Option<Ref>) -> Ref {
        let object = self.heap.add(Kind::Object(form), self.site, None, self.code[form].slots);
        object.set(HOME, home);
        object
    }

    pub(super) fn constant(&mut self, value: Ref) -> Ref {
        if value.data.is_some() || value.kind == Kind::Constant {
            return value;
        }
        let constant = self.heap.add(Kind::Constant, value.site, None, FIRST);
        constant.set(HOME, Some(value));
        constant
    }

    pub(super) fn postpone(&mut self, expr: ExprId, scope: Scope) -> Ref {
        if let Op::Local(steps, slot) = self.code[expr].op {
            // Handing a value on as it is keeps a recursion from building a chain of names.
            let slot = outward(scope, steps).slot(slot);
            if let Some(value) = slot.value.filter(|_| slot.epoch == FOREVER)
                && !(value.kind == Kind::Postponed && self.is_copied_at_each_use(value.site))
            {
                return value;
            }
        }
        let postponed = self.heap.add(Kind::Postponed, expr, None, FIRST);
        postponed.set(HOME, scope.cloned());
        postponed
    }

    pub fn force(&mut self, node: Ref) -> Outcome<Ref> {
        if node.kind != Kind::Postponed {
            return Ok(node);
        }
        if self.is_copied_at_each_use(node.site) {
            return self.eval(node.site, node.get(HOME).as_ref());
        }
        let once = self.is_evaluated_once(node.site);
        self.remembered((&node, EXTRA), once, |machine| {
            let value = machine.eval(node.site, node.get(HOME).as_ref())?;
            if once {
                node.set(HOME, None);
            }
            Ok(value)
        })
    }

    /// Each mention of a modern formation starts afresh, so `next-line` twice reads two lines.
    fn is_copied_at_each_use(&self, expr: ExprId) -> bool {
        !self.code[expr].classic && matches!(self.code[expr].op, Op::Formation(_))
    }

    /// Modern EO finds the object behind an expression once. In classic EO it changes with the memory it reads.
    fn is_evaluated_once(&self, expr: ExprId) -> bool {
        !self.code[expr].classic || matches!(self.code[expr].op, Op::Constant(_))
    }

    /// The value of a void or a bound attribute.
    pub fn attribute(&mut self, object: &Ref, slot: usize) -> Outcome<Ref> {
        let form = self.form(object).expect("only an object has attributes");
        match (slot - FIRST).checked_sub(form.voids.len()) {
            Some(index) => {
                let body = form.bodies[index];
                if self.is_copied_at_each_use(body) {
                    return self.eval(body, Some(object));
                }
                self.remembered((object, slot), self.is_evaluated_once(body), |machine| {
                    machine.eval(body, Some(object))
                })
            }
            None => match object.get(slot) {
                Some(argument) => self.force(argument),
                None => self.unset(object, slot - FIRST),
            },
        }
    }

    #[inline(never)]
    fn unset(&mut self, object: &Ref, void: usize) -> Outcome<Ref> {
        let form = self.form(object).expect("only an object has voids");
        if form.vararg && void + 1 == form.voids.len() {
            return self.rest(Vec::new(), form.classic);
        }
        let message = format!("the void `{}` of {} is not set", shown(form.voids[void].as_str()), self.mention(object));
        if form.classic { fail(message) } else { Ok(self.bottom(message, true)) }
    }

    /// The arguments with their labels, and with each `...array` spread out.
    pub(super) fn operands(&mut self, arguments: &[Argument], scope: Scope) -> Outcome<super::apply::Operands> {
        let mut operands = super::apply::Operands::new();
        for argument in arguments {
            let value = self.postpone(argument.value, scope);
            if !argument.spread {
                operands.push((argument.label, value));
                continue;
            }
            let value = self.force(value)?;
            let elements = if self.code[argument.value].classic { self.elements(&value)? } else { self.items(&value)? };
            operands.extend(elements.into_iter().map(|element| (None, element)));
        }
        Ok(operands)
    }
}
