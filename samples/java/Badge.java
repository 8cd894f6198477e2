/** infinite-recursion: resize(int) means to call its overload, and calls itself. */
class Badge {
    private long area;

    void resize(int side) {
        resize(side * side);
    }

    void resize(long area) {
        this.area = area;
    }
}
