//! The file around a test's calls.

use heck::ToSnakeCase;
use polystat_finding::{Symptom, Test};
use polystat_model::Failure;

use super::Python;
use super::expressions::Writer;
use crate::platform::Plan;
use crate::text::{self, Draft, indented};

/// To catch one of these would hide the failures that tests are for.
const TOO_WIDE: [&str; 4] = ["BaseException", "Exception", "ArithmeticError", "RuntimeError"];

pub fn write(python: &Python<'_>, plan: &Plan) -> Result<Test, String> {
    let (claim, mut writer) = (python.claim, Writer::new(python));
    let exceptions = exceptions(python, plan);
    let (mut body, mut statements) = (Vec::new(), Vec::new());
    let guarded = |writer: &mut Writer<'_>, inside: &[String], handler: &[&str]| {
        let mut handler = Vec::from_iter(handler.iter().map(|&line| line.to_owned()));
        handler.insert(1, format!("print(\"{}\", repr(refused))", Test::REFUSAL));
        let except = format!("except {} as refused:", refusals(writer, plan, &exceptions));
        [vec!["try:".to_owned()], indented(inside), vec![except], indented(&handler)].concat()
    };
    if let Some(control) = &plan.control {
        let call = writer.statement(control, Some("base"))?;
        body.append(&mut writer.statements);
        statements = [&body[..], &[format!("{call}  # returns")]].concat();
        body.extend(guarded(
            &mut writer,
            &[call],
            &["# If the base refuses too, the override is no stricter.", "return"],
        ));
    }
    let call = match plan.target.receiver().filter(|_| claim.symptom == Symptom::BlankRecursion) {
        Some(receiver) => format!("{1}({0})", writer.variable(receiver, None)?, writer.import("copy", "copy")),
        None => writer.statement(&plan.target, None)?,
    };
    let mut own = [std::mem::take(&mut writer.statements), vec![call]].concat();
    statements.extend(own.iter().cloned());
    if claim.contrast.is_none() {
        let inside = own.split_off(if plan.is_set_up_with_witness(claim) { 0 } else { own.len() - 1 });
        own.extend(guarded(&mut writer, &inside, &["# To refuse the values is a fix too."]));
    }
    body.extend(own);

    let called = plan.target.call().map(|call| claim.model.short_name(call.method)).unwrap_or_default();
    let name = format!("test {} {}", text::ascii(&called), plan.promise(claim)).to_snake_case();
    // The comment is not at the top, where Python would look in it for the name of an encoding.
    let comment = Vec::from_iter(text::preamble(claim, plan).into_iter().map(|line| format!("# {line}")));
    let test = [vec![format!("def {name}():")], indented(&comment), indented(&body)].concat().join("\n");
    let imports = Vec::from_iter(writer.import_lines().into_iter().filter(|it| !it.is_empty()).map(|it| it.join("\n")));
    let parts = [imports.join("\n\n")].into_iter().chain(writer.definitions).chain([test]);
    let text = Vec::from_iter(parts).join("\n\n\n") + "\n";
    let draft = Draft { path: format!("test_{}.py", claim.stem), text, statements, exceptions, named: writer.named };
    draft.finish(claim, plan, |_, lines| lines)
}

fn exceptions(python: &Python<'_>, plan: &Plan) -> Vec<String> {
    let names: &[&str] = match (python.claim.symptom, plan.failure) {
        (Symptom::Recursion | Symptom::BlankRecursion, _) => &["RecursionError"],
        (Symptom::Fault, Some(Failure::Division)) => &["ZeroDivisionError"],
        (Symptom::Fault, Some(Failure::Assertion)) => &["AssertionError"],
        (Symptom::Fault, Some(Failure::Class(class))) => {
            return Vec::from_iter(python.claim.model.reference_name(class));
        }
        (Symptom::Fault, _) => &[],
        (Symptom::NullUse | Symptom::EarlyRead, _) => &["AttributeError", "TypeError"],
        (Symptom::MissingAttribute, _) => &["AttributeError"],
        (Symptom::BadCall, _) => &["TypeError"],
    };
    names.iter().map(|&name| name.to_owned()).collect()
}

/// The exceptions with which mended code, or for Liskov the base, may turn the values down.
fn refusals(writer: &mut Writer<'_>, plan: &Plan, exceptions: &[String]) -> String {
    let claim = writer.python.claim;
    let mut thrown = claim.thrown();
    let mut names = vec!["ValueError".to_owned()];
    match (claim.contrast, plan.failure) {
        (Some(_), Some(Failure::Class(class))) => thrown.extend(class.known()),
        (Some(_), _) => names.extend_from_slice(exceptions),
        (None, _) => thrown.retain(|&class| {
            let name = claim.model.class_name(class);
            !exceptions.contains(&name) && !TOO_WIDE.contains(&&*name)
        }),
    }
    names.extend(thrown.into_iter().filter_map(|class| writer.class_name(class).ok()));
    names.sort();
    names.dedup();
    if let [name] = &names[..] { name.clone() } else { format!("({})", names.join(", ")) }
}
