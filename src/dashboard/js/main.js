// Routes: #/ is the start page, #/new the editor, and #/jobs/ID a job.

import { byId, fill, h } from "./dom.js";
import { editorView } from "./editor/view.js";
import { homeView } from "./home.js";
import { JobList } from "./jobs/list.js";
import { jobView } from "./jobs/view.js";
import { setUpKeyButton } from "./key.js";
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
    else await (page === "new" ? editorView : homeView)(view, signal);
  } catch (error) {
    view.append(notice("bad", messageOf(error)), h("p", {}, button("Try again", showRoute)));
  }
}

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
setUpKeyButton(() => {
  showRoute();
  jobs.refresh();
});
showRoute();
jobs.refresh();
