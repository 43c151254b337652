// The first visit, settings, the block, restoring, practice and tokens. Only an admin's page has these.
import { $, all, announce, button, fill, json, line, make, onShown, put, reloadSaying, say, t } from "./common.js";
import { acts, ask, control, sure, values, withFile } from "./forms.js";

const blockForm = $("#block-form");
const tokenForm = $("#token-form");

// An empty box removes its setting.
function settingsIn(form) {
  const { block, ...filled } = values(form);
  const names = all("[name]:enabled:not([name=block])", form).map((each) => [each.name, null]);
  return { ...Object.fromEntries(names), ...filled };
}

acts($("#settings-form .primary"), async () => {
  const { notices } = await json("PATCH /v1/settings", settingsIn($("#settings-form")));
  reloadSaying({ success: t.saved, notices });
});

acts($("#welcome-form .onward"), async () => {
  const form = $("#welcome-form");
  const { block } = values(form);
  const saved = await json("PATCH /v1/settings", settingsIn(form));
  const taken = block ? await json("/v1/register/block", { block }) : { notices: [] };
  form.hidden = true;
  $("#welcome-printer").hidden = false;
  $("#welcome-printer h1").focus();
  say($("#welcome-printer"), { notices: [...saved.notices, ...taken.notices] });
});
$("#start-work").onclick = () => reloadSaying({}, "");

addEventListener("standing", ({ detail: now }) => {
  $("#moved").hidden = now.hold !== "moved";
  put($("#blocks"),
    line("", make("b", {}, now.block ? fill(t.setup.own_block, now) : t.setup.no_block)),
    ...now.other_blocks.map((other) => line("hint", `${other.block}: ${other.station}`)));
});

const changing = async (...request) => ({ ...(await json(...request).finally(() => announce("register"))), success: t.saved });
acts($(".take", blockForm), async () => {
  const asked = values(blockForm);
  const agreed = await sure(t.setup.block, [line("figure", asked.block), line("", t.setup.sure_block)], t.setup.take);
  return agreed && changing("/v1/register/block", asked).finally(() => (control(blockForm, "overrule").value = ""));
});
acts($("#moved"), () => sure(t.setup.moved, [line("", t.setup.moved_hint)], t.yes, () => changing("/v1/register/moved", {})));

async function restore(found, _, form) {
  const { notices } = await json(`/v1/register/restore?${new URLSearchParams(found)}`, withFile(control(form, "file").files[0]));
  reloadSaying({ success: t.setup.restored, notices }, "#register");
}

for (const each of all("button.restore")) each.onclick = () => ask("restore", { act: restore });
for (const each of all(".practise")) {
  acts(each, async () => {
    say(each.form, { notices: [t.wait] });
    location.assign(`${(await json("/v1/practice", {})).address}/?lang=${document.documentElement.lang}`);
  });
}

for (const [name, route] of [["logo", "PUT /v1/settings/logo"], ["stocks", "/v1/stocks"]]) {
  const input = control($("#files-form"), name);
  const saved = ({ notices }) => reloadSaying({ success: t.saved, notices });
  input.onchange = () => json(route, withFile(input.files[0])).then(saved, (problem) => say(input.form, problem));
}
for (const each of all("#no-logo")) acts(each, () => json("DELETE /v1/settings/logo").then(() => reloadSaying({ success: t.saved })));

function tokenLine({ name, role }) {
  const act = () => json(`DELETE /v1/tokens/${encodeURIComponent(name)}`);
  const revoke = () => sure(fill(t.tokens.sure, { name }), [], t.tokens.revoke, act).then(() => (say(tokenForm), listTokens()));
  return make("div", { class: "line" }, make("b", {}, name), t.roles[role], button(t.tokens.revoke, revoke, "quiet end"));
}

async function listTokens() {
  const { tokens } = await json("/v1/tokens").catch(() => ({ tokens: [] }));
  put($("#tokens"), ...tokens.filter((token) => !token.revoked).map(tokenLine));
}

acts($(".add", tokenForm), async () => {
  const { token } = await json("/v1/tokens", values(tokenForm));
  listTokens();
  return { success: [t.tokens.copy, " ", make("code", {}, token)] };
});
onShown("setup", listTokens);
