// Scan a body's tag, its bag and its papers. Then a person, and never a scan, says that it has left.
import { asRefusal, get, path, post, refusal } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { bold, find, make, put } from "../core/dom.js";
import { control, enliven, forget, offer, sendable, valuesOf } from "../core/forms.js";
import { tellIn } from "../core/outcome.js";
import { inTurn } from "../core/pace.js";
import { go } from "../core/router.js";
import { isNumber, takeScans } from "../core/scanner.js";
import { fill, t } from "../core/words.js";
import { whenEntered } from "../parts/place-scans.js";
import { showVerdict } from "../parts/verdict.js";

const THINGS = /** @type {const} */ (["tag", "bag", "papers"]);

/** @param {View} view its argument is the body whose card led here, if one did */
export function showRelease({ root, argument, signal }) {
  const form = find("form", root);
  const verdict = find(".verdict", root);
  const queue = inTurn();
  /** @type {{text: string, number: string}[]} */
  let scans = [];
  let awaited = argument; // a receiver who is typed in for this body must not be given another
  /** It stays until a person starts again: whoever scans three times and then looks up must see it. @type {[string, ...string[]] | undefined} */
  let mismatch;

  const prompt = () => t.places.scan[THINGS[scans.length]] ?? t.places.all_alike;

  function showScans() {
    const items = THINGS.map((thing, index) =>
      make("li", {}, t.places.things[thing], bold(scans[index]?.number ?? "—")),
    );
    put(find(".scans", root), ...items);
  }

  /** The receiver goes too, so that one body's is never taken for the next one's. */
  function startAgain() {
    scans = [];
    forget(form);
    offer(form, "overrule", false);
  }

  /** @param {string} text */
  async function take(text) {
    tellIn(form);
    if (mismatch) return showVerdict(verdict, "wrong", ...mismatch);
    try {
      if (!isNumber(text)) throw refusal(t.places.whole_number);
      /** @type {Entry} */
      const entry = await get(path`/v1/numbers/${text}`);
      if (scans.length === THINGS.length) startAgain();
      if (awaited && awaited !== entry.number) throw refusal(fill(t.places.not_awaited, { awaited }));
      requireReleasable(entry, scans[0]?.number);
      scans.push({ text, number: entry.number });
      offer(form, "overrule", entry.warnings.length > 0);
      showVerdict(verdict, entry.warnings.length ? "doubtful" : "right", entry.number, ...entry.warnings, prompt());
    } catch (error) {
      const reasons = asRefusal(error).errors.map(({ detail }) => detail);
      const isPartWay = scans.length > 0 && scans.length < THINGS.length;
      if (isPartWay && isNumber(text)) mismatch = [text, ...reasons, t.places.press_start_again];
      startAgain();
      showVerdict(verdict, "wrong", text, ...reasons, mismatch ? t.places.press_start_again : prompt());
    }
    showScans();
  }

  const takeInTurn = (/** @type {string} */ text) => queue(() => take(text));
  enliven(form);
  takeScans(takeInTurn, signal);
  whenEntered(control(form, "_number"), find(".use-number", form), takeInTurn);
  whenPressed(find(".again", form), () => go("release"));
  whenPressed(find(".primary", form), async () => {
    if (scans.length < THINGS.length) throw refusal(mismatch ? t.places.press_start_again : prompt());
    const values = sendable(valuesOf(form));
    const { numbers, notices } = await post("/v1/track/release", { ...values, numbers: scans.map(({ text }) => text) });
    awaited = "";
    startAgain();
    showScans();
    showVerdict(verdict, "right", numbers[0], fill(t.places.released, values), ...notices);
  });
  showVerdict(verdict, "waiting", awaited || prompt(), awaited && prompt());
  showScans();
}

/**
 * Say at the scan what would be refused at the end. The station judges all three again.
 * @param {Entry} entry
 * @param {string | undefined} first the number that was scanned first
 */
function requireReleasable(entry, first) {
  if (first && first !== entry.number) throw refusal(fill(t.places.not_alike, { first, number: entry.number }));
  if (entry.void) throw refusal(fill(t.body.voided, entry));
  if (entry.clash) throw refusal(t.clash.title);
  if (entry.released_to.length === 1 && !entry.location.length) {
    throw refusal(fill(t.places.released_already, { to: entry.released_to[0] }));
  }
}
