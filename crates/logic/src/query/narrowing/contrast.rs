//! Which arguments a failure is about, and a witness on which one version fails and the other does not.

use polystat_model::Failure;

use crate::machine::{Facet, Fault, Machine, Path, STRANGER, Summary};
use crate::term::{Certain, Memo, Node, Source, Term};
use crate::witness::{Inquiry, Past, Witness};
use crate::{Evidence, Strength};

/// The arguments' variables in the last test before a failure. With none, it is not about the arguments.
pub fn tested_inputs(machine: &Machine<'_>, fault: &Fault) -> Vec<Term> {
    // A division is no check, so what leads up to it is as much its cause as its divisor.
    let is_test = |link: &Term| match (fault.failure, machine.terms.sources(*link)) {
        (Failure::Division, sources) => sources.contains(Source::INPUT),
        (_, sources) => sources != Source::MISHAP,
    };
    let mut variables = machine.terms.variables_from(Source::INPUT, machine.terms.links(fault.when).find(is_test));
    variables.retain(|&variable| {
        machine.terms.sources(variable) == Source::INPUT
            && machine.info(machine.root_of(variable).0).is_some_and(|info| matches!(info.path, Path::Parameter(..)))
    });
    variables
}

/// The arguments that those variables belong to.
pub fn culprits(machine: &Machine<'_>, fault: &Fault) -> Vec<Term> {
    tested_inputs(machine, fault).into_iter().map(|variable| machine.root_of(variable).0).collect()
}

/// Whether a condition only asks if a variable is one of several codes, as a `switch` does.
pub fn is_enumerated(machine: &Machine<'_>, condition: Term, variable: Term) -> bool {
    let terms = &machine.terms;
    let uses: Vec<Node> = terms
        .closure([condition])
        .into_iter()
        .map(|term| terms.node(term))
        .filter(|node| node.parts().any(|part| part == variable))
        .collect();
    uses.len() > 1
        && machine.steps(variable).last() != Some(&Facet::Kind)
        && uses.iter().all(|node| matches!(node, Node::Equal(_, code) if terms.constant(*code).is_some()))
}

/// When a value is one of the culprits, or is computed from one. `known` is a memo for those culprits.
fn carries(machine: &mut Machine<'_>, value: Term, culprits: &[Term], known: &mut Memo, depth: u32) -> Term {
    let is_culprit = |variable: Term| culprits.contains(&machine.root_of(variable).0);
    match machine.terms.node(value) {
        _ if !machine.terms.sources(value).contains(Source::INPUT) => Term::FALSE,
        _ if !machine.terms.mentions(value, &is_culprit, known) => Term::FALSE,
        Node::Ite(condition, yes, no) if depth > 0 => {
            let [yes, no] = [yes, no].map(|arm| carries(machine, arm, culprits, known, depth - 1));
            machine.terms.ite(condition, yes, no)
        }
        _ => Term::TRUE,
    }
}

/// Evidence that `fault` happens where the lax version `handles` its arguments. It has not been
/// seen to handle an argument that it hands to code that was not followed, nor one outside `surely`.
pub fn fails_where(
    inquiry: &mut Inquiry<'_, '_>,
    fault: &Fault,
    runs @ [_, lax]: [&Summary; 2],
    handles: Term,
    surely: Term,
    may_be_weak: bool,
) -> Option<Evidence> {
    let is_public = inquiry.is_made_by_anyone();
    let distrusted = if is_public { Source::UNKNOWN } else { Source::UNKNOWN | Source::SETUP };
    let machine = &mut inquiry.machine;
    let culprits = culprits(machine, fault);
    // In whatever state the receiver is: a base that forwards only when it has a delegate still forwards.
    let mut certain = Certain::despite(Source::STATE);
    let both = machine.terms.and(fault.when, handles);
    let mut sure = machine.terms.and(fault.when, surely);
    // An override that wants an argument of a certain class only states its type. And a class that the program
    // keeps to itself gets only the classes that the program gives it.
    for variable in tested_inputs(machine, fault) {
        if machine.steps(variable).last() == Some(&Facet::Kind) {
            let excluded =
                if is_public { machine.terms.equal(variable, STRANGER) } else { machine.terms.is_nonzero(variable) };
            sure = machine.terms.and_not(sure, excluded);
        }
    }
    let mut known = Memo::default();
    let seen = lax.escapes.iter().fold(sure, |goal, escape| {
        let carried = carries(machine, escape.value, &culprits, &mut known, 4);
        let escapes = machine.terms.and(escape.when, carried);
        let stays = certain.is(&mut machine.terms, escapes, false);
        machine.terms.and(goal, stays)
    });
    let (both, seen) = (machine.without_mishaps(both), machine.without_mishaps(seen));
    // Fields often move on together, so one that has moved alone must not be what the failure is about.
    let past = if culprits.is_empty() { Past::New } else { Past::Used };
    let (strength, witness) = match inquiry.witness(&[seen], &|_, _| seen, distrusted, past) {
        Some(witness) => (inquiry.strength(&witness, &runs), witness),
        None if may_be_weak => (Strength::Weak, Witness::stateless(inquiry.weakly_possible(both, true)?)),
        None => return None,
    };
    let test = inquiry.machine.terms.links(fault.when).next().unwrap_or(Term::TRUE);
    let values = inquiry.describe(&witness, &[test, both]);
    let values = if values.is_empty() { inquiry.describe_by_exclusion(&witness, test) } else { values };
    let mut evidence = Evidence { failure: Some(fault.failure), ..inquiry.evidence(strength, values, fault.site) };
    evidence.facts.set(crate::Facts::OVERFLOW, witness.is_extreme());
    Some(evidence)
}
