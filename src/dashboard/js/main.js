// Routes: #/ is the start page, #/plan the day's form, #/new the JSON editor, #/cascade/NAME a cascade's form, and
// #/jobs/ID a job.

import { get } from "./api.js";
import { cascadeView } from "./cascade/view.js";
import { onceBack } from "./connection.js";
import { byId, fill, h } from "./dom.js";
import { editorView } from "./editor/view.js";
import { homeView } from "./home.js";
import { JobList } from "./jobs/list.js";
import { jobView } from "./jobs/view.js";
import { mayAskAgain, setUpKeyButton, storedKey } from "./key.js";
import { planView } from "./plan/view.js";
import { button, messageOf, notice } from "./widgets.js";

const jobs = new JobList(byId("jobs"), byId("connection"));
let leaving = new AbortController();

async function showRoute() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const [, page, id] = location.hash.split("/");
  // A view of its own, so that a late answer to the last route has nowhere to show.
  const view = h("div", { class: "view" });
  fill(byId("view"), view);
  document.title = "Forebay";
  try {
    if (page === "jobs" && id) await jobView(view, id, signal, () => jobs.refresh());
    else if (page === "cascade") await cascadeView(view, decodeURIComponent(id ?? ""), signal);
    else await (page === "plan" ? planView : page === "new" ? editorView : homeView)(view, signal);
  } catch (error) {
    const again = () => {
      mayAskAgain();
      showRoute();
    };
    view.append(notice("bad", messageOf(error)), h("p", {}, button("Try again", again)));
    onceBack(error, () => signal.aborted || showRoute());
  }
}

/** Under a read-only key, the styles hide every control of the class `writes`. */
async function showAccess() {
  const access = storedKey() && (await get("v1/access").catch((error) => onceBack(error, showAccess)));
  document.body.classList.toggle("read-only", Boolean(access?.read_only));
}

addEventListener("keychange", () => {
  jobs.clear();
  jobs.refresh();
  showAccess();
});
addEventListener("hashchange", () => {
  showRoute();
  jobs.refresh();
  byId("view").focus({ preventScroll: true });
  scrollTo(0, 0);
});
byId("jobs-button").addEventListener("click", () => {
  byId("jobs").focus({ preventScroll: true });
  byId("jobs").scrollIntoView();
});
setUpKeyButton(showRoute);
showAccess();
showRoute();
jobs.refresh();
