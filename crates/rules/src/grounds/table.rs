//! The table of grounds: why a finding is shown, and at what level.
//!
//! Read a rule's rows from the top. The first whose facts all hold, and none of those after `unless`, decides.
//! [`Facts`] explains each fact. A row earns a ground above `POSSIBLE` by the share of its findings on real projects
//! that are bugs, which docs/accuracy.md records.

use polystat_finding::Ground;
use polystat_logic::Facts as F;

use super::{Row, Table};

const CERTAIN: Option<Ground> = Some(Ground::Certain);
const DEMONSTRATED: Option<Ground> = Some(Ground::Demonstrated);
const EXPECTED: Option<Ground> = Some(Ground::Expected);
const DELIBERATE: Option<Ground> = Some(Ground::Deliberate);
const POSSIBLE: Option<Ground> = Some(Ground::Possible);
const DOUBTFUL: Option<Ground> = None;

#[rustfmt::skip]
pub static RECURSION: Table = &[
    Row::new("unproven-round", DOUBTFUL, &[F::UNPROVEN],
        "code that is not understood may end it"),
    Row::new("walks-a-structure", DOUBTFUL, &[F::WALKS_STRUCTURE],
        "each round goes on to another object, which may end it"),
    Row::new("left-to-subclasses", DOUBTFUL, &[F::LEFT_TO_HEIRS],
        "subclasses are meant to replace one of these methods"),
    Row::new("recursion-in-a-test", DELIBERATE, &[F::IN_TEST],
        "a test may mean to fail"),
    Row::new("never-made", POSSIBLE, &[F::NEVER_MADE],
        "nothing calls the private constructors, so the class may be a template for a tool"),
    Row::new("never-called", POSSIBLE, &[F::NEVER_CALLED],
        "the code is private, and nothing else calls it"),
    Row::new("never-returns", CERTAIN, &[F::NEVER_RETURNS],
        "no path returns"),
    Row::new("only-by-overflow", POSSIBLE, &[F::OVERFLOW],
        "it takes an integer that wraps round"),
    Row::new("override-with-no-way-back", CERTAIN, &[F::NO_WAY_BACK, F::INHERITED],
        "nothing changes that could end it once it has begun").unless(&[F::PAST_UNKNOWNS]),
    Row::new("no-way-back", CERTAIN, &[F::NO_WAY_BACK, F::OWN_CONDITIONS],
        "nothing changes that could end it once it has begun").unless(&[F::PAST_UNKNOWNS]),
    Row::new("through-an-error-message", EXPECTED, &[F::ERROR_MESSAGE],
        "the text of the exception runs the check that has just failed"),
    Row::new("inherited-conditions", EXPECTED, &[F::INHERITED],
        "the code has a branch for those values, and they come round unchanged"),
    Row::new("copied-object", POSSIBLE, &[F::UNMADE],
        "it takes a copy or an unpickling, which ask for attributes before any are set"),
    Row::new("hidden-precondition", DOUBTFUL, &[F::CALLERS_MAY_GUARD],
        "only the program can call it, and may never pass those values"),
    Row::new("particular-values", POSSIBLE, &[],
        "it takes values that nothing in the program passes"),
];

