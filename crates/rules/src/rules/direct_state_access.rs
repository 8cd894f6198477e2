use polystat_finding::{Finding, Level, Location, RuleText, Step};
use polystat_logic::Place;
use polystat_model::{MethodId, Model, StateAccess};

use crate::{Check, Rule, Survey, grounds, wording};

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "direct-state-access",
        alias: None,
        level: Level::Note,
        summary: "A subclass reads or writes a superclass's mutable state directly",
        description: "A method of a subclass reads or writes mutable state that a superclass declares, and does not \
            go through the superclass's methods. State is a non-final instance field in Java, an attribute whose name \
            starts with an underscore in Python, and `memory` or `cage` in EO. There is one finding for each method \
            and field.",
        advice: "The superclass can no longer rename, compute or validate that state without breaking the subclass, \
            and a write can break an invariant that its methods rely on. Give the superclass a method for what the \
            subclass needs, and make the state private.",
        limits: "Only the method's own receiver counts: another instance's fields, and an outer instance's, do not. \
            State of a superclass whose source is absent is not seen.",
        is_at_expression: false,
        cwes: &[],
        language: "java",
        faulty: "\
class Account {
    protected long balance;
}

class Savings extends Account {
    void addInterest() {
        balance += balance / 100;
    }
}
",
        fixed: "\
class Account {
    private long balance;

    long balance() {
        return balance;
    }

    void deposit(long amount) {
        balance += amount;
    }
}

class Savings extends Account {
    void addInterest() {
        deposit(balance() / 100);
    }
}
",
    },
    grounds: grounds::STATE_ACCESS,
    check: Check::Query(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    survey.each_method(&RULE.text, |context, method| {
        let mut accesses = context.model.inherited_state(method);
        accesses.sort_by_key(|access| (access.field, access.span.is_none(), access.span));
        accesses.chunk_by(|a, b| a.field == b.field).map(|accesses| report(context.model, method, accesses)).collect()
    })
}

fn report(model: &Model, method: MethodId, accesses: &[StateAccess]) -> Finding {
    let StateAccess { field, span, .. } = accesses[0];
    let verb = match (accesses.iter().any(|access| !access.is_write), accesses.iter().any(|access| access.is_write)) {
        (true, true) => "reads and writes",
        (true, false) => "reads",
        (false, _) => "writes",
    };
    let (name, owner, origin) = (model.field_name(field), model.class_name(model[field].class), model[field].origin);
    let message =
        format!("`{}` {verb} `{name}`, which is state of its base class `{owner}`", model.distinct_name(method));
    let mut finding = wording::finding(model, &RULE, Place { method, span }, None, message);
    finding.label = format!("`{owner}`'s state, used directly");
    finding.help = format!("reach `{name}` through a method of `{owner}`");
    finding.identity += &format!(" {}.{name}", model.qualified_class_name(model[field].class));
    if model.is_input(&origin) && !origin.span.is_none() {
        let declared = Step {
            location: Location { file: origin.file, span: origin.span },
            message: format!("`{owner}` declares `{name}`"),
        };
        let used = Step { location: finding.location, message: format!("`{}` {verb} it", model.method_name(method)) };
        finding.trace = vec![declared, used];
    }
    finding
}
