class Cache:
    def __init__(self):
        self.items = {}
        self.ttl = 0

    def set(self, key, value, timeout=None):
        self.items[key] = value

    def expire(self, seconds):
        self.ttl = seconds

    def rename(self, name):
        self.name = name.strip()

    def scale(self, factor):
        return self.ttl * factor

    def get_many(self, keys):
        return {key: self.items.get(key) for key in keys}


class Remote(Cache):
    def set(self, key, value, timeout=None):  # expect liskov-principle
        if value is None:
            raise ValueError("cannot store None")
        super().set(key, value, timeout)

    def expire(self, seconds):  # expect liskov-principle
        if seconds <= 0:
            raise ValueError("must be positive")
        super().expire(seconds)

    def scale(self, factor):  # expect liskov-principle: factor = 0
        return 100 / factor

    def get_many(self, keys):  # expect liskov-principle
        assert keys, "no keys"
        return {}


class Pattern:
    def __call__(self, text):
        if not self.regex.search(text):
            raise ValueError("no match")


class Address(Pattern):
    def __call__(self, text):  # expect low liskov-principle
        if len(text) > 2048:
            raise ValueError("too long")
        super().__call__(text)
