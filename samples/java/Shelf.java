/** division-by-zero: an override supplies the zero that the inherited code divides by. */
class Shelf {
    int slots() {
        return 4;
    }

    int slotWidth(int width) {
        return width / slots();
    }
}

class FlatShelf extends Shelf {
    @Override
    int slots() {
        return 0;
    }
}
