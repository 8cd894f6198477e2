import java.util.*;
import java.util.concurrent.atomic.*;
import java.util.stream.*;

class Pool {
    private final int workers;

    private Pool(Builder builder) {
        workers = builder.workers;
    }

    int workerOf(int job) {
        return job % workers; // expect division-by-zero: called from `Pool.standard`
    }

    static class Builder {
        private int workers;

        Builder workers(int workers) {
            this.workers = workers;
            return this;
        }

        Pool build() {
            return new Pool(this);
        }
    }

    public static int standard(int job) {
        return new Builder().build().workerOf(job);
    }
}

class Buckets {
    private Object[] table = new Object[0];

    public void grow() {
        table = new Object[table.length * 2 + 1];
    }

    public int index(int hash) {
        return Math.floorMod(hash, table.length); // expect division-by-zero
    }
}

class Balancer {
    private final Map<String, Integer> loads = new HashMap<>();
    private final AtomicInteger finished = new AtomicInteger();

    public void report(String host, int load) {
        loads.put(host, load);
        finished.incrementAndGet();
    }

    public int fairShare(int total) {
        return total / loads.size(); // expect division-by-zero
    }

    public int perFinished(int total) {
        return total / finished.get(); // expect division-by-zero
    }

    public int afterPut(int total) {
        loads.put("self", 0);
        return total / loads.size();
    }

    public int healthy(List<String> hosts, int request) {
        if (hosts.isEmpty()) {
            return -1;
        }
        List<String> up = new ArrayList<>();
        for (String host : hosts) {
            if (org.elsewhere.Health.isUp(host)) {
                up.add(host);
            }
        }
        return request % up.size(); // expect division-by-zero
    }

    public int positives(int[] values) {
        if (values.length == 0) {
            return 0;
        }
        int sum = 0, count = 0;
        for (int value : values) {
            if (value > 0) {
                sum += value;
                count++;
            }
        }
        return sum / count; // expect division-by-zero
    }

    public int gaps(List<String> stops, int length) {
        if (stops.isEmpty()) {
            return 0;
        }
        return length / (stops.size() - 1); // expect division-by-zero: stops.length = 1
    }

    public int missing(Map<String, Integer> counts, String key) {
        return 100 / counts.getOrDefault(key, 0); // expect division-by-zero
    }

    public int none() {
        return spread(Collections.emptyList());
    }

    private int spread(Collection<String> targets) {
        return 100 / targets.size(); // expect division-by-zero
    }

    public long rate(long bytes, long millis) {
        if (millis <= 0) {
            return 0;
        }
        long seconds = millis / 1000;
        return bytes / seconds; // expect division-by-zero: millis = 1
    }

    public long rateOfCaller() {
        return rate(10, System.currentTimeMillis());
    }

    public int stride(int length, boolean dense) {
        int step = (int) (length * 0.1);
        return length > 0 && dense ? length / step : 0; // expect division-by-zero: length = 1
    }

    public int varargs(int... parts) {
        return 100 / parts.length; // expect division-by-zero
    }

    public int noParts() {
        return varargs();
    }

    public int cleared(List<String> jobs) {
        jobs.clear();
        return 100 / jobs.size(); // expect division-by-zero
    }
}

class Progress {
    protected long total;

    Progress(long total) {
        this.total = total;
    }

    public long percent(long done) {
        return done * 100 / total; // expect division-by-zero: in `Unknown`
    }
}

class Unknown extends Progress {
    Unknown() {
        super(0);
    }
}

class Ranking {
    static int share(int prize) {
        java.util.List<String> winners = new java.util.ArrayList<>();
        java.util.Collections.sort(winners);
        return prize / winners.size(); // expect division-by-zero
    }
}