#[rustfmt::skip]
pub static DIVISION: Table = &[
    // The failure may well be impossible.
    Row::new("outside-caller", DOUBTFUL, &[F::UNPROVEN],
        "only a caller outside the program could supply the zero"),
    Row::new("callers-rule-it-out", DOUBTFUL, &[F::RULED_OUT],
        "every call in the program rules the zero out").unless(&[F::FREE]),
    Row::new("callers-may-guard", DOUBTFUL, &[F::CALLERS_MAY_GUARD],
        "every call lies behind code that may rule the zero out"),
    Row::new("may-be-no-number", DOUBTFUL, &[F::OPAQUE_OPERAND],
        "it fails only if both operands are plain numbers").unless(&[F::NEAR_MISS]),
    Row::new("set-up-later", DOUBTFUL, &[F::STAGED],
        "the field is set in a later stage of construction").unless(&[F::DIVIDEND_GUARDED, F::TESTED]),

    // The author means it to fail.
    Row::new("division-in-a-test", DELIBERATE, &[F::IN_TEST],
        "a test may mean to fail").unless(&[F::OUTSIDE]),
    Row::new("callback-that-fails", DELIBERATE, &[F::SPELLED_OUT, F::DEFERRED],
        "this is a short way to fail on purpose"),

    // The program supplies the zero.
    Row::new("zero-of-a-subclass", DEMONSTRATED, &[F::CONSTANT, F::INHERITED],
        "the subclass supplies the zero").unless(&[F::CHOSEN, F::FRESH, F::STORED, F::PAST_UNKNOWNS]),
    Row::new("zero-passed", DEMONSTRATED, &[F::CONSTANT, F::PASSED],
        "that call supplies the zero").unless(&[F::CHOSEN, F::FRESH, F::STORED, F::PAST_UNKNOWNS]),
    Row::new("always-zero", CERTAIN, &[F::CONSTANT],
        "the divisor is 0 whenever this is reached").unless(&[F::CHOSEN, F::FRESH, F::STORED, F::PAST_UNKNOWNS]),
    Row::new("zero-past-unknowns", EXPECTED, &[F::CONSTANT],
        "the program supplies the zero, past conditions that are not understood").unless(&[F::CHOSEN, F::FRESH, F::STORED]),
    Row::new("free-attribute", EXPECTED, &[F::FREE],
        "a free attribute may be anything"),

    // The author has ruled the zero out.
    Row::new("documentation-forbids", DELIBERATE, &[F::DOCS_FORBID],
        "the documentation forbids that input"),
    Row::new("refused-elsewhere", DELIBERATE, &[F::REFUSED_ELSEWHERE],
        "{voucher} refuses that state as misuse").unless(&[F::TESTED]),
    Row::new("wraps-an-index", POSSIBLE, &[F::WRAPS_INDEX, F::SIZE],
        "an empty collection has no element to pick in any case"),
    Row::new("extreme-operand", POSSIBLE, &[F::OVERFLOW, F::TRUNCATED],
        "it takes an integer that wraps round"),

    // The code treats the zero as an ordinary value.
    Row::new("documentation-allows", EXPECTED, &[F::DOCS_ALLOW, F::OUTSIDE],
        "the documentation allows that input"),
    Row::new("test-may-hold", DOUBTFUL, &[F::TESTED, F::INCIDENTAL, F::PAST_UNKNOWNS],
        "the code tests the value, and code that is not understood may complete that guard"),
    Row::new("incidental-test", POSSIBLE, &[F::TESTED, F::INCIDENTAL],
        "a test of the value lets 0 through, but is there for another purpose"),
    Row::new("tested-but-extreme", DOUBTFUL, &[F::TESTED, F::OVERFLOW],
        "the code tests the value for 0, and only an integer that wraps round gets past"),
    Row::new("tested-and-stored", EXPECTED, &[F::TESTED, F::STORED],
        "the code that stores the value tests it for 0, so it expects one"),
    Row::new("tested-here", EXPECTED, &[F::TESTED],
        "the code tests the value for 0, but not on this path"),
    Row::new("guard-on-the-dividend", EXPECTED, &[F::DIVIDEND_GUARDED, F::INITIAL],
        "the guard tests the dividend, and the divisor starts as 0").unless(&[F::COUNT]),
    Row::new("guard-stops-short", EXPECTED, &[F::NEAR_MISS],
        "the guard stops one value short"),
    Row::new("clamped-to-a-size", EXPECTED, &[F::CLAMPED],
        "a positive number is clamped to the size of a collection, which may be empty").unless(&[F::PAST_UNKNOWNS]),
    Row::new("senseless-construction", POSSIBLE, &[F::CONSTRUCTED],
        "it takes constructor arguments that nothing in the program uses"),
    Row::new("constant-shared-out", POSSIBLE, &[F::TRUNCATED, F::CONSTANT_SHARED],
        "a constant is divided by a larger number, which nothing in the program does"),
    Row::new("quotient-of-unknowns", POSSIBLE, &[F::TRUNCATED, F::UNKNOWN_OPERAND],
        "the divisor is a quotient that truncates to 0 if its operands allow").unless(&[F::DEFERRED]),
    Row::new("truncated-quotient", EXPECTED, &[F::TRUNCATED],
        "the divisor is a quotient that truncates to 0"),
    Row::new("empty-input", POSSIBLE, &[F::EDGE_INPUT],
        "it takes an input that is empty, zero or negative, which nothing in the program passes"),
    Row::new("clamped-to-an-unknown", POSSIBLE, &[F::CLAMPED],
        "a positive number is clamped to the size of a collection of which nothing is known"),
    Row::new("random-zero", EXPECTED, &[F::RANDOM],
        "the random number can be 0"),
    Row::new("stored-zero", POSSIBLE, &[F::STORED],
        "it takes an order of calls that leaves the zero in the field"),
    Row::new("default-zero", EXPECTED, &[F::DEFAULT],
        "0 is the default"),
    Row::new("nothing-counted-yet", EXPECTED, &[F::COUNT, F::FRESH, F::INITIAL],
        "the count is 0 until something has been counted"),
    Row::new("filter-keeps-nothing", EXPECTED, &[F::COUNT, F::OF_OWN_DATA],
        "the count stays 0 if no element passes the test").unless(&[F::FRESH]),
    Row::new("sum-of-nothing", POSSIBLE, &[F::SUM],
        "it takes an input that adds nothing to the sum"),
    Row::new("not-set-yet", POSSIBLE, &[F::FRESH],
        "it takes a call before the field is set or filled, which nothing in the program makes"),
    Row::new("fallback-zero", EXPECTED, &[F::CONSTANT],
        "one path gives the divisor a 0").unless(&[F::PAST_UNKNOWNS]),
    Row::new("zero-on-an-unknown-path", POSSIBLE, &[F::CONSTANT],
        "one path gives the divisor a 0, on conditions that are not understood"),
    Row::new("guarded-elsewhere", POSSIBLE, &[F::GUARDED_ELSEWHERE],
        "{voucher} tests the value for 0 before it divides"),
    Row::new("tested-elsewhere", POSSIBLE, &[F::TESTED_ELSEWHERE],
        "{voucher} tests the value for 0"),
    Row::new("guard-on-another-argument", POSSIBLE, &[F::DIVIDEND_GUARDED],
        "the guard tests the dividend"),
    Row::new("any-argument", DOUBTFUL, &[],
        "only a caller outside the program could supply the zero"),
];

