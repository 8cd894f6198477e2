use crate::{find, line, translate_all};

const BASE: &str = "class Base: pass\n";

/// The qualified name of the base of class `C`, which is in the last file.
#[track_caller]
fn base(files: &[(&str, &str)]) -> String {
    let program = translate_all(files).pop().unwrap().program;
    let base = line(&program, find(&program, "class__C.@").unwrap());
    program.aliases().find(|&(local, _)| local == base).map_or(base.clone(), |(_, qualified)| qualified.to_owned())
}

#[test]
fn every_form_of_import_reaches_the_class() {
    for (import, name) in [
        ("from shop.core.base import Base", "Base"),
        ("from shop.core.base import Base as Other", "Other"),
        ("import shop.core.base", "shop.core.base.Base"),
        ("import shop.core.base as b", "b.Base"),
        ("from shop.core import base", "base.Base"),
        ("from ..core.base import *", "Base"),
        ("from .. import core", "core.Exported"),
        ("from shop import *", "Exported"),
        ("from shop.core.base import Base\nAlias = Base", "Alias[int]"),
        ("try:\n from shop import Exported as B\nexcept ImportError:\n from ..core.base import Base as B", "B"),
        ("from shop.core.base import Base as C", "C"),
    ] {
        let user = format!("{import}\nclass C({name}): pass\n");
        let files = [
            ("shop/__init__.py", "from .core import *\n"),
            ("shop/core/__init__.py", "from . import base\nfrom .base import Base as Exported\n"),
            ("shop/core/base.py", BASE),
            ("shop/web/views.py", &user),
        ];
        assert_eq!(base(&files), "shop.core.base.class__Base", "{import}");
    }
}

#[test]
fn source_roots_and_namespace_packages_are_found() {
    let user = "from ns.base import Base\nclass C(Base): pass\n";
    for (library, application, expected) in [
        ("ns/base.py", "main.py", "ns.base"),
        ("src/ns/base.py", "tests/test_it.py", "ns.base"),
        ("one/src/ns/base.py", "two/src/ns/user.py", "ns.base"),
        ("tool/ns/base.py", "tool/run.py", "tool.ns.base"),
    ] {
        assert_eq!(base(&[(library, BASE), (application, user)]), format!("{expected}.class__Base"), "{library}");
    }
}

#[test]
fn an_input_folder_that_is_a_package_gets_its_name_from_the_imports() {
    let files = |user| [("__init__.py", ""), ("http.py", BASE), ("views.py", user)];
    assert_eq!(base(&files("from web.app.http import Base\nclass C(Base): pass\n")), "web.app.http.class__Base");
    assert_eq!(base(&files("from web.http import Base\nimport http\nclass C(http.Base): pass\n")), "http.class__Base");
}

#[test]
fn a_library_is_not_taken_for_the_input_folder() {
    let user = "from orm.db import models\nclass C(models.Base): pass\n";
    assert_eq!(base(&[("__init__.py", ""), ("models.py", BASE), ("views.py", user)]), "orm.db.models.class__Base");
}

#[test]
fn a_module_named_like_a_model_keeps_apart_from_it() {
    let user = "import random\nclass C(random.Base): pass\n";
    assert_eq!(base(&[("random.py", BASE), ("main.py", user)]), "random--0.class__Base");
}

#[test]
fn a_star_import_brings_only_what_is_exported() {
    let library = "__all__ = ['Other']\nclass Base: pass\nclass Other: pass\n";
    let user = "from first import Base\nfrom second import *\nclass C(Base): pass\n";
    assert_eq!(base(&[("first.py", BASE), ("second.py", library), ("main.py", user)]), "first.class__Base");
    assert_eq!(base(&[("first.py", BASE), ("second.py", BASE), ("main.py", user)]), "second.class__Base");
}

#[test]
fn a_base_that_depends_on_the_run_is_unknown() {
    for head in ["B = make()", "if flag:\n from first import Base as B\nelse:\n B = object", "from loop import B"] {
        let user = format!("{head}\nclass C(B): pass\n");
        let files = [("first.py", BASE), ("loop.py", "from main import B\n"), ("main.py", &user)];
        assert_eq!(base(&files), "lineage unknown class__object", "{head}");
    }
}

#[test]
fn a_docstring_may_name_an_exception_in_full_without_importing_it() {
    let user = "def f():\n    'Converts it, raising shop.errors.Refused if that fails.'\n";
    let files = [("shop/__init__.py", ""), ("shop/errors.py", "class Refused(ValueError): pass"), ("shop/f.py", user)];
    let program = translate_all(&files).pop().unwrap().program;
    assert_eq!(line(&program, find(&program, "f.about").unwrap()), "function (raises class__Refused)");
}

#[test]
fn reading_an_imported_kind_of_default_dict_may_add_to_it() {
    let tally = "from collections import defaultdict\nclass Tally(defaultdict): pass";
    let reads = |user: &str| {
        let program = translate_all(&[("tally.py", tally), ("user.py", user)]).pop().unwrap().program;
        line(&program, find(&program, "f.@").unwrap()).contains("__missing__")
    };
    assert!(reads("from tally import Tally\ndef f(k): return Tally()[k]"));
    assert!(!reads("def f(d, k): return d[k]"));
}
