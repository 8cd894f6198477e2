/** Neither ranges nor guessing find the one argument that fails, so the finding shows that Z3 answered. */
class NeedsZ3 {
    int divisor(int x) {
        return 1;
    }

    int share(int x) {
        return 100 / divisor(x);
    }
}

final class Scrambled extends NeedsZ3 {
    @Override
    int divisor(int x) {
        return x > 0 && x < 50000 && x % 251 == 79 && x % 241 == 71 ? 0 : 1;
    }
}
