import { $, call, say } from "./common.js";

const form = $("#sign-in");
form.onsubmit = (event) => {
  event.preventDefault();
  call("/session", { token: form.elements.token.value }).then(() => location.reload(), (problem) => say(form, problem));
};
