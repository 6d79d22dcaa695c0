// The part of the day's form that says when: the period, its zone and its steps.

import { h } from "../dom.js";
import { counted, stepName } from "../format.js";
import { control, typedIn } from "../forms/controls.js";
import { select } from "../widgets.js";
import { instantOf, MINUTE_MS, rememberZone, wallTime, zoneIn } from "../zones.js";
import { STEP_MINUTES } from "./timed-series.js";

/** @import { Slot } from "../forms/form.js" */
/** @import { Plan } from "./plan.js" */

/** While a year is typed, the input passes through the years 2, 20 and 202. */
const EARLIEST = "1900-01-01T00:00";

/**
 * An input for a time on the plan's clock, which follows that time except while it is typed in.
 * @param {Slot} slot
 * @param {Plan} plan
 * @param {() => number} instant NaN where there is none
 * @param {(instant: number) => void} onChange
 */
export function timeInput({ form }, plan, instant, onChange) {
  const input = h("input", { type: "datetime-local", min: EARLIEST, max: "2199-12-31T00:00" });
  const show = () => (input.value = Number.isNaN(instant()) ? "" : wallTime(instant(), plan.zone));
  input.addEventListener(
    "input",
    () => input.value && input.validity.valid && onChange(instantOf(input.value, plan.zone)),
  );
  input.addEventListener("blur", show);
  form.watch(() => input === document.activeElement || show());
  return input;
}

/**
 * @param {Slot} request
 * @param {Plan} plan
 */
export function periodFields(request, plan) {
  const { form } = request;
  /** @param {Parameters<Plan["setPeriod"]>[0]} period */
  const change = (period) => {
    plan.setPeriod(period);
    form.changed();
  };
  const from = timeInput(
    request,
    plan,
    () => (plan.isDated ? plan.startMs : NaN),
    (startMs) => {
      plan.moveTo(startMs);
      form.changed();
    },
  );
  const until = timeInput(
    request,
    plan,
    () => (plan.isDated ? plan.endMs : NaN),
    (endMs) => plan.isDated && endMs > plan.startMs && change({ endMs }),
  );

  const minutes = [...new Set([...STEP_MINUTES, plan.stepMs / MINUTE_MS])];
  const step = select(Object.fromEntries(minutes.map((each) => [each, stepName(each)])));
  step.value = `${plan.stepMs / MINUTE_MS}`;
  step.addEventListener("change", () => change({ stepMs: Number(step.value) * MINUTE_MS }));

  const lookahead = h("input", { type: "number", min: 0, step: "any", value: plan.lookaheadHours });
  lookahead.addEventListener("input", () => change({ lookaheadHours: Math.max(lookahead.valueAsNumber || 0, 0) }));

  const count = h("small");
  form.watch(() => (count.textContent = counted(plan.steps, "step")));
  const untilControl = control(request.at("steps"), "Until", until);
  untilControl.append(count);
  return [
    control(request.at("start"), "From", from),
    untilControl,
    zoneField(request, plan),
    control(request.at("step_minutes"), "Step", step),
    control(request.at("lookahead_steps"), "Look ahead", lookahead, { unit: "h", hint: "Planned too, but not kept." }),
  ];
}

/**
 * @param {Slot} request
 * @param {Plan} plan
 */
function zoneField(request, plan) {
  const slot = request.at("zone");
  const input = h("input", {
    value: slot.get() ?? plan.zone,
    list: "zones",
    autocapitalize: "off",
    autocomplete: "off",
  });
  const read = () =>
    typedIn(input, (text) => {
      if (!zoneIn(text))
        throw new Error(`“${text}” is no time zone. Give a name such as Europe/Oslo, or an offset such as +01:00.`);
    });
  input.addEventListener("input", () => {
    const zone = zoneIn(input.value);
    read();
    if (!zone) return slot.set(input.value.trim() || undefined);
    plan.setZone(zone);
    rememberZone(zone);
    request.form.changed();
  });
  input.addEventListener("blur", () => input.validity.valid && (input.value = plan.zone));
  read();
  const names = Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }));
  const element = control(slot, "Time zone", input, { hint: "A name, or an offset such as +03:00." });
  element.append(h("datalist", { id: "zones" }, names));
  return element;
}
