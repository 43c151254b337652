// Signing in, on a station that needs tokens.
import { asRefusal, send } from "./core/api.js";
import { find } from "./core/dom.js";
import { valuesOf } from "./core/forms.js";
import { tellIn } from "./core/outcome.js";

const form = find("#sign-in");
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    await send("POST", "/session", valuesOf(form));
    location.reload();
  } catch (error) {
    tellIn(form, asRefusal(error));
  }
});