#[rustfmt::skip]
pub static NARROWING: Table = &[
    // The base promises nothing here.
    Row::new("refuses-every-call", DOUBTFUL, &[F::EVERY_CALL],
        "the subclass does not offer this operation"),
    Row::new("base-declares-it", DOUBTFUL, &[F::DECLARED],
        "the base declares that failure"),
    Row::new("base-not-followed", DOUBTFUL, &[F::UNPROVEN],
        "code that is not understood may make the base fail too"),
    Row::new("base-may-refuse-too", DOUBTFUL, &[F::BASE_MAY_REFUSE],
        "the base has a check like it that is not understood"),

    Row::new("failure-is-caught", DOUBTFUL, &[F::CAUGHT],
        "a handler takes the failure"),
    Row::new("guard-not-understood", DOUBTFUL, &[F::PROTOCOL, F::PAST_UNKNOWNS],
        "code that is not understood may keep the value from that use"),

    Row::new("refusal-in-a-test", DELIBERATE, &[F::IN_TEST],
        "a test may mean to fail").unless(&[F::UNINVITED, F::FOREIGN_FAILURE]),

    // Somebody counts on the value.
    Row::new("inherited-code-passes-it", DEMONSTRATED, &[F::PASSED, F::INHERITED],
        "the inherited {voucher} passes that"),
    Row::new("a-call-passes-it", DEMONSTRATED, &[F::PASSED],
        "{voucher} passes that"),
    Row::new("another-contract", DOUBTFUL, &[F::FOREIGN_FAILURE],
        "the failure is a matter of other code's own contract"),
    Row::new("extreme-value", POSSIBLE, &[F::OVERFLOW, F::PROTOCOL],
        "it takes an integer near the end of its range"),
    Row::new("protocol-of-a-hidden-class", POSSIBLE, &[F::PROTOCOL, F::HIDDEN_CLASS],
        "only the program's own code can make that call"),
    Row::new("protocol-allows-it", EXPECTED, &[F::PROTOCOL],
        "the language and its library count on that").unless(&[F::UNINVITED, F::ANNOUNCED]),
    Row::new("documentation-allows-it", EXPECTED, &[F::DOCS_ALLOW],
        "the documentation allows that value").unless(&[F::PROTOCOL]),

    // Nobody does.
    Row::new("base-ignores-the-value", DOUBTFUL, &[F::UNINVITED],
        "the base gets by only because it never looks at the value"),
    Row::new("does-no-work", DOUBTFUL, &[F::NO_WORK],
        "the subclass offers only a dry run"),
    Row::new("unreached-hook", DOUBTFUL, &[F::HOOK],
        "the class never calls this hook with that value"),
    Row::new("convention", DOUBTFUL, &[F::CONVENTION],
        "several overrides make the same check, so callers know of it"),
    Row::new("refused-on-purpose", DELIBERATE, &[F::REFUSAL],
        "it does so on purpose, and nothing in the program passes that"),
    Row::new("guard-dropped", EXPECTED, &[F::TESTED],
        "the base tests the value, and the override does not"),
    Row::new("unused-value", POSSIBLE, &[],
        "nothing in the program passes that"),
];

