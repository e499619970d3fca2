import com.spotify.sparkey.CompressionType;
import com.spotify.sparkey.HashType;
import com.spotify.sparkey.Sparkey;
import com.spotify.sparkey.SparkeyReader;
import com.spotify.sparkey.SparkeyWriter;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Runs a script against sparkey-java: a command a line, its words split by tabs, keys and values in hex. Prints a line
 * for each `get`, and for each `list`. `repeat` puts a key, as text, with itself many times over as its value.
 */
public class Peer {
  private static final HexFormat HEX = HexFormat.of();

  private final PrintWriter out = new PrintWriter(System.out);
  private SparkeyWriter writer;
  private SparkeyReader reader;

  public static void main(String[] arguments) throws IOException {
    Peer peer = new Peer();
    for (String line : Files.readAllLines(Path.of(arguments[0]))) peer.run(line.split("\t", -1));
    peer.out.flush();
  }

  private void run(String[] words) throws IOException {
    switch (words[0]) {
      case "create" ->
          writer = Sparkey.createNew(new File(words[1]), CompressionType.valueOf(words[2]), Integer.parseInt(words[3]));
      case "append" -> writer = Sparkey.append(new File(words[1]));
      case "put" -> writer.put(HEX.parseHex(words[1]), HEX.parseHex(words[2]));
      case "repeat" -> writer.put(words[1], words[1].repeat(Integer.parseInt(words[2])));
      case "delete" -> writer.delete(HEX.parseHex(words[1]));
      case "index" -> index(words);
      case "close" -> writer.close();
      case "open" -> reader = Sparkey.open(new File(words[1]));
      case "get" -> {
        byte[] value = reader.getAsByteArray(HEX.parseHex(words[1]));
        out.println(value == null ? "missing" : HEX.formatHex(value));
      }
      case "list" -> {
        for (SparkeyReader.Entry entry : reader) {
          out.print(HEX.formatHex(entry.getKey()) + "=" + HEX.formatHex(entry.getValue()) + " ");
        }
        out.println();
      }
      default -> throw new IllegalArgumentException(words[0]);
    }
  }

  /** Takes the width of the hashes, and a seed. */
  private void index(String[] words) throws IOException {
    writer.flush();
    writer.setHashType(words[1].equals("32") ? HashType.HASH_32_BITS : HashType.HASH_64_BITS);
    writer.setHashSeed(Integer.parseInt(words[2]));
    writer.writeHash();
  }
}
