// Queuing a job, with the labels by which it is found again.

import { post } from "../api.js";
import { draft, updateDraft } from "../draft.js";
import { objectIn } from "../forms/form.js";
import { wallTime, zoneOf } from "../zones.js";

/** @import { Job, Kind } from "../types.js" */

/**
 * Queues a job and opens its page.
 * @param {Kind} kind
 * @param {string} text
 * @param {Job["labels"]} [labels] any but those that follow from the request
 */
export async function submit(kind, text, labels = {}) {
  const request = objectIn(text) ?? {};
  const startMs = kind === "dispatch" ? Date.parse(request.start) : NaN;
  const [day, from] = Number.isNaN(startMs) ? [] : wallTime(startMs, zoneOf(request)).split("T");
  const cascade = typeof request.cascade === "string" ? request.cascade : undefined;
  const given = Object.entries({ ...labels, cascade, day, from }).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given.map(([key, value]) => ["label", `${key}=${value}`]));
  /** @type {Job} */
  const job = await post(`v1/${kind.replace("_", "-")}?${query}`, text);
  location.hash = `#/jobs/${job.id}`;
}

/** The draft may then be replaced without a question, unless it was changed meanwhile. */
export async function submitDraft() {
  const sent = draft.get();
  if (!sent) return;
  await submit(sent.kind, sent.text, sent.labels);
  if (draft.get()?.text === sent.text) updateDraft({ isUnsent: false });
}
