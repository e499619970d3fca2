import com.hazelcast.cache.HazelcastCachingProvider;
import com.hazelcast.config.Config;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastJsonValue;
import com.hazelcast.nio.serialization.Portable;
import com.hazelcast.nio.serialization.PortableReader;
import com.hazelcast.nio.serialization.PortableWriter;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.util.*;
import java.util.concurrent.*;
import javax.cache.Cache;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;

/**
 * A Hazelcast member that knows only loopback. Arguments: the cluster's name, its own port, every member's port.
 * It answers each command on standard input with one line, and ends with that input, so it cannot outlive its test.
 */
public class Member {
  /** With no serializer configured, Hazelcast stores a record as Compact. */
  public record Place(String name, long population, double[] position, Place capital) {}

  public record Tally(Map<String, Integer> counts, Map<Byte, Place> places, Map<String, String> none, byte sign) {}

  /** A class that the Node client has no factory for. */
  @SuppressWarnings("removal")
  public record Parcel(int classId, Parcel inner) implements Portable {
    static final int RAW = 3;

    public int getFactoryId() {
      return 5;
    }

    public int getClassId() {
      return classId;
    }

    public void writePortable(PortableWriter writer) throws IOException {
      writer.writeByte("sign", (byte) -2);
      writer.writeInt("classId", classId);
      if (inner != null) {
        writer.writeLongArray("h\u00f6he", new long[] {1L << 60});
        writer.writeString("label", null);
        writer.writeDate("day", LocalDate.of(2024, 2, 29));
        writer.writePortable("inner", inner);
        writer.writePortableArray("all", new Portable[] {inner, inner});
      }
      if (classId == RAW) writer.getRawDataOutput().writeInt(1);
    }

    public void readPortable(PortableReader reader) {}
  }

