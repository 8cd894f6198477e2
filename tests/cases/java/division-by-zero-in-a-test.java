package shop.tests;

class FailureTest {
    int fail() {
        int zero = 0;
        return 1 / zero; // expect division-by-zero [division-in-a-test]
    }
}
