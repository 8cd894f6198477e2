class Popular {
    public static int share(int total, int parts) {
        return total / parts; // expect division-by-zero: called from `Popular.last`
    }

    public static int by1(int total) { return share(total, 1); }
    public static int by2(int total) { return share(total, 2); }
    public static int by3(int total) { return share(total, 3); }
    public static int by4(int total) { return share(total, 4); }
    public static int by5(int total) { return share(total, 5); }
    public static int by6(int total) { return share(total, 6); }
    public static int by7(int total) { return share(total, 7); }
    public static int by8(int total) { return share(total, 8); }
    public static int by9(int total) { return share(total, 9); }
    public static int by10(int total) { return share(total, 10); }
    public static int by11(int total) { return share(total, 11); }
    public static int by12(int total) { return share(total, 12); }
    public static int by13(int total) { return share(total, 13); }
    public static int by14(int total) { return share(total, 14); }
    public static int by15(int total) { return share(total, 15); }
    public static int by16(int total) { return share(total, 16); }
    public static int by17(int total) { return share(total, 17); }
    public static int by18(int total) { return share(total, 18); }
    public static int by19(int total) { return share(total, 19); }
    public static int by20(int total) { return share(total, 20); }
    public static int by21(int total) { return share(total, 21); }
    public static int by22(int total) { return share(total, 22); }
    public static int by23(int total) { return share(total, 23); }
    public static int by24(int total) { return share(total, 24); }
    public static int by25(int total) { return share(total, 25); }
    public static int by26(int total) { return share(total, 26); }
    public static int by27(int total) { return share(total, 27); }
    public static int by28(int total) { return share(total, 28); }
    public static int by29(int total) { return share(total, 29); }
    public static int by30(int total) { return share(total, 30); }
    public static int last(int total) { return share(total, 0); }
}
