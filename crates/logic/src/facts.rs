//! What a query can say about a failure. The table of grounds, in the rules, decides what that is worth.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Facts: u64 {
        /// The failure needs unknown values, or a state that no code is seen to reach, to be just so.
        const UNPROVEN = 1;
        /// Conditions that are not understood lie on the way. None of them was worked out from the value.
        const PAST_UNKNOWNS = 1 << 1;

        // How a bad value is made.

        /// The program makes it out of constants.
        const CONSTANT = 1 << 2;
        /// It is what a counter or a collection starts as.
        const COUNT = 1 << 3;
        /// It is what a field starts as.
        const INITIAL = 1 << 4;
        /// It is the default of a parameter.
        const DEFAULT = 1 << 5;
        /// A random generator gives it.
        const RANDOM = 1 << 6;
        /// A quotient of positive numbers truncates to it.
        const TRUNCATED = 1 << 7;
        /// A positive number is clamped to the size of a collection.
        const CLAMPED = 1 << 8;
        /// The code tests for it, and lets it through.
        const TESTED = 1 << 9;
        /// A test rules out the values next to the one that gives it.
        const NEAR_MISS = 1 << 10;
        /// It is an argument, or the size of one.
        const OUTSIDE = 1 << 11;
        /// It is a size.
        const SIZE = 1 << 12;

        // What that takes.

        /// Whether the value is bad depends on the path taken.
        const CHOSEN = 1 << 13;
        /// An argument that is empty, zero or negative, or a loop that makes no turn.
        const EDGE_INPUT = 1 << 14;
        /// A receiver on which some call has not been made yet.
        const FRESH = 1 << 15;
        /// A certain argument of the receiver's constructor, which works the value out.
        const CONSTRUCTED = 1 << 16;
        /// An operand whose range is not known.
        const UNKNOWN_OPERAND = 1 << 17;
        /// A field that a second stage of construction sets, or that other objects write.
        const STAGED = 1 << 18;

        // How it travels.

        /// A call in the program passes it.
        const PASSED = 1 << 19;
        /// Inherited code meets it because of the class of its receiver.
        const INHERITED = 1 << 20;
        /// One method stores it in a field, and the failing one reads it there.
        const STORED = 1 << 21;

        // Who vouches for it, or against it.

        /// Another method tests for it without refusing it.
        const TESTED_ELSEWHERE = 1 << 22;
        /// It does so in front of a division of its own.
        const GUARDED_ELSEWHERE = 1 << 23;
        /// Another method throws on it.
        const REFUSED_ELSEWHERE = 1 << 24;
        /// The test in front of the division is of the dividend.
        const DIVIDEND_GUARDED = 1 << 25;
        const DOCS_ALLOW = 1 << 26;
        const DOCS_FORBID = 1 << 27;
        /// Every call in the program rules it out.
        const RULED_OUT = 1 << 28;
        /// Only the program can call the method, and each call lies behind code that may rule it out.
        const CALLERS_MAY_GUARD = 1 << 29;
        /// The method is EO, whose free attributes may be anything.
        const FREE = 1 << 30;

        // Divisions.

        /// An operand comes from code that is not understood, and may be an object with a division of its own.
        const OPAQUE_OPERAND = 1 << 31;
        /// The divisor is the literal itself.
        const SPELLED_OUT = 1 << 32;
        /// The result only picks an element of the collection whose size is the divisor.
        const WRAPS_INDEX = 1 << 33;
        /// The quotient that truncates has a constant dividend.
        const CONSTANT_SHARED = 1 << 34;

        /// The division lies in a lambda or a nested function.
        const DEFERRED = 1 << 52;
        /// What decides the value is worked out from the arguments or the receiver, and not from tables of the program.
        const OF_OWN_DATA = 1 << 53;
        const IN_TEST = 1 << 54;

        // Overrides.

        /// The override declares or documents the exception.
        const ANNOUNCED = 1 << 55;
        /// The failure is a throw or an assertion.
        const REFUSAL = 1 << 35;
        const EVERY_CALL = 1 << 36;
        /// The base declares or documents the exception.
        const DECLARED = 1 << 37;
        /// The base refuses the same argument, or in the same way, on a test that is not understood.
        const BASE_MAY_REFUSE = 1 << 38;
        /// The base is only not seen to fail: it hands the argument to code that is not followed.
        const BASE_UNSEEN = 1 << 39;
        /// The base gets by with the value only because it never looks at it, or the override asks for a class.
        const UNINVITED = 1 << 40;
        /// The failure lies far down, or in another object's own contract.
        const FOREIGN_FAILURE = 1 << 41;
        /// The override does no work for any value of a flag.
        const NO_WORK = 1 << 42;
        /// The method is a protected hook, and its class never calls it with the value.
        const HOOK = 1 << 43;
        /// Several overrides of the method refuse the same parameter in the same way.
        const CONVENTION = 1 << 44;
        /// The language or its library relies on the base's contract.
        const PROTOCOL = 1 << 45;

        // Cycles.

        /// Each path either comes round or fails a check.
        const NEVER_RETURNS = 1 << 46;
        /// Whatever gets to the call that closes the round stays in it.
        const NO_WAY_BACK = 1 << 47;
        /// The conditions are in the first method, and are understood or get the same arguments again.
        const OWN_CONDITIONS = 1 << 58;
        /// It takes an integer that wraps round.
        const OVERFLOW = 1 << 56;
        /// The round goes through the text of an exception.
        const ERROR_MESSAGE = 1 << 57;
        /// Each round passes on another object that it got from an argument.
        const WALKS_STRUCTURE = 1 << 48;
        /// The class leaves it to its subclasses to replace one of the methods.
        const LEFT_TO_HEIRS = 1 << 49;
        /// It takes an object that was copied or unpickled, so that its constructor has not run.
        const UNMADE = 1 << 50;
        /// An override with no branch starts the round, and all its conditions are in inherited code.
        const BASES_CONDITIONS = 1 << 51;
    }
}
