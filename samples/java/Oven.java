/** unjustified-assumption: Kiln.preheat accepts 900 degrees only as long as Oven.preheat calls limit. */
class Oven {
    int limit(int degrees) {
        assert degrees <= 300;
        return degrees;
    }

    int preheat(int degrees) {
        return limit(degrees);
    }
}

class Kiln extends Oven {
    @Override
    int limit(int degrees) {
        return degrees;
    }
}
