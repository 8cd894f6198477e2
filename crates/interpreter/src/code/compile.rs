//! Turns one file's tree into expressions and forms.

use polystat_eo::{DataKind, Flags, Kind, NodeId, Program, Symbol, bytes_value};

use super::link::Roots;
use super::names::{STANDARD, View, qualified};
use super::{Argument, Code, Decoratee, Expr, ExprId, Form, FormId, Member, Op, Role, Test, Unit, shown};
use crate::atoms;
use crate::data::Data;
use crate::heap::FIRST;

/// What a formation with these children binds. In classic EO a named argument is an attribute too.
pub(super) fn attributes(program: &Program, children: &[NodeId]) -> Vec<(Symbol, NodeId)> {
    let mut found = Vec::new();
    let mut pending: Vec<NodeId> = children.iter().rev().copied().collect();
    while let Some(id) = pending.pop() {
        found.extend(program[id].binding.map(|name| (name, id)));
        if program[id].kind != Kind::Formation {
            pending.extend(program.children(id).iter().rev());
        }
    }
    found
}

fn is_test(name: Symbol) -> bool {
    name.as_str().starts_with(['+', '-'])
}

pub(super) struct Compiler<'a> {
    code: &'a mut Code,
    program: &'a Program,
    role: Role,
    file: u32,
    roots: &'a Roots,
    view: &'a View<'a>,
    package: &'a str,
    /// The formations around the node at hand, outermost first.
    scopes: Vec<FormId>,
}

impl<'a> Compiler<'a> {
    pub fn new(code: &'a mut Code, unit: &'a Unit, file: u32, roots: &'a Roots, view: &'a View<'a>) -> Self {
        let (program, package) = (&unit.program, unit.program.package().unwrap_or_default());
        Self { code, program, role: unit.role, file, roots, view, package, scopes: Vec::new() }
    }

    /// The bodies of the file's top-level [`attributes`].
    pub fn roots(&mut self) -> Vec<ExprId> {
        let named = attributes(self.program, self.program.roots());
        named.into_iter().map(|(name, id)| if is_test(name) { self.test(name, id) } else { self.object(id) }).collect()
    }

    fn test(&mut self, name: Symbol, id: NodeId) -> ExprId {
        if self.role != Role::Input {
            return self.add(Op::Bottom, id);
        }
        let owner =
            match (self.scopes.last(), self.program.roots().first().and_then(|&root| self.program[root].binding)) {
                (Some(&form), _) => self.code.path(form),
                (None, Some(first)) if !is_test(first) => qualified(self.package, first.as_str()),
                (None, _) => self.package.to_owned(),
            };
        let body = self.object(id);
        let must_fail = name.as_str().starts_with('-');
        self.code.tests.push(Test { name: qualified(&owner, shown(name.as_str())), must_fail, body });
        body
    }

    fn add(&mut self, op: Op, id: NodeId) -> ExprId {
        let (line, owner) = (self.program.origin(id).line, self.scopes.last().copied());
        self.code.exprs.push(Expr { op, file: self.file, line, owner, classic: self.view.classic });
        ExprId(self.code.exprs.len() as u32 - 1)
    }

    /// A receiver or an argument. One with a name stands for the attribute of that name.
    fn operand(&mut self, id: NodeId) -> ExprId {
        let Some(name) = self.program[id].binding else { return self.object(id) };
        let op = self.name(name, id);
        self.add(op, id)
    }

    fn object(&mut self, id: NodeId) -> ExprId {
        let value = polystat_eo::deeper(|| self.value(id));
        if self.program[id].flags.contains(Flags::CONST) { self.add(Op::Constant(value), id) } else { value }
    }

    fn value(&mut self, id: NodeId) -> ExprId {
        let (node, children) = (self.program[id], self.program.children(id));
        let (op, arguments) = match (node.kind, children) {
            (Kind::Formation, _) => (Op::Formation(self.formation(id)), &[][..]),
            (Kind::Name(name), _) if name == "*" => (Op::Tuple(self.arguments(children)), &[][..]),
            (Kind::Name(name), _) => (self.name(name, id), children),
            (Kind::Data(kind, text), _) => (literal(kind, text.as_str()), children),
            (Kind::Dot(name), [receiver, arguments @ ..]) => {
                let receiver = self.operand(*receiver);
                (self.dot(receiver, name), arguments)
            }
            (Kind::Apply, [head, arguments @ ..]) => {
                (Op::Apply(self.operand(*head), self.arguments(arguments)), &[][..])
            }
            _ => (Op::Missing("this object has no receiver".to_owned()), &[][..]),
        };
        let head = self.add(op, id);
        if arguments.is_empty() && !node.flags.contains(Flags::COPY) {
            return head;
        }
        let arguments = self.arguments(arguments);
        self.add(Op::Apply(head, arguments), id)
    }

    fn arguments(&mut self, ids: &[NodeId]) -> Box<[Argument]> {
        let program = self.program;
        let argument = |&id: &NodeId| Argument {
            value: self.operand(id),
            label: program.details(id).label,
            spread: program[id].flags.contains(Flags::VARARG),
        };
        ids.iter().map(argument).collect()
    }

