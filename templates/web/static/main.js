// The page starts here. core/ knows nothing of bodies or sites, parts/ is shared by views, and each view has a module.
import { find } from "./core/dom.js";
import { control } from "./core/forms.js";
import { startRouting } from "./core/router.js";
import { startScanner, takeScans } from "./core/scanner.js";
import { startFrame } from "./parts/frame.js";
import { startWatching } from "./parts/live.js";
import { lookUp } from "./parts/look-up.js";
import { takePhotographs } from "./parts/photograph.js";
import { loadStocks } from "./parts/sheets.js";
import { showAudit } from "./views/audit.js";
import { showBodies } from "./views/bodies.js";
import { showBody } from "./views/body.js";
import { showEditor } from "./views/editor.js";
import { showIssue } from "./views/issue.js";
import { showKit } from "./views/kit.js";
import { showList, takeDroppedFiles } from "./views/list.js";
import { showMake } from "./views/make.js";
import { showMove } from "./views/move.js";
import { showNetwork } from "./views/network.js";
import { showQueue } from "./views/queue.js";
import { showRegister } from "./views/register.js";
import { showRelease } from "./views/release.js";
import { showSets } from "./views/sets.js";
import { showSetup } from "./views/setup.js";
import { showSite } from "./views/site.js";
import { showSites } from "./views/sites.js";
import { showSource } from "./views/source.js";
import { showSources } from "./views/sources.js";
import { showWelcome } from "./views/welcome.js";

const realPort = new URLSearchParams(location.search).get("real-port");
if (realPort) sessionStorage.setItem("real-port", realPort);

startScanner();
takeScans(lookUp);
takePhotographs();
takeDroppedFiles();
find("#find").addEventListener("submit", (event) => {
  event.preventDefault();
  const box = control(find("#find"), "text");
  if (box.value.trim()) lookUp(box.value.trim());
  box.value = "";
});

await Promise.allSettled([startWatching(), loadStocks()]);
startFrame();
startRouting({
  audit: showAudit,
  bodies: showBodies,
  body: showBody,
  editor: showEditor,
  issue: showIssue,
  kit: showKit,
  list: showList,
  make: showMake,
  move: showMove,
  network: showNetwork,
  queue: showQueue,
  register: showRegister,
  release: showRelease,
  sets: showSets,
  setup: showSetup,
  site: showSite,
  sites: showSites,
  source: showSource,
  sources: showSources,
  welcome: showWelcome,
});
