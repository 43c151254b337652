// Who else may reach the station: phones and tables on the local network, programs with tokens, and web tools.
import { ask, asRefusal, get, path, post, send } from "../core/api.js";
import { button, giveActions } from "../core/buttons.js";
import { makeSure, openDialog } from "../core/dialogs.js";
import { bold, box, find, make, paragraph, put } from "../core/dom.js";
import { enliven, setValues, valuesOf } from "../core/forms.js";
import { tellIn } from "../core/outcome.js";
import { repeat } from "../core/pace.js";
import { dotted, fill, localTime, t } from "../core/words.js";

/** @param {View} view */
export async function showNetwork({ root }) {
  const form = find("form", root);
  const tokens = find(".tokens", root);
  const change = async (/** @type {Json} */ wanted) => showSwitch(root, await ask("PATCH", "/v1/network", wanted));
  enliven(form);
  giveActions(root, {
    open: () => change({ open: true }),
    close: () => change({ open: false }),
    invite: () => invite().finally(() => listTokens(tokens)),
    addToken: () => addToken().finally(() => listTokens(tokens)),
    async saveOrigins() {
      await change({ origins: valuesOf(form).origins ?? [] });
      return { success: t.saved };
    },
  });
  listTokens(tokens);
  try {
    const now = await get("/v1/network");
    showSwitch(root, now);
    setValues(form, { origins: now.origins.join("\n") });
  } catch (error) {
    tellIn(form, asRefusal(error));
  }
}

/** @type {(root: HTMLElement, now: Json) => void} */
function showSwitch(root, { open, addresses, fault }) {
  const state = find(".state", root);
  state.textContent = open ? t.network.on : t.network.off;
  state.classList.toggle("ready", open);
  find("[data-does=open]", root).hidden = open;
  find("[data-does=invite]", root).hidden = !open;
  find("[data-does=close]", root).hidden = !open;
  put(
    find(".now", root),
    fault && paragraph("error", fault),
    open && !addresses.length && paragraph("notice", t.network.no_address),
    ...addresses.map((/** @type {string} */ address) => make("code", {}, address)),
    open && paragraph("hint", t.network.firewall),
  );
}

/** Show a code until a device has used it, its time is up, or the dialog is closed. @returns {Promise<Outcome | undefined>} */
async function invite() {
  const invitation = await openDialog("device", {
    act: async ({ name }) => ({ name, ...(await post("/v1/network/invitation", { name })) }),
  });
  if (!invitation) return;
  const { fingerprint } = await get("/v1/network");
  await openDialog("invitation", {
    subject: invitation.name,
    prepare(form, signal) {
      showInvitation(find(".body", form), invitation, fingerprint, 0);
      const closeOnceOver = async () => {
        const now = await get("/v1/network").catch(() => undefined);
        if (now && !now.awaited) find(".close", form).click();
      };
      repeat(closeOnceOver, 1000, signal);
    },
  });
  await send("DELETE", "/v1/network/invitation");
  const isIn = (await get("/v1/tokens")).tokens.some((/** @type {Json} */ token) => token.name === invitation.name);
  return isIn ? { success: fill(t.network.is_in, invitation) } : { notices: [t.network.not_used] };
}

/** @type {(body: HTMLElement, invitation: Json, fingerprint: string, chosen: number) => void} */
function showInvitation(body, invitation, fingerprint, chosen) {
  const { links, code } = invitation;
  const { address, picture } = links[chosen];
  const next = () => showInvitation(body, invitation, fingerprint, (chosen + 1) % links.length);
  put(
    body,
    make("img", { src: picture, alt: t.network.qr_code }),
    box(
      "stack",
      paragraph("", fill(t.network.scan, invitation)),
      paragraph("", t.network.or_type, " ", make("code", {}, address)),
      paragraph("figure modest", code),
      paragraph("notice", t.network.warning),
      paragraph("hint", `${t.network.fingerprint} ${fingerprint}`),
      links.length > 1 && button(t.network.other_address, next),
    ),
  );
}

/** @param {HTMLElement} list */
async function listTokens(list) {
  /** @type {Json[]} */
  const tokens = (await get("/v1/tokens").catch(() => ({ tokens: [] }))).tokens;
  const lines = tokens
    .filter((token) => !token.revoked)
    .map(({ name, role, created }) => {
      const revoke = async () => {
        await makeSure(fill(t.tokens.sure, { name }), [], t.tokens.revoke, () =>
          ask("DELETE", path`/v1/tokens/${name}`),
        );
        await listTokens(list);
      };
      const about = make("span", { class: "hint" }, dotted(t.roles[role], localTime(created)));
      return make("li", {}, bold(name), about, button(t.tokens.revoke, revoke, "quiet end"));
    });
  put(list, ...lines);
}

async function addToken() {
  const made = await openDialog("token", { act: (values) => post("/v1/tokens", values) });
  if (made) await openDialog("tell", { subject: t.tokens.copy, body: [make("code", {}, made.token)] });
}
