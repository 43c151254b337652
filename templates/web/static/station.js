import { $, reveal } from "./common.js";
import "./make.js";
import "./numbers.js";
import "./list.js";
import "./queue.js";

function showTab() {
  const links = [...document.querySelectorAll("nav a")];
  const current = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) {
    $(`${link.hash}-tab`).hidden = link !== current;
    if (link === current) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  for (const link of document.querySelectorAll(".aside a[lang]")) link.hash = current.hash;
  if (current.hash === "#find") $("#find-form input").focus(); // a scanner types into whatever has the focus
}

document.querySelectorAll("form").forEach(reveal);
addEventListener("hashchange", showTab);
showTab();
$("#sign-out")?.addEventListener("click", () => fetch("/session", { method: "DELETE" }).then(() => location.reload()));
