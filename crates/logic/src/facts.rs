//! What a query can say about a failure. The table of grounds, in the rules, decides what that is worth.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Facts: u128 {
        /// The failure needs unknown values, or a state that no code is seen to reach, to be just so.
        const UNPROVEN = 1;
        /// Conditions that are not understood lie on the way. None of them was worked out from the value.
        const PAST_UNKNOWNS = 1 << 1;
        /// The code lies in a package, a module or a source set of tests.
        const IN_TEST = 1 << 2;
        /// It takes an integer that wraps round.
        const OVERFLOW = 1 << 3;

        // How a bad value is made.

        /// The program makes it out of constants.
        const CONSTANT = 1 << 4;
        /// It is what a counter or a collection starts as.
        const COUNT = 1 << 5;
        /// It is what a field starts as.
        const INITIAL = 1 << 6;
        /// It is the default of a parameter.
        const DEFAULT = 1 << 7;
        /// A random generator gives it.
        const RANDOM = 1 << 8;
        /// A quotient of positive numbers truncates to it.
        const TRUNCATED = 1 << 9;
        /// A positive number is clamped to the size of a collection.
        const CLAMPED = 1 << 10;
        /// The code tests for it, and lets it through.
        const TESTED = 1 << 11;
        /// A test rules out the values next to the one that gives it.
        const NEAR_MISS = 1 << 12;
        /// It is an argument, or the size of one.
        const OUTSIDE = 1 << 13;
        /// It is a size.
        const SIZE = 1 << 14;
        /// It is what a sum starts as.
        const SUM = 1 << 15;
        /// The test is of the sign, is part of a larger condition, or leaves the method.
        const INCIDENTAL = 1 << 16;

        // What that takes.

        /// Whether the value is bad depends on the path taken.
        const CHOSEN = 1 << 17;
        /// An argument that is empty, zero or negative, or a loop that makes no turn.
        const EDGE_INPUT = 1 << 18;
        /// A receiver on which some call has not been made yet.
        const FRESH = 1 << 19;
        /// A certain argument of the receiver's constructor, which works the value out.
        const CONSTRUCTED = 1 << 20;
        /// An operand whose range is not known.
        const UNKNOWN_OPERAND = 1 << 21;
        /// A field that a second stage of construction sets, or that other objects write.
        const STAGED = 1 << 22;

        // How it travels.

        /// A call in the program passes it.
        const PASSED = 1 << 23;
        /// Inherited code meets it because of the class of its receiver.
        const INHERITED = 1 << 24;
        /// One method stores it in a field, and the failing one reads it there.
        const STORED = 1 << 25;

        // Who vouches for it, or against it.

        /// Another method tests for it without refusing it.
        const TESTED_ELSEWHERE = 1 << 26;
        /// It does so in front of a division of its own. Of a `null` in a field: every other use has such a test.
        const GUARDED_ELSEWHERE = 1 << 27;
        /// Another method throws on it.
        const REFUSED_ELSEWHERE = 1 << 28;
        /// The test in front of the division is of the dividend.
        const DIVIDEND_GUARDED = 1 << 29;
        const DOCS_ALLOW = 1 << 30;
        const DOCS_FORBID = 1 << 31;
        /// Every call in the program rules it out.
        const RULED_OUT = 1 << 32;
        /// Only the program can call the method, and each call lies behind code that may rule it out.
        const CALLERS_MAY_GUARD = 1 << 33;
        /// The method is EO, whose free attributes may be anything.
        const FREE = 1 << 34;

        // Divisions.

        /// An operand comes from code that is not understood, and may be an object with a division of its own.
        const OPAQUE_OPERAND = 1 << 35;
        /// The divisor is the literal itself.
        const SPELLED_OUT = 1 << 36;
        /// The result only picks an element of the collection whose size is the divisor.
        const WRAPS_INDEX = 1 << 37;
        /// The quotient that truncates has a constant dividend.
        const CONSTANT_SHARED = 1 << 38;
        /// The division lies in a lambda or a nested function.
        const DEFERRED = 1 << 39;
        /// What decides the value is worked out from the arguments or the receiver, and not from tables of the program.
        const OF_OWN_DATA = 1 << 40;

        // Overrides.

        /// The override declares or documents the exception.
        const ANNOUNCED = 1 << 41;
        /// The failure is a throw or an assertion.
        const REFUSAL = 1 << 42;
        const EVERY_CALL = 1 << 43;
        /// The base declares or documents the exception.
        const DECLARED = 1 << 44;
        /// The base refuses the same argument, or in the same way, on a test that is not understood.
        const BASE_MAY_REFUSE = 1 << 45;
        /// The base is only not seen to fail: it hands the argument to code that is not followed.
        const BASE_UNSEEN = 1 << 46;
        /// The base gets by with the value only because it never looks at it, or the override asks for a class.
        const UNINVITED = 1 << 47;
        /// The failure lies far down, or in another object's own contract.
        const FOREIGN_FAILURE = 1 << 48;
        /// The override does no work for any value of a flag.
        const NO_WORK = 1 << 49;
        /// The method is a protected hook, and its class never calls it with the value.
        const HOOK = 1 << 50;
        /// Several overrides of the method refuse the same parameter in the same way.
        const CONVENTION = 1 << 51;
        /// The language or its library relies on the base's contract.
        const PROTOCOL = 1 << 52;

        // Cycles.

        /// Each path either comes round or fails a check.
        const NEVER_RETURNS = 1 << 53;
        /// Whatever gets to the call that closes the round stays in it.
        const NO_WAY_BACK = 1 << 54;
        /// The conditions are in the first method, and are understood or get the same arguments again.
        const OWN_CONDITIONS = 1 << 55;
        /// The round goes through the text of an exception.
        const ERROR_MESSAGE = 1 << 56;
        /// Each round passes on another object that it got from an argument.
        const WALKS_STRUCTURE = 1 << 57;
        /// The class leaves it to its subclasses to replace one of the methods.
        const LEFT_TO_HEIRS = 1 << 58;
        /// The receiver's class has only private constructors, and nothing calls them.
        const NEVER_MADE = 1 << 59;
        /// The code is private or internal, and nothing else that its class runs calls it.
        const NEVER_CALLED = 1 << 60;
        /// It takes an object that was copied or unpickled, so that its constructor has not run.
        const UNMADE = 1 << 61;
        /// An override with no branch starts the round, and all its conditions are in inherited code.
        const BASES_CONDITIONS = 1 << 62;

        // Failures that the language itself raises.

        /// A handler around it may take the exception.
        const CAUGHT = 1 << 63;
        /// It takes a certain path through a callee, or through inherited code.
        const CONDITIONAL = 1 << 64;

        // Nulls.

        /// The use lies behind a later condition, which may rule out just the paths with the `null`.
        const HEDGED = 1 << 65;
        /// It stays `null` only where several tests in a row all fail.
        const FELL_THROUGH = 1 << 66;
        /// It stays `null` only if a loop makes no turn, or finds nothing.
        const LOOPED = 1 << 67;
        /// It stays `null` only if an exception cuts the code short.
        const INTERRUPTED = 1 << 68;
        /// Other code is handed the value first, and may refuse it.
        const HANDED_ON = 1 << 69;
        /// The branch with the `null` makes a call, which may be there to end the run.
        const REPORTED = 1 << 70;
        /// The test has a branch for the `null`.
        const CASED = 1 << 83;
        /// The test only picks a value for the `null`, as in the text of a message.
        const IN_EXPRESSION = 1 << 85;
        /// Only the program's own code can get hold of an instance of the class.
        const HIDDEN_CLASS = 1 << 84;
        /// It is in a field.
        const IN_FIELD = 1 << 71;

        // Unset state.

        /// No code sets or defines the attribute for this class.
        const NEVER_SET = 1 << 72;
        /// Unrelated classes have an attribute of that name.
        const IN_OTHER_CLASSES = 1 << 73;
        /// The class has an attribute whose name is nearly the same.
        const NEAR_NAME = 1 << 74;
        /// The class sets attributes by computed names, or other code sets this one on objects of unknown class.
        const MAY_BE_SET = 1 << 75;
        /// The read happens while the object is being made.
        const EARLY = 1 << 76;
        /// The initializer that sets the field is not run.
        const SKIPPED = 1 << 77;
        /// The constructor takes a parameter by the name of the field.
        const GIVEN = 1 << 78;
        /// The subclass's own code, or a protocol of the language, gets to the read.
        const CALLED = 1 << 79;
        /// A rule forbids the call, whatever it is given.
        const BANNED = 1 << 120;

        // Arguments.

        /// A variable lands in one parameter, and has the name of another.
        const MISPLACED = 1 << 80;
        /// The same holds of several.
        const SWAPPED = 1 << 81;
        /// The callee only refuses or does nothing.
        const STUB = 1 << 82;
    }
}