  public static void main(String[] args) throws Exception {
    HazelcastInstance member = Hazelcast.newHazelcastInstance(configure(args));
    System.out.println("started");
    BufferedReader commands = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = commands.readLine()) != null; ) System.out.println(run(member, line.split(" ")));
    Runtime.getRuntime().halt(0);
  }

  static Config configure(String[] args) {
    Config config = new Config().setClusterName(args[0]);
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.socket.bind.any", "false");
    config.setProperty("hazelcast.wait.seconds.before.join", "0");
    config.setProperty("hazelcast.heartbeat.interval.seconds", "1");

    NetworkConfig network = config.getNetworkConfig();
    network.setPort(Integer.parseInt(args[1])).setPortAutoIncrement(false);
    network.getInterfaces().setEnabled(true).addInterface("127.0.0.1");
    JoinConfig join = network.getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    join.getTcpIpConfig().setEnabled(true).setConnectionTimeoutSeconds(1);
    for (int i = 2; i < args.length; i++) join.getTcpIpConfig().addMember("127.0.0.1:" + args[i]);

    config.getMapConfig("no-backups").setBackupCount(0);
    config.getMapConfig("objects").setInMemoryFormat(InMemoryFormat.OBJECT);
    config.getCacheConfig("declared").setBackupCount(1);
    return config;
  }

  static Object run(HazelcastInstance member, String[] words) throws InterruptedException {
    switch (words[0]) {
      case "settle":
        while (!member.getPartitionService().isClusterSafe()) Thread.sleep(50);
        return member.getCluster().getMembers().size();
      case "fill":
        fill(member.getMap(words[1]), Integer.parseInt(words[2]));
        return "done";
      case "samples":
        putSamples(member);
        return "done";
      case "create-cache":
        Properties properties = HazelcastCachingProvider.propertiesByInstanceItself(member);
        Cache<Object, Object> created = Caching.getCachingProvider(HazelcastCachingProvider.MEMBER_CACHING_PROVIDER)
            .getCacheManager(null, null, properties)
            .createCache(words[1], new MutableConfiguration<>());
        created.putAll(member.getMap(words[2]));
        return "done";
      case "from-cache":
        Object found = member.getCacheManager().getCache(words[1]).get(words[2]);
        return found.getClass().getSimpleName() + " " + found;
      case "classes":
        Map<String, String> classes = new TreeMap<>();
        member.getMap(words[1]).forEach((key, value) -> classes.put(key.toString(), value.getClass().getSimpleName()));
        return classes;
      default:
        throw new IllegalArgumentException(words[0]);
    }
  }

  /** Puts `key-N` with 40 bytes that end in N, for each N below `count`. */
  static void fill(Map<String, String> map, int count) {
    Map<String, String> batch = new HashMap<>();
    for (int i = 0; i < count; i++) {
      String digits = Integer.toString(i);
      batch.put("key-" + digits, "v".repeat(40 - digits.length()) + digits);
      if (batch.size() == 50_000 || i == count - 1) {
        map.putAll(batch);
        batch.clear();
      }
    }
  }

  /** What a Java program would store, including types that the Node client cannot write. */
  static void putSamples(HazelcastInstance member) {
    UUID uuid = UUID.fromString("123e4567-e89b-12d3-a456-426614174000");
    Map<Object, Object> keys = member.getMap("java-keys");
    for (Object key : List.of(7, (short) 8, 9007199254740993L, 1.5, true, uuid, "\u0141\u00f3d\u017a")) {
      keys.put(key, key.getClass().getSimpleName());
    }
    keys.put(new Place("Hel", 3L, null, null), "Place");

    Map<String, Object> values = member.getMap("java-values");
    values.put("long", 9007199254740993L);
    values.put("least long", Long.MIN_VALUE);
    values.put("longs", new long[] {-1, Long.MAX_VALUE});
    values.put("integer", 7);
    values.put("big integer", BigInteger.TWO.pow(100).negate());
    values.put("decimal", new BigDecimal("12345678901234567890.10"));
    values.put("uuid", uuid);
    values.put("day", LocalDate.of(2024, 2, 29));
    values.put("date", new Date(1700000000123L));
    values.put("bytes", new byte[] {0, -1});
    values.put("list", new ArrayList<Object>(List.of("a", 2L)));
    values.put("json", new HazelcastJsonValue("{\"id\": 9007199254740993, \"tags\": [\"\u017c\", null], \"__proto__\": 1}"));
    values.put("compact", new Place("Poland", 1L << 60, new double[] {52, 19.5}, new Place("Warsaw", 2L, null, null)));

    values.put("byte", (byte) -1);
    values.put("map", new HashMap<Object, Object>(Map.of("a", new HashSet<>(Set.of((byte) -3)), 7, 1L << 60, "__proto__", 1)));
    values.put("tally", new Tally(Map.of("a", 1, "b", 2), Map.of((byte) -1, new Place("Warsaw", 2L, null, null)), null, (byte) -1));
    values.put("portable", new Parcel(1, new Parcel(2, null)));
    values.put("inner json", new ArrayList<>(List.of(new HazelcastJsonValue("9007199254740993"))));

    List<Integer> one = List.of(1);
    Map<String, Integer> pair = Map.of("a", 1);
    Map<String, Object> collections = member.getMap("java-collections");
    for (Object collection : List.of(
        new CopyOnWriteArrayList<>(one), new HashSet<>(one), new LinkedHashSet<>(one), new TreeSet<>(one),
        new CopyOnWriteArraySet<>(one), new ConcurrentSkipListSet<>(one), new ArrayDeque<>(one),
        new LinkedBlockingQueue<>(one), new ArrayBlockingQueue<>(1, false, one), new LinkedTransferQueue<>(one),
        new PriorityQueue<>(one), new PriorityBlockingQueue<>(one), new HashMap<>(pair), new LinkedHashMap<>(pair),
        new TreeMap<>(pair), new ConcurrentHashMap<>(pair), new ConcurrentSkipListMap<>(pair),
        new AbstractMap.SimpleEntry<>("a", 1), Optional.of(1))) {
      collections.put(collection.getClass().getSimpleName(), collection);
    }

    member.getMap("java-only").put("locale", Locale.UK);
    member.getMap("java-raw").put("raw", new Parcel(Parcel.RAW, null));
    member.getMap("java-clash").put("clash", new HashMap<Object, Object>(Map.of(1, "a", "1", "b")));
  }
}
