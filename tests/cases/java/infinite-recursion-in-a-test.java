package shop.tests;

class OverflowTest {
    void overflow() {
        overflow(); // expect infinite-recursion [recursion-in-a-test]
    }
}
