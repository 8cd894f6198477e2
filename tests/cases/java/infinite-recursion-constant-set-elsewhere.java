class Console {
    static final Console OUT = null;

    native void show(int node);

    static native void open();
}

class Tree {
    native int firstChild(int node);

    native boolean isRoot(int node);

    public void print(int node) {
        if (isRoot(node)) {
            print(firstChild(node));
        } else {
            Console.OUT.show(node);
        }
    }
}
