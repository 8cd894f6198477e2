//! The file around a test's calls.

use std::ops::RangeInclusive;

use heck::{ToLowerCamelCase, ToUpperCamelCase};
use polystat_finding::{Symptom, Test};
use polystat_model::{ClassId, Failure, MethodId};

use super::Java;
use super::expressions::Writer;
use crate::claim::Claim;
use crate::platform::Plan;
use crate::text::{self, Draft, indented};

const REFUSALS: [&str; 2] = ["java.lang.IllegalArgumentException", "java.lang.IllegalStateException"];

const STAND_IN: &str = "
// Its methods do nothing, and give zero, null or another stand-in.
private static <T> T standIn({Class}<T> type) {
    {Class}<?>[] types = {type};
    return type.cast({Proxy}.newProxyInstance(type.getClassLoader(), types, (self, method, arguments) -> {
        {Class}<?> result = method.getReturnType();
        if (result.isInterface()) {
            return standIn(result);
        }
        return result == void.class ? null : {Array}.get({Array}.newInstance(result, 1), 0);
    }));
}";

pub fn write(java: &Java<'_>, plan: &Plan) -> Result<Test, String> {
    let (claim, mut writer) = (java.claim, Writer::new(java));
    let exception = exception(java, plan);
    let refusals = refusals(java, plan, exception.as_deref());
    let guarded = |writer: &mut Writer<'_>, inside: Vec<String>, handler: &[&str]| {
        let caught = Vec::from_iter(refusals.iter().map(|class| writer.imports.name(class))).join(" | ");
        let said =
            format!("{}.out.println(\"{} \" + refused);", writer.imports.name("java.lang.System"), Test::REFUSAL);
        let mut handler = Vec::from_iter(handler.iter().map(|&line| line.to_owned()));
        handler.insert(1, said);
        let catch = format!("}} catch ({caught} refused) {{");
        [vec!["try {".to_owned()], indented(&inside), vec![catch], indented(&handler), vec!["}".to_owned()]].concat()
    };
    let (mut body, mut statements) = (Vec::new(), Vec::new());
    if let Some(control) = &plan.control {
        let call = writer.making(control, Some("base"))? + ";";
        body.append(&mut writer.statements);
        statements = [&body[..], &[format!("{call} // returns")]].concat();
        body.extend(guarded(
            &mut writer,
            vec![call],
            &["// If the base refuses too, the override is no stricter.", "return;"],
        ));
    }
    let call = writer.making(&plan.target, None)? + ";";
    let mut own = [std::mem::take(&mut writer.statements), vec![call]].concat();
    statements.extend(own.iter().cloned());
    if claim.contrast.is_none() && !refusals.is_empty() {
        let inside = own.split_off(if plan.is_set_up_with_witness(claim) { 0 } else { own.len() - 1 });
        own.extend(guarded(&mut writer, inside, &["// To refuse the values is a fix too."]));
    }
    body.extend(own);

    let called = plan.target.call().map(|call| claim.model.short_name(call.method)).unwrap_or_default();
    let name = format!("{} {}", text::ascii(&called), plan.promise(claim)).to_lower_camel_case();
    let name = name.trim_start_matches(|c: char| c.is_ascii_digit());
    let throws = writer.imports.name("java.lang.Throwable");
    // The compiler reads a backslash in a comment too, where it may spell the end of the line.
    let comment = text::preamble(claim, plan).into_iter().map(|line| format!("// {}", line.replace('\\', "\\\\")));
    let mut members = Vec::from_iter(comment);
    members.extend([
        format!("@{}", writer.imports.name("org.junit.jupiter.api.Test")),
        format!("void {name}() throws {throws} {{"),
    ]);
    members.extend(indented(&body).into_iter().chain(["}".to_owned()]));
    if writer.has_proxy {
        let classes = [
            ("{Class}", "java.lang.Class"),
            ("{Proxy}", "java.lang.reflect.Proxy"),
            ("{Array}", "java.lang.reflect.Array"),
        ];
        members.push(
            classes
                .iter()
                .fold(STAND_IN.to_owned(), |code, (mark, class)| code.replace(mark, &writer.imports.name(class))),
        );
    }

    let class = format!("{}Test", claim.stem.to_upper_camel_case());
    let package = java.package.as_str();
    let mut lines = if package.is_empty() { Vec::new() } else { vec![format!("package {package};\n")] };
    lines.extend(writer.imports.lines().into_iter().chain([format!("\nclass {class} {{")]));
    lines.extend(indented(&members).into_iter().chain(["}\n".to_owned()]));
    let imported = writer.imports.qualified_names().filter_map(|name| java.find(name.into()));
    let draft = Draft {
        path: format!("{}/{class}.java", package.replace('.', "/")).trim_start_matches('/').to_owned(),
        text: lines.join("\n"),
        statements,
        exceptions: Vec::from_iter(exception.iter().filter_map(|name| name.rsplit('.').next()).map(str::to_owned)),
        named: imported.map(|class| claim.model[class].origin).chain(writer.named.iter().copied()).collect(),
    };
    draft.finish(claim, plan, |method, lines| statement_lines(claim, method, lines))
}

