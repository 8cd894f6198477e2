package shop.tests;

class Store {
    int load(int key) {
        return key + 1;
    }
}

class FailingStore extends Store {
    int load(int key) { // expect liskov-principle [refusal-in-a-test]
        if (key == 13) {
            throw new IllegalStateException();
        }
        return key;
    }
}
