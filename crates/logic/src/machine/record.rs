//! Keeps the [`Record`](super::summary::Record) of a run.

use polystat_model::{ExprId, MethodId, Type};

use super::summary::Derivation;
use super::{Event, Machine, SiteId, State, Test};
use crate::term::{Node, Term};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn record_event(&mut self, id: ExprId, value: Term, state: &State) {
        if self.run.plan.records {
            self.add_event(id, value, state);
        }
    }

    fn add_event(&mut self, id: ExprId, value: Term, state: &State) {
        if state.path != Term::FALSE {
            let event = Event { site: self.at(id), when: state.path, value };
            self.run.summary.record.events.push(event);
        }
    }

    /// `before` has the numbers of variables and of focused calls from before the operation. What a method of the
    /// focus makes has its own derivations, and no more.
    #[inline]
    pub(super) fn record_derivation(&mut self, (variables, focused_calls): (usize, u32), operands: &[Term]) {
        let made = variables as u32..self.variables.len() as u32;
        if self.run.plan.records && !made.is_empty() && !operands.is_empty() && focused_calls == self.run.focused_calls
        {
            self.run.summary.record.derivations.push(Derivation { made, operands: operands.into() });
        }
    }

    /// Notes a value that the code tells from zero. A model that only asks a question, such as whether a list is
    /// empty, asks it for its caller; other tests in a model are nobody's.
    pub(super) fn record_test(&mut self, id: ExprId, values: &[Term]) {
        let body = self.frame().body;
        let Some(operand) = self.run.plan.records.then(|| body.compared_with_zero(id)).flatten() else { return };
        let Some(position) = body.arguments(id).iter().position(|&argument| argument == operand) else { return };
        let model = self.model;
        let is_input = |method: MethodId| model.is_input(&model[method].origin) && model.stand_in(method).is_none();
        let mut sites = std::iter::successors(Some(self.at(id)), |site| site.caller.map(|caller| self.site(caller)));
        let asker = sites.find(|site| is_input(site.method) || model.signature(site.method).gives != Type::Bool);
        if let Some(site) = asker.filter(|site| is_input(site.method)) {
            self.run.summary.record.tests.push(Test { value: values[position], method: site.method, expr: site.expr });
        }
    }

    /// Notes that the run goes on as if `condition` held wherever `path` is reached.
    pub(super) fn record_taken(&mut self, path: Term, condition: Term) {
        if self.run.plan.records {
            let taken = self.terms.implies(path, condition);
            self.run.summary.record.taken.push((SiteId(self.sites.len() as u32), taken));
        }
    }

    /// The values that a variable was made from, or is a part of.
    pub fn parents_of(&self, variable: Term, record: &super::summary::Record) -> Vec<Term> {
        let Node::Variable(number) = self.terms.node(variable) else { return Vec::new() };
        if let super::Path::Facet(owner, _) = self.variables[number as usize].path {
            return vec![owner];
        }
        let index = record.parents.get_or_init(|| {
            let mut index = rustc_hash::FxHashMap::<u32, Vec<Term>>::default();
            for derivation in &record.derivations {
                derivation.made.clone().for_each(|made| index.entry(made).or_default().extend(&derivation.operands));
            }
            index
        });
        index.get(&number).cloned().unwrap_or_default()
    }
}
