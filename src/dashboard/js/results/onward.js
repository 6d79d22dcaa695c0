// From a schedule to the next plan: the next day, or the rest of this one.

import { fill, h } from "../dom.js";
import { replacementNotice } from "../jobs/newer.js";
import { planAgain, planNextDay } from "../plan/begin.js";
import { button, field, guarded } from "../widgets.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { Job, SolvedJob } from "../types.js" */

/**
 * @param {Timeline} timeline
 * @param {Job} job
 * @param {SolvedJob} solved with dates
 */
export function onwardBar(timeline, job, solved) {
  const { clock, steps } = timeline;
  const messages = h("div");
  const range = { min: clock.wallTime(0), max: clock.wallTime(steps - 1) };
  const time = h("input", { type: "datetime-local", title: "Or click on a chart", value: range.min, ...range });
  const show = () => (time.value = clock.wallTime(timeline.chosen ?? 0));
  time.addEventListener("input", () => time.value && timeline.choose(clock.stepAtWallTime(time.value)));
  time.addEventListener("blur", show);
  timeline.on("choice", () => time === document.activeElement || show());
  // A plan that is under way is most likely planned again from its next step.
  const now = clock.stepAt(new Date().toISOString());
  if (now >= 0 && now < steps) timeline.choose(Math.ceil(now));

  /** @param {() => Promise<void>} open */
  const goingOn = (open) =>
    guarded(messages, async () => {
      // Asked anew, since this page may have been open for hours.
      const replaced = await replacementNotice(job, solved);
      if (!replaced || confirm("A newer plan has replaced this one. Go on from this older one all the same?"))
        await open();
      else fill(messages, replaced);
    });
  const again = goingOn(() => planAgain(job, solved, timeline.chosen ?? 0));
  const nextDay = goingOn(() => planNextDay(job, solved));
  const bar = h(
    "div",
    { class: "actions onward writes" },
    field("From", time),
    button("Plan again from here", again),
    button("Next day", nextDay, { class: "primary" }),
  );
  return [bar, messages];
}
