/** liskov-principle: the override rejects weights that callers of the base class may pass. */
class Tariff {
    int price(int grams) {
        return 300 + grams / 100;
    }
}

class LetterTariff extends Tariff {
    @Override
    int price(int grams) {
        if (grams > 500) {
            throw new IllegalArgumentException("too heavy");
        }
        return 120;
    }
}