/// The qualified name of what the test fails with, if that is known.
fn exception(java: &Java<'_>, plan: &Plan) -> Option<String> {
    let simple = match (java.claim.symptom, plan.failure) {
        (Symptom::Recursion | Symptom::BlankRecursion, _) => "StackOverflowError",
        (Symptom::Fault, Some(Failure::Division)) => "ArithmeticException",
        (Symptom::Fault, Some(Failure::Assertion)) => "AssertionError",
        (Symptom::Fault, Some(Failure::Class(class))) => {
            let known = class.known().and_then(|class| java.class(class)).map(|class| class.name.to_string());
            return known.or(java.claim.model.reference_name(class));
        }
        (Symptom::Fault, _) => return None,
        _ => "NullPointerException",
    };
    Some(format!("java.lang.{simple}"))
}

/// The unchecked exceptions with which mended code, or for Liskov the base, may turn the values down.
fn refusals(java: &Java<'_>, plan: &Plan, exception: Option<&str>) -> Vec<String> {
    let (claim, model) = (java.claim, java.claim.model);
    let name = |class: ClassId| java.class(class).map_or("", |class| class.name.as_str());
    let is_under = |class: ClassId, above: &str| model[class].order[1..].iter().any(|&it| name(it) == above);
    let mut thrown = claim.thrown();
    thrown.extend(if let Some(Failure::Class(class)) = plan.failure { class.known() } else { None });
    thrown
        .retain(|&it| is_under(it, "java.lang.RuntimeException") && java.class(it).is_some_and(|it| java.can_name(it)));
    let mut names = Vec::from(REFUSALS.map(str::to_owned));
    // Java refuses a `catch` that lists a class and its ancestor.
    let is_widest =
        |class: ClassId| !REFUSALS.into_iter().chain(thrown.iter().map(|&it| name(it))).any(|it| is_under(class, it));
    names.extend(thrown.iter().filter(|&&class| is_widest(class)).map(|&class| name(class).to_owned()));
    match claim.contrast {
        Some(_) if plan.failure.is_none_or(|it| !matches!(it, Failure::Class(_))) => {
            names.extend(exception.map(str::to_owned))
        }
        Some(_) => {}
        None => names.retain(|name| Some(&**name) != exception),
    }
    names.sort();
    names.dedup();
    names
}

/// A class file may give the first line of a statement for all of it.
fn statement_lines(claim: &Claim<'_>, method: MethodId, lines: RangeInclusive<u32>) -> RangeInclusive<u32> {
    let text = claim.source(&claim.model[method].origin).map_or("", |source| &source.text);
    let goes_on = |line: &&&str| !line.split("//").next().unwrap_or_default().trim_end().ends_with([';', '{', '}']);
    let all = Vec::from_iter(text.lines());
    let (before, after) = (
        &all[..(*lines.start() as usize).saturating_sub(1).min(all.len())],
        all.iter().skip((*lines.end() as usize).saturating_sub(1)),
    );
    let earlier = before.iter().rev().take_while(goes_on).count() as u32;
    lines.start() - earlier..=lines.end() + after.take_while(goes_on).count() as u32
}
