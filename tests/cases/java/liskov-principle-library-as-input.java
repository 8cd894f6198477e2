// The input hides these models, which still stand in for its methods.
package java.util;

interface Collection<E> {
    boolean isEmpty();
}

interface List<E> extends Collection<E> {
    boolean isEmpty();
}

class Batch {
    int count(List<String> names) {
        return names.isEmpty() ? 0 : 1;
    }
}

class FullBatch extends Batch {
    int count(List<String> names) { // expect liskov-principle: names.length = 0
        assert !names.isEmpty();
        return 1;
    }
}
