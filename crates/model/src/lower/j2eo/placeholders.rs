//! The names that j2eo writes in place of code that it cannot translate. Such code may do whatever Java allows there.

use polystat_eo::{NodeId, Problem, Program, Symbol};
use rustc_hash::FxHashSet;

use super::{Lowering, Sort, Value};
use crate::lower::tree;
use crate::{Action, ExprId, FieldId, Literal, LocalId, Member, Traits};

pub(super) fn is_one(name: &str) -> bool {
    name.ends_with("_placeholder") || name.contains("_placeholder_") || name == "unsupported_qualifier"
}

/// What a placeholder stands for in the source.
fn meaning(name: &str) -> &'static str {
    match name {
        "for_loop_placeholder" => "`for`",
        "switch_statement_placeholder" | "switch_expression_placeholder" => "`switch`",
        "try_block_placeholder" | "try_resource_placeholder" => "`try`",
        "statement_placeholder" => "`throw` or `synchronized`",
        "identifier_label_placeholder" => "a labelled statement",
        "expression_placeholder" => "`?:` or a lambda",
        "instance_of_placeholder" => "`instanceof`",
        "binary_op_placeholder" | "unary_placeholder" => "an operator",
        "unsupported_qualifier" => "the object of a call",
        _ => "an expression",
    }
}

/// Says that a file has placeholders, at the first of them.
pub(crate) fn notice(program: &Program) -> Option<Problem> {
    let all = || tree::walk(program, program.roots());
    let declared: FxHashSet<&str> = all().filter_map(|node| program[node].binding).map(Symbol::as_str).collect();
    let names = all().filter_map(|node| Some((node, tree::head(program, node)?)));
    let (mut first, mut meanings) = (None, Vec::new());
    for (node, name) in names.filter(|(_, name)| is_one(name) && !declared.contains(name)) {
        first.get_or_insert(node);
        meanings.extend(Some(meaning(name)).filter(|meaning| !meanings.contains(meaning)));
    }
    let message = format!("not analyzed in full: j2eo wrote a placeholder for {}", meanings.join(", and for "));
    Some(Problem::warning(program.span(first?), message))
}

impl Lowering<'_> {
    fn locals_in_scope(&self) -> Vec<LocalId> {
        self.blocks.iter().flat_map(|block| &block.locals).map(|&(_, local)| local).collect()
    }

    /// An unknown that may have been worked out from anything in scope, and so may be a test of any of it.
    fn unknown_of_scope(&mut self, at: NodeId) -> ExprId {
        let mut seen = Vec::from_iter(self.has_receiver.then(|| self.receiver(at)));
        seen.extend(self.locals_in_scope().into_iter().map(|local| self.push(Action::Local(local), &[], at)));
        self.push(Action::Unknown, &seen, at)
    }

    /// Makes the method a writer of every field that it can name. The writes are on an unknown object, so that
    /// they are no evidence of a use of a base's state.
    fn write_all_fields(&mut self, at: NodeId) -> Vec<ExprId> {
        let model = self.model;
        let around = std::iter::successors(Some(self.class), |&class| model[class].outer);
        let members = around.flat_map(|class| &model[class].order).flat_map(|&owner| model[owner].members.values());
        let mut fields: Vec<FieldId> =
            members.filter_map(|&member| if let Member::Field(field) = member { Some(field) } else { None }).collect();
        fields.sort_unstable();
        // Once in a method is enough for those of an object, which any later call then forgets.
        let is_marked = std::mem::replace(&mut self.has_placeholder, true);
        let write = |field: FieldId| {
            let is_static = model[field].traits.contains(Traits::STATIC);
            let value = (is_static || !is_marked).then(|| self.unknown(at))?;
            Some(if is_static {
                self.push(Action::SetStatic(field), &[value], at)
            } else {
                let operands = [value, self.unknown(at)];
                self.push(Action::Set(model[field].name, Some(field)), &operands, at)
            })
        };
        fields.into_iter().filter_map(write).collect()
    }

    /// Code that may check any variable in scope, and change any object.
    fn unknown_effects(&mut self, at: NodeId) -> Vec<ExprId> {
        let mut steps = self.write_all_fields(at);
        let receiver = self.has_receiver.then_some(Action::Receiver);
        for action in receiver.into_iter().chain(self.locals_in_scope().into_iter().map(Action::Local)) {
            // A call that is not followed is taken to check its first argument only.
            let value = self.push(action, &[], at);
            steps.push(self.push(Action::Foreign, &[value], at));
        }
        steps
    }

    pub(super) fn missing_expression(&mut self, name: Symbol, at: NodeId) -> Value {
        let mut steps = if name == "instance_of_placeholder" { Vec::new() } else { self.unknown_effects(at) };
        steps.push(self.unknown_of_scope(at));
        Value::of(self.push(Action::Seq, &steps, at), Sort::Unsure)
    }

    /// It may also return, and assign any variable.
    pub(super) fn missing_statement(&mut self, at: NodeId) -> ExprId {
        let mut steps = self.unknown_effects(at);
        let (returns, result) = (self.unknown_of_scope(at), self.unknown(at));
        let exit = self.push(Action::Return, &[result], at);
        steps.push(self.push(Action::If, &[returns, exit], at));
        for local in self.locals_in_scope() {
            let old = self.push(Action::Local(local), &[], at);
            let new = self.push(Action::Unknown, &[old], at);
            steps.push(self.push(Action::SetLocal(local), &[new], at));
        }
        steps.push(self.unknown(at));
        self.push(Action::Seq, &steps, at)
    }

    /// At the end of a branch, j2eo's placeholder for `throw` and `synchronized` is nearly always a guard. Either way
    /// no finding may rest on that path, so it is not followed.
    pub(super) fn missing_throw(&mut self, at: NodeId) -> ExprId {
        let never = self.literal(Literal::Bool(false), at);
        self.push(Action::Assume, &[never], at)
    }
}
