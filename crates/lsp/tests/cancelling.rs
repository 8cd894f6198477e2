//! Work that is given up leaves a session whole. A session sets the working directory, hence a process of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use polystat_driver::runtime;
use polystat_driver::session::{Scope, Session, Texts, View};

fn messages(view: &View) -> Vec<String> {
    view.analyzed.iter().flat_map(|it| it.report.active()).map(|finding| finding.message.clone()).collect()
}

#[test]
fn stale_work_is_given_up_at_each_phase_and_done_work_is_not_done_again() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    std::fs::write(root.join(".polystat.conf"), "polystat { lang = java, noCache = true, noDetect = true }").unwrap();
    let texts = |turn| {
        let text = format!("class A {{ int turn{turn}() {{ return 1 / 0; }} }}");
        Texts::from([(root.join("A.java"), text.into())])
    };
    let test = || {
        let mut session = Session::new(Scope::Folder(root.clone()), None);
        // Before the translation, after it, and before each of the first checks.
        for phase in 0..8 {
            let asked = AtomicUsize::new(0);
            let is_stale = || asked.fetch_add(1, Ordering::Relaxed) >= phase;
            assert!(session.analyze(&texts(phase + 10), &is_stale)?.is_none(), "{phase}");
            if phase % 2 == 0 {
                // What was left out for this very text is made up for.
                let view = session.analyze(&texts(phase + 10), &|| false)?.unwrap();
                assert_eq!(messages(&view).len(), 1, "{phase}");
            }

            let view = session.analyze(&texts(phase), &|| false)?.unwrap();
            assert!(matches!(&messages(&view)[..], [only] if only.contains(&format!("`A.turn{phase}`"))));
            session.forget_disk();
            let again = session.analyze(&texts(phase), &|| false)?.unwrap();
            assert!(Arc::ptr_eq(&view.analyzed[0], &again.analyzed[0]));
        }
        Ok(())
    };
    runtime::on_pool(None, test).unwrap();
}
