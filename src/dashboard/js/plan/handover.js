// How a plan goes on from an earlier job: by `after` where the service can do that, and else by what still fits.

import { post } from "../api.js";
import { hasLevels, reservoir } from "../cascade.js";
import { addNotes, draft, updateDraft } from "../draft.js";
import { holds } from "../forms/form.js";
import { MINUTE_MS } from "../zones.js";
import { newIds } from "./refit.js";

/** @import { Cascade, SolvedJob } from "../types.js" */
/** @import { Plan } from "./plan.js" */

/** @typedef {Record<string, Record<string, any>>} State by id, as in `initial` */

/**
 * The state that a job's schedule has at an instant, as the service works it out.
 * @param {string} id
 * @param {SolvedJob} earlier
 * @param {string} start
 * @returns {Promise<State>}
 */
async function plannedState(id, { request: { cascade } }, start) {
  const request = { cascade, after: id, start, steps: 1, forecast: { load_mw: 0 } };
  return (await post("v1/validate", JSON.stringify(request))).initial_state;
}

/**
 * What was typed of a stored request's state: all that the earlier schedule does not give.
 * @param {{ start: string, initial: State }} request
 * @param {string} id of the earlier job
 * @param {SolvedJob} earlier
 */
export async function measuredState({ start, initial }, id, earlier) {
  const planned = new Map(Object.entries(await plannedState(id, earlier, start)));
  const typed = Object.entries(initial).map(([member, state]) => {
    /** @param {[string, unknown]} entry */
    const differs = ([name, value]) => JSON.stringify(value) !== JSON.stringify(planned.get(member)?.[name]);
    return /** @type {const} */ ([member, Object.fromEntries(Object.entries(state).filter(differs))]);
  });
  return Object.fromEntries(typed.filter(([, state]) => Object.keys(state).length > 0));
}

/**
 * Whether `after` would carry all of a schedule's state over to a cascade.
 * @param {SolvedJob} earlier
 * @param {Cascade} cascade
 */
export function isOfCascade({ request: { cascade: old } }, cascade) {
  const [had, has] = [old, cascade].map(({ plants }) => JSON.stringify(plants.map(({ id }) => id).sort()));
  const isRetitled = old.name != null && cascade.name != null && old.name !== cascade.name;
  return had === has && !isRetitled && [...newIds(old, cascade).values()].every((id) => id === null);
}

/**
 * Puts what still fits of the earlier schedule's state in the place of `after`. What was typed stays.
 * @param {Plan} plan
 * @param {SolvedJob | null} earlier null if it is gone
 * @param {Cascade} cascade
 */
export async function goOnWithoutJob(plan, earlier, cascade) {
  const { request } = plan;
  const id = request.after ?? draft.get()?.outOfReach;
  const planned =
    earlier && reaches(earlier, plan) && (await plannedState(id, earlier, request.start).catch(() => null));
  if (earlier && planned) {
    const typed = new Map(Object.entries(holds(request.initial) ? request.initial : {}));
    const ids = newIds(earlier.request.cascade, cascade);
    const carried = Object.entries(planned).flatMap(([old, state]) => {
      const member = ids.has(old) ? ids.get(old) : old;
      if (member == null) return [];
      const { volume_hm3, level_m, ...others } = state;
      const own = typed.get(member) ?? {};
      const specs = [
        earlier.request.cascade.plants.find((spec) => spec.id === old),
        cascade.plants.find((spec) => spec.id === member),
      ];
      // A gauge reads the same level on a curve that was since corrected.
      const level =
        specs[0] &&
        specs.every((spec) => spec && hasLevels(spec)) &&
        (level_m ?? reservoir(specs[0]).levelAt(volume_hm3));
      const gauge = typeof level === "number" ? { level_m: Number(level.toFixed(4)) } : { volume_hm3, level_m };
      return [[member, { ...others, ...(own.volume_hm3 == null && own.level_m == null && gauge), ...own }]];
    });
    request.initial = JSON.parse(JSON.stringify(Object.fromEntries([...typed, ...carried])));
    updateDraft({ labels: { ...draft.get()?.labels, after: id } });
  }
  delete request.after;
  updateDraft({ outOfReach: undefined });
  addNotes([
    planned
      ? "The cascade has changed since the earlier schedule. The gauges hold what still fits of it: check them."
      : "The earlier schedule is gone, or does not fit this plan. Type every gauge, and what is running.",
  ]);
  plan.save(false);
}

/**
 * Takes `after` out while the plan starts outside the earlier schedule, as when a day is skipped, and puts it back.
 * @param {Plan} plan
 * @param {SolvedJob} earlier
 */
export function followStart(plan, earlier) {
  const { request } = plan;
  if (reaches(earlier, plan) === (request.after !== undefined)) return;
  const { after } = request;
  if (after === undefined) request.after = draft.get()?.outOfReach;
  else delete request.after;
  updateDraft({ outOfReach: after });
}

/**
 * @param {SolvedJob} earlier
 * @param {Plan} plan
 */
function reaches({ result: { time, step_minutes } }, { isDated, startMs }) {
  const elapsedMs = startMs - Date.parse(time?.[0] ?? "");
  return !isDated || (elapsedMs >= 0 && elapsedMs <= (time?.length ?? 0) * step_minutes * MINUTE_MS);
}
