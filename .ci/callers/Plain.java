import java.net.HttpURLConnection;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** Posts a body with each of Java's own two clients, at their defaults, and prints the answers. */
public class Plain {
  public static void main(String[] arguments) throws Exception {
    URI url = URI.create(arguments[0]);
    HttpRequest request =
        HttpRequest.newBuilder(url).POST(HttpRequest.BodyPublishers.ofString(arguments[1])).build();
    HttpClient client = HttpClient.newHttpClient();
    for (int onOneConnection = 0; onOneConnection < 2; onOneConnection++) {
      System.out.println(client.send(request, HttpResponse.BodyHandlers.ofString()).body());
    }

    HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
    connection.setDoOutput(true);
    connection.getOutputStream().write(arguments[1].getBytes("UTF-8"));
    System.out.println(new String(connection.getInputStream().readAllBytes(), "UTF-8"));
  }
}
