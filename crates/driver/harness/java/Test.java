package org.junit.jupiter.api;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** All that a test uses of JUnit, so that it runs where that is not installed. */
@Retention(RetentionPolicy.RUNTIME)
public @interface Test {
}