#[rustfmt::skip]
pub static ASSUMPTION: Table = &[
    Row::new("unproven-assumption", DOUBTFUL, &[F::UNPROVEN],
        "code that is not understood may make it fail already"),
    Row::new("after-a-refactoring", POSSIBLE, &[],
        "nothing fails until the base changes"),
];

#[rustfmt::skip]
pub static STATE_ACCESS: Table = &[
    Row::new("direct-access", CERTAIN, &[], ""),
];

#[rustfmt::skip]
pub static UNSET: Table = &[
    Row::new("unproven-read", DOUBTFUL, &[F::UNPROVEN],
        "code that is not understood may keep it from the read"),
    Row::new("read-is-caught", DOUBTFUL, &[F::CAUGHT],
        "a handler takes the failure"),
    Row::new("read-in-a-test", DOUBTFUL, &[F::IN_TEST],
        "a test may mean to fail, or never make the call"),

    // Nothing sets it.
    Row::new("special-name", CERTAIN, &[F::NEVER_SET, F::PROTOCOL],
        "instances have no special attribute of that name").unless(&[F::IN_OTHER_CLASSES]),
    Row::new("slip-of-the-pen", CERTAIN, &[F::NEVER_SET, F::NEAR_NAME],
        "nothing in the program sets or defines it").unless(&[F::IN_OTHER_CLASSES, F::MAY_BE_SET]),
    Row::new("slip-in-an-open-class", EXPECTED, &[F::NEVER_SET, F::NEAR_NAME],
        "the class sets attributes by computed names, but nothing spells this one").unless(&[F::IN_OTHER_CLASSES]),
    Row::new("may-be-set", DOUBTFUL, &[F::MAY_BE_SET],
        "code that is not understood may set it"),
    Row::new("left-to-subclasses", DOUBTFUL, &[F::LEFT_TO_HEIRS],
        "the class may be a mixin or a base whose subclasses set it"),
    Row::new("set-nowhere", CERTAIN, &[F::NEVER_SET],
        "nothing in the program sets or defines it").unless(&[F::IN_OTHER_CLASSES]),
    Row::new("set-in-other-classes", POSSIBLE, &[F::NEVER_SET],
        "only unrelated classes have it"),

    // A constructor does, at the wrong time or for another class.
    Row::new("read-too-early", DEMONSTRATED, &[F::EARLY],
        "making the object runs that code"),
    Row::new("argument-dropped", DEMONSTRATED, &[F::SKIPPED, F::GIVEN],
        "the constructor is given that value, and drops it"),
    Row::new("own-code-reads-it", DEMONSTRATED, &[F::SKIPPED, F::CALLED],
        "the class's own code gets to the read"),
    Row::new("inherited-code-reads-it", POSSIBLE, &[],
        "nothing in the class calls that method"),
];

