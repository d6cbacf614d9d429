package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Arrays;
import java.util.Base64;

/** How data, which may be binary, is written in JSON. */
public final class Json {
  private Json() {}

  /** Returns a string if {@code data} is UTF-8, and else an object with the field base64. */
  public static JsonElement data(byte[] data) {
    String text = new String(data, UTF_8);
    return Arrays.equals(text.getBytes(UTF_8), data)
        ? new JsonPrimitive(text)
        : object("base64", Base64.getEncoder().encodeToString(data));
  }

  /** Returns an object with one field, to which more can be added. */
  public static JsonObject object(String name, String value) {
    JsonObject object = new JsonObject();
    object.addProperty(name, value);
    return object;
  }
}
