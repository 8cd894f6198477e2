/** liskov-principle: the override rejects a weight that the inherited parcelPrice passes. */
class Tariff {
    int price(int grams) {
        return 300 + grams / 100;
    }

    int parcelPrice() {
        return price(2000);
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
