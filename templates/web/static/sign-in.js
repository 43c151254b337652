// Signing in, on a station that needs tokens: with a token, a typed code, or the code in a QR code's link.
import { asRefusal, send } from "./core/api.js";
import { find } from "./core/dom.js";
import { valuesOf } from "./core/forms.js";
import { tellIn } from "./core/outcome.js";

const form = find("#sign-in");

/** @param {string} token */
async function signIn(token) {
  try {
    await send("POST", "/session", { token });
    location.reload();
  } catch (error) {
    tellIn(form, asRefusal(error));
  }
}

function signInByLink() {
  const [, code] = location.hash.match(/^#join=(.+)/) ?? [];
  if (!code) return;
  history.replaceState(null, "", location.pathname + location.search);
  signIn(code);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  signIn(valuesOf(form).token);
});
addEventListener("hashchange", signInByLink);
signInByLink();