    fn formation(&mut self, id: NodeId) -> FormId {
        let program = self.program;
        let named = attributes(program, program.children(id));
        let (voids, others): (Vec<_>, Vec<_>) = named.into_iter().partition(|&(_, id)| program[id].kind == Kind::Void);
        let (tests, bound): (Vec<_>, Vec<_>) = others.into_iter().partition(|&(name, _)| is_test(name));
        let own = program[id].binding.map_or("", Symbol::as_str);
        let mut form = Form {
            name: if self.scopes.is_empty() { qualified(self.package, shown(own)) } else { own.to_owned() },
            owner: self.scopes.last().copied(),
            voids: voids.iter().map(|&(name, _)| name).collect(),
            vararg: voids.last().is_some_and(|&(_, id)| program[id].flags.contains(Flags::VARARG)),
            slots: FIRST + voids.len() + bound.len(),
            classic: self.view.classic,
            built_in: self.role == Role::BuiltIn,
            ..Form::default()
        };
        for (slot, &(name, _)) in (FIRST..).zip(voids.iter().chain(&bound)) {
            form.members.entry(name).or_insert(Member::Slot(slot));
        }
        if let Some(&Member::Slot(slot)) = form.members.get(&Symbol::new("@")) {
            form.decoratee = Decoratee::Slot(slot);
        }
        let (index, made) = (self.code.forms.len(), FormId(self.code.forms.len() as u32));
        self.code.forms.push(form);
        if program[id].flags.contains(Flags::ATOM) {
            let path = self.code.path(made);
            let atom = atoms::find(&path, self.view.classic, self.role == Role::BuiltIn);
            self.code.forms[index].decoratee = Decoratee::Atom(atom);
            self.code.forms[index].runs_once = self.role == Role::BuiltIn && atoms::runs_once(&path, self.view.classic);
            self.code.forms[index].slots += 1;
        }
        self.scopes.push(made);
        self.code.forms[index].bodies = bound.into_iter().map(|(_, id)| self.object(id)).collect();
        for (name, id) in tests {
            self.test(name, id);
        }
        self.scopes.pop();
        made
    }

    fn outward(&self, steps: u32) -> Op {
        if (steps as usize) < self.scopes.len() { Op::This(steps) } else { Op::Package(self.package.to_owned()) }
    }

    fn name(&mut self, name: Symbol, id: NodeId) -> Op {
        match name.as_str() {
            "$" => return self.outward(0),
            // In the classic library, `^` may be the memory that a number was read from.
            "^" if self.view.classic && self.role != Role::Input && self.scopes.len() > 1 => {
                return Op::Dot(self.add(Op::This(0), id), name);
            }
            "^" | "&" => return self.outward(1),
            "Q" => return Op::Package(String::new()),
            "QQ" => return Op::Package(STANDARD.to_owned()),
            "T" if !self.view.classic => return Op::Bottom,
            _ => {}
        }
        for (steps, &form) in (0..).zip(self.scopes.iter().rev()) {
            if let Some(&Member::Slot(slot)) = self.code[form].members.get(&name) {
                return Op::Local(steps, slot);
            }
        }
        if let Some(&global) = self.roots.get(&name) {
            return Op::Global(global);
        }
        if let Some((_, path)) = self.program.aliases().find(|&(local, _)| name == local) {
            let root = self.add(Op::Package(String::new()), id);
            let (outer, last) = path.rsplit_once('.').unwrap_or(("", path));
            let receiver = outer.split('.').filter(|step| !step.is_empty()).fold(root, |receiver, step| {
                let op = self.dot(receiver, step.into());
                self.add(op, id)
            });
            return match self.dot(receiver, last.into()) {
                Op::Missing(_) => self.not_found(path),
                found => found,
            };
        }
        let name = name.as_str();
        // XMIR has already named the package of a sibling, unless its file was converted alone.
        let homes =
            if self.program.listing().is_some() { ["", self.package, STANDARD] } else { [self.package, "", STANDARD] };
        let object = homes.iter().find_map(|home| self.view.object(&qualified(home, name)));
        object.map(Op::Global).or_else(|| self.view.resolve(name)).unwrap_or_else(|| self.not_found(name))
    }

    fn dot(&self, receiver: ExprId, name: Symbol) -> Op {
        match &self.code[receiver].op {
            &Op::This(steps) if name == "^" || name == "&" => self.outward(steps + 1),
            Op::Package(package) => {
                let path = qualified(package, name.as_str());
                self.view.resolve(&path).unwrap_or_else(|| self.not_found(&path))
            }
            &Op::Global(global) if !self.code[global].path.is_empty() => {
                let path = qualified(&self.code[global].path, name.as_str());
                self.view.resolve(&path).unwrap_or(Op::Dot(receiver, name))
            }
            Op::Missing(message) => Op::Missing(message.clone()),
            _ => Op::Dot(receiver, name),
        }
    }

    fn not_found(&self, path: &str) -> Op {
        Op::Missing(format!("there is no object `{path}` in the input or the library"))
    }
}

fn literal(kind: DataKind, text: &str) -> Op {
    let data = match kind {
        DataKind::Bool => Some(Data::Bool(text == "TRUE")),
        DataKind::Int => text.parse().ok().map(Data::Int),
        DataKind::Float => text.parse().ok().map(Data::Float),
        DataKind::String => Some(Data::Text(text.into())),
        DataKind::Bytes => bytes_value(text).map(|bytes| Data::Bytes(bytes.into())),
    };
    data.map_or_else(|| Op::Missing(format!("the literal {text} is out of range")), Op::Literal)
}