#[rustfmt::skip]
pub static BINDING: Table = &[
    Row::new("call-is-caught", DOUBTFUL, &[F::CAUGHT],
        "a handler takes the failure"),
    Row::new("class-is-altered", DOUBTFUL, &[F::MAY_BE_SET],
        "a decorator or a metaclass may replace the method"),
    Row::new("call-in-a-test", DOUBTFUL, &[F::IN_TEST],
        "a test may mean to fail, or never make the call"),
    Row::new("refused-in-any-case", DOUBTFUL, &[F::STUB],
        "the method would refuse any call"),
    Row::new("caller-is-replaced", DOUBTFUL, &[F::NEVER_CALLED],
        "the subclass replaces all that leads to the call"),
    Row::new("names-swapped", EXPECTED, &[F::SWAPPED],
        "the base has parameters of those names in another order"),
    Row::new("name-misplaced", EXPECTED, &[F::MISPLACED],
        "the base has a parameter of that name, which does not get it"),
    Row::new("inherited-call", DEMONSTRATED, &[F::INHERITED],
        "inherited code makes that call"),
    Row::new("never-binds", CERTAIN, &[],
        "the call fails whenever it is reached"),
];

#[rustfmt::skip]
pub static NULL: Table = &[
    // The path with the null may well be impossible.
    Row::new("unproven-use", DOUBTFUL, &[F::UNPROVEN],
        "code that is not understood may keep it from the use"),
    Row::new("use-is-caught", DOUBTFUL, &[F::CAUGHT],
        "a handler takes the failure"),
    Row::new("use-in-a-test", DOUBTFUL, &[F::IN_TEST],
        "a test may mean to fail"),
    Row::new("correlated-guard", DOUBTFUL, &[F::HEDGED],
        "a later condition may rule out just that path"),
    Row::new("exhaustive-chain", DOUBTFUL, &[F::FELL_THROUGH],
        "the tests before it may cover every case"),
    Row::new("loop-finds-nothing", DOUBTFUL, &[F::LOOPED],
        "the loop may always give it a value"),
    Row::new("cut-short", DOUBTFUL, &[F::INTERRUPTED],
        "it takes an exception that the code only logs"),
    Row::new("handed-to-a-check", DOUBTFUL, &[F::HANDED_ON],
        "code that gets the value first may refuse it"),
    Row::new("branch-may-not-return", DOUBTFUL, &[F::REPORTED, F::CHOSEN],
        "a call on that branch may end the run"),
    Row::new("joined-test", DOUBTFUL, &[F::INCIDENTAL, F::CHOSEN],
        "another condition may complete the test"),

    // The program supplies it.
    Row::new("on-a-certain-path", POSSIBLE, &[F::CONDITIONAL],
        "it takes a path that nothing is seen to take"),
    Row::new("null-of-an-override", DEMONSTRATED, &[F::INHERITED],
        "the override always gives it"),
    Row::new("null-passed", DEMONSTRATED, &[F::CONSTANT, F::PASSED],
        "that call supplies it").unless(&[F::CHOSEN]),
    Row::new("always-null", CERTAIN, &[],
        "it has no other value whenever this is reached").unless(&[F::CHOSEN]),

    // The code treats it as an ordinary value.
    Row::new("left-null", EXPECTED, &[F::CONSTANT],
        "one branch leaves it so"),
    Row::new("optional-field", POSSIBLE, &[F::INITIAL],
        "the field starts so, and its other uses, as in {voucher}, test it"),
    Row::new("tested-in-an-expression", POSSIBLE, &[F::IN_EXPRESSION],
        "an earlier test only picks a value, and may be a mere precaution"),
    Row::new("field-tested-but-once", EXPECTED, &[F::IN_FIELD, F::GUARDED_ELSEWHERE],
        "every other use of the field tests it, as this method does on another path"),
    Row::new("case-for-null", EXPECTED, &[F::CASED],
        "the code has a branch for that case, and then goes on"),
    Row::new("tested-in-passing", POSSIBLE, &[],
        "an earlier test of the value may be a mere precaution"),
];

#[rustfmt::skip]
pub static FLOW: Table = &[
    Row::new("banned-call", CERTAIN, &[F::BANNED],
        ""),
    Row::new("flow-in-a-test", POSSIBLE, &[F::IN_TEST],
        "it starts or ends in a test"),
    Row::new("unbroken-flow", DEMONSTRATED, &[],
        ""),
];
