use crate::object;

#[test]
fn several_bases_give_the_c3_order() {
    let text = "class A: pass\nclass B(A): pass\nclass C(A): pass\nclass D(B, C): pass\nclass Bad(A, B): pass\n";
    assert_eq!(object(text, "class__D.@"), "lineage class__B class__C class__A class__object");
    assert_eq!(object(text, "class__Bad.@"), "lineage unknown");
}

#[test]
fn a_class_is_abstract_until_every_abstract_method_is_implemented() {
    let text = "\
from collections.abc import Mapping
class Half(Mapping):
    def __len__(self): return 0
class Whole(Half):
    def __iter__(self): yield 1
    def __getitem__(self, key): return 1
";
    assert_eq!(object(text, "class__Half.about"), "class abstract");
    assert_eq!(object(text, "class__Whole.about"), "class");
    assert_eq!(object(text, "class__Whole.u-__iter__.about"), "method lazy");
}

#[test]
fn attributes_become_fields() {
    let text = "\
class A:
    _LIMIT = 2 * 5
    _shared = []
    count = 0
    patched = 0
    @property
    def size(self): return 1
    def run(this):
        this._own = this.__secret = this.size = A.patched = 1
";
    for (name, field) in [
        ("u-_LIMIT", "field any-type final (initially 10)"),
        ("u-_shared", "field any-type (initially unknown)"),
        ("count", "field any-type open (initially 0)"),
        ("patched", "field any-type open (initially unknown)"),
        ("u-_own", "field any-type"),
        ("u-__secret--A", "field any-type private"),
        ("size.about", "method property"),
    ] {
        assert_eq!(object(text, &format!("class__A.{name}")), field, "{name}");
    }
}

#[test]
fn underscores_say_who_may_call() {
    let text = "def _f(): pass\nclass A:\n    def _hook(self): pass\n    def __own(self): pass\n";
    assert_eq!(object(text, "u-_f.about"), "function internal");
    assert_eq!(object(text, "class__A.u-_hook.about"), "method internal protected");
    assert_eq!(object(text, "class__A.u-__own--A.about"), "method private");
}

#[test]
fn an_unknown_decorator_hides_the_method_and_keeps_its_body() {
    let text = "\
import functools, other
def mark(f):
    f.marked = True
    return f
class A:
    @other.retry
    def hidden(self): return 1
    @mark
    @functools.lru_cache(maxsize=8)
    def plain(self): return 2
";
    assert_eq!(object(text, "class__A.hidden"), "field any-type final open (initially unknown)");
    assert_eq!(object(text, "class__A.hidden--in-class__A.@"), "return 1");
    assert_eq!(object(text, "class__A.plain.@"), "return 2");
}

#[test]
fn a_dataclass_gets_its_constructor() {
    let text = "\
from dataclasses import dataclass, field, InitVar
from typing import ClassVar
@dataclass
class A:
    late: int = field(default=3, kw_only=True)
    seen: list = field(default_factory=list, init=False)
    shared: ClassVar[int] = 0
@dataclass
class B(A):
    name: str
    seed: InitVar[int] = 1
    def __post_init__(self, seed): pass
";
    assert_eq!(
        object(text, "class__B.u-__init__.about"),
        "method constructor synthetic (takes text-type (optional any-type 1) (keyword-only (optional any-type 3)))"
    );
    assert_eq!(
        object(text, "class__B.u-__init__.@"),
        "seq (self.seen.write (sized class__list 0)) (self.name.write name) (self.late.write late) \
         (self.u-__post_init__ self seed) null"
    );
}

#[test]
fn documented_exceptions_are_listed() {
    let text = "\
class Refused(ValueError): pass
class Widget: pass
def f():
    '''Returns a KeyError.

    Raises:
        Refused: If the Widget is empty.
        ZeroDivisionError: Never.
    '''
";
    assert_eq!(object(text, "f.about"), "function (raises class__Refused class__ZeroDivisionError division-failure)");
}

#[test]
fn only_a_name_that_is_bound_once_is_a_constant() {
    let text =
        "A = 4\nB = -A + 1\nC = 1\nC = 2\nD = 0\nE = []\ndef f():\n    global D\n    D = 1\n    return B, C, D, E\n";
    assert_eq!(object(text, "u-B"), "constant -3");
    assert_eq!(object(text, "f.@"), "seq 1 (return (sequence class__tuple u-B unknown unknown unknown))");
}

#[test]
fn a_member_does_not_capture_a_function_of_its_name() {
    let text = "def size(): return 1\nclass A:\n    def size(self): return size()\n";
    assert_eq!(object(text, "class__A.size.@"), "return size--a2");
}
