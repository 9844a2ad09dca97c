import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.lang.reflect.Method;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Arrays;
import org.openapitools.client.ApiClient;
import org.openapitools.client.model.AuditRecord;
import org.openapitools.client.model.Batch;
import org.openapitools.client.model.BatchItem;
import org.openapitools.client.model.BatchResults;
import org.openapitools.client.model.FileCheck;

/** Calls a service through the Java client that openapi-generator made. See test_clients.py. */
public class Caller {
  static final ApiClient CLIENT = new ApiClient();

  public static void main(String[] arguments) throws Exception {
    CLIENT.updateBaseUri(arguments[0]);
    ObjectMapper json = CLIENT.getObjectMapper();
    JsonNode job = json.readTree(System.in);
    ObjectNode found = json.createObjectNode();

    ArrayNode answers = found.putArray("answers");
    for (JsonNode call : job.get("calls")) {
      String type = "org.openapitools.client.model." + call.get("title").asText() + "Request";
      Object request = json.treeToValue(call.get("request"), Class.forName(type));
      Object answer = call(call.get("group").asText(), call.get("operation").asText(), request);
      answers.add(json.<JsonNode>valueToTree(answer));
    }

    Batch batch = json.treeToValue(job.get("batch"), Batch.class);
    BatchResults results = call("batches_and_files", "calculate_batch", batch);
    ArrayNode items = found.putArray("items"), kinds = found.putArray("kinds");
    for (BatchItem item : results.getResults()) {
      items.addPOJO(item);
      kinds.add(item.getActualInstance().getClass().getSimpleName());
    }
    // This generator's `native` library would send a file's name in place of its content.
    HttpRequest upload =
        HttpRequest.newBuilder(URI.create(arguments[0] + "/v1/files/check"))
            .POST(HttpRequest.BodyPublishers.ofFile(Path.of(job.get("file").asText())))
            .build();
    String text = CLIENT.getHttpClient().send(upload, HttpResponse.BodyHandlers.ofString()).body();
    FileCheck checked = json.readValue(text, FileCheck.class);
    AuditRecord record = call("audit_trail", "get_record", answers.get(0).get("audit_id").asText());
    found.put("passed", checked.getPassed()).put("recorded", record.getInputSha256());
    json.writeValue(System.out, found);
  }

  /** An operation by its name in the description, with every optional parameter left out. */
  @SuppressWarnings("unchecked")
  static <T> T call(String group, String name, Object first) throws Exception {
    Class<?> api = Class.forName("org.openapitools.client.api." + camel(group) + "Api");
    Method operation =
        Arrays.stream(api.getMethods())
            .filter(method -> method.getName().equalsIgnoreCase(camel(name)))
            .findFirst()
            .orElseThrow();
    Object[] given = Arrays.copyOf(new Object[] {first}, operation.getParameterCount());
    return (T) operation.invoke(api.getConstructor(ApiClient.class).newInstance(CLIENT), given);
  }

  static String camel(String words) {
    StringBuilder joined = new StringBuilder();
    for (String word : words.split("_")) {
      joined.append(Character.toUpperCase(word.charAt(0))).append(word.substring(1));
    }
    return joined.toString();
  }
}
