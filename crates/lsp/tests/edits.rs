//! After any edits a session has the findings of a new one. It sets the working directory, hence a process of its own.

use std::collections::BTreeSet;

use polystat_driver::runtime;
use polystat_driver::session::{Scope, Session, Texts};

const CLASSES: usize = 4;
const BODIES: [&str; 14] = [
    "return x;",
    "return a(x);",
    "return b(x);",
    "return super.hashCode() + c(0);",
    "return count;",
    "return 9 / x;",
    "return 9 / count;",
    "return 9 / a(x);",
    "\n\nreturn 0;",
    "return new C0().b(0);",
    "new C1().count = x; return 1;",
    "return count++;",
    "if (x < 0) throw new Error(); return x;",
    "return new C0() { int a(int y) { return b(y); } }.a(x);",
];

fn class(number: usize, bodies: [usize; 3]) -> String {
    let methods = ["a", "b", "c"].into_iter().zip(bodies).filter_map(|(name, body)| {
        let body = BODIES.get(body).or((number == 0).then_some(&BODIES[0]))?;
        Some(format!("  int {name}(int x) {{ {body} }}\n"))
    });
    let head = if number == 0 { "{\n  int count;".to_owned() } else { format!("extends C{} {{", number / 2) };
    format!("class C{number} {head}\n{}}}\n", String::from_iter(methods))
}

#[test]
fn edits_of_code_and_of_declarations_give_what_a_new_session_does() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    let config = "polystat { lang = java, noCache = true, noDetect = true, minLevel = note }";
    std::fs::write(root.join(".polystat.conf"), config).unwrap();
    let start = || Session::new(Scope::Folder(root.clone()), None);
    let test = || {
        let mut random = fastrand::Rng::with_seed(std::env::var("FUZZ_SEED").map_or(1, |seed| seed.parse().unwrap()));
        let (mut session, mut bodies, mut outcomes) = (start(), [[0; 3]; CLASSES], BTreeSet::new());
        for _ in 0..120 {
            bodies[random.usize(..CLASSES)][random.usize(..3)] = random.usize(..BODIES.len() + 3);
            let file = |number| (root.join(format!("C{number}.java")), class(number, bodies[number]).into());
            let texts = Texts::from_iter((0..CLASSES).map(file));
            let findings = |session: &mut Session| {
                let view = session.analyze(&texts, &|| false).unwrap().unwrap();
                Vec::from_iter(view.analyzed[0].report.active().cloned())
            };
            let found = findings(&mut session);
            assert_eq!(found, findings(&mut start()), "{texts:#?}");
            outcomes.insert(Vec::from_iter(found.into_iter().map(|finding| finding.message)));
        }
        assert!(outcomes.len() > 30, "the edits tested little: {} outcomes", outcomes.len());
        Ok(())
    };
    runtime::on_pool(None, test).unwrap();
}
