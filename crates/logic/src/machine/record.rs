//! Keeps the [`Record`] of a run.

use polystat_model::{ExprId, MethodId, Type};

use super::summary::{Derivation, Nesting, Record};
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
    pub fn parents_of(&self, variable: Term, record: &Record) -> Vec<Term> {
        let Node::Variable(number) = self.terms.node(variable) else { return Vec::new() };
        if let super::Path::Facet(owner, _) = self.variables[number as usize].path {
            return vec![owner];
        }
        let nesting = record.nesting.get_or_init(|| nest(&record.derivations));
        let innermost = nesting.innermost.get(number as usize).copied().flatten();
        let around = std::iter::successors(innermost, |&inner| nesting.outer[inner as usize]);
        let mut parents = Vec::new();
        around.for_each(|place| parents.extend_from_slice(&record.derivations[place as usize].operands));
        parents
    }
}

/// An operation ends after those inside it, so each derivation comes after those that it holds.
fn nest(derivations: &[Derivation]) -> Nesting {
    let count = derivations.last().map_or(0, |last| last.made.end as usize);
    let mut nesting = Nesting { innermost: vec![None; count], outer: vec![None; derivations.len()] };
    let mut outermost: Vec<usize> = Vec::new();
    for (derivation, place) in derivations.iter().zip(0..) {
        let mut end = derivation.made.end as usize;
        while let Some(inner) = outermost.pop_if(|inner| derivations[*inner].made.start >= derivation.made.start) {
            nesting.outer[inner] = Some(place);
            nesting.innermost[derivations[inner].made.end as usize..end].fill(Some(place));
            end = derivations[inner].made.start as usize;
        }
        nesting.innermost[derivation.made.start as usize..end].fill(Some(place));
        outermost.push(place as usize);
    }
    nesting
}
