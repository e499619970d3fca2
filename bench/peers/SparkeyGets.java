import com.spotify.sparkey.Sparkey;
import com.spotify.sparkey.SparkeyReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Times sparkey-java on a store and a file of keys, once the JIT has warmed, and prints the result as JSON. */
public class SparkeyGets {
  private static final int WARM_ROUNDS = 3;
  private static final int ROUNDS = 5;

  public static void main(String[] arguments) throws IOException {
    String[] keys = Files.readAllLines(Path.of(arguments[1])).toArray(String[]::new);
    // Its fastest reader: the default one looks up a thread-local on each call.
    SparkeyReader reader = Sparkey.openSingleThreadedReader(new File(arguments[0]));
    double[] nanoseconds = new double[ROUNDS];
    long digest = 0;
    for (int round = -WARM_ROUNDS; round < ROUNDS; round++) {
      long start = System.nanoTime();
      digest = getAll(reader, keys);
      if (round >= 0) nanoseconds[round] = (double) (System.nanoTime() - start) / keys.length;
    }
    Arrays.sort(nanoseconds);
    System.out.println("{\"nanoseconds\":" + nanoseconds[ROUNDS / 2] + ",\"digest\":" + digest + "}");
  }

  private static long getAll(SparkeyReader reader, String[] keys) throws IOException {
    long digest = 0;
    for (String key : keys) {
      String value = reader.getAsString(key);
      if (value != null) digest += value.length() + value.charAt(value.length() - 1);
    }
    return digest;
  }
}
