// Files into the editor: a JSON file that has a cascade is the request, and the others are its forecasts.

import { cascadePath, get, post, sentencesOf } from "../api.js";
import { pretty } from "../draft.js";
import { counted } from "../format.js";
import { holds, objectIn } from "../forms/form.js";

/** @import { ForecastTable } from "../types.js" */

/** Files that were not taken. The request stays as it was. */
export class FileFaults extends Error {
  /** @param {string[]} sentences */
  constructor(sentences) {
    super("The files were not read, and the request is unchanged.");
    this.sentences = sentences;
  }
}

/**
 * The request's text with the files in it, and sentences that say what was read.
 * @param {File[]} files
 * @param {string} text the request so far
 * @param {[string, string][]} options for reading tables
 */
export async function readFiles(files, text, options) {
  const texts = await Promise.all(files.map((file) => (/\.json$/i.test(file.name) ? decode(file) : "")));
  // By its text, so that a request with broken JSON can be mended here.
  const requests = files.filter((_, index) => /"cascade"\s*:/.test(texts[index]));
  const tables = files.filter((file) => !requests.includes(file));
  if (requests.length > 1) throw new FileFaults([`Give one request at a time, not ${names(requests)}.`]);
  if (requests.length > 0) text = texts[files.indexOf(requests[0])];
  const notes = requests.map((file) => `${file.name} is the request.`);
  if (tables.length === 0) return { text, notes, isNew: true };

  const request = parseRequest(text);
  const read = await readTables(tables, [...options, ...(await plantIds(request)).map((id) => ["plant", id])]);
  notes.push(...read.flatMap(describe), ...merge(request, read));
  return { text: pretty(request), notes, isNew: requests.length > 0 };
}

/**
 * UTF-8, or UTF-16 as PowerShell writes it. JSON starts with ASCII, so a zero byte shows UTF-16 without a mark.
 * @param {File} file
 */
async function decode(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const [first, second] = bytes;
  const encoding = first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new FileFaults([`${file.name} is not UTF-8 or UTF-16 text. Save it as UTF-8.`]);
  }
}

/** @param {string} text */
function parseRequest(text) {
  const request = objectIn(text.trim() || "{}");
  if (request) return request;
  throw new FileFaults(["Mend the request first: forecasts can only be put into a valid JSON object."]);
}

/**
 * So that the tables' headers can be matched to them. A stored cascade is looked up.
 * @param {any} request
 * @returns {Promise<string[]>}
 */
async function plantIds({ cascade }) {
  const whole = typeof cascade === "string" ? await get(cascadePath(cascade)) : cascade;
  const plants = Array.isArray(whole?.plants) ? whole.plants : [];
  return plants.map((/** @type {any} */ plant) => plant?.id).filter((/** @type {any} */ id) => typeof id === "string");
}

/** @typedef {ForecastTable & { name: string }} NamedTable */

/**
 * @param {File[]} files
 * @param {string[][]} query
 * @returns {Promise<NamedTable[]>} with the same steps
 */
async function readTables(files, query) {
  /** @type {NamedTable[]} */
  const tables = [];
  const faults = [];
  for (const file of files) {
    try {
      const search = new URLSearchParams([["file", file.name], ...query]);
      tables.push({ name: file.name, ...(await post(`v1/tables/forecast?${search}`, file)) });
    } catch (error) {
      faults.push(
        ...sentencesOf(error).map((sentence) =>
          sentence.includes(file.name) ? sentence : `${file.name}: ${sentence}`,
        ),
      );
    }
  }
  const shortest = Math.min(...tables.map((table) => table.step_minutes ?? Infinity));
  const differ = tables.some((table) => (table.step_minutes ?? shortest) > shortest);
  if (differ && !query.some(([name]) => name === "split_minutes")) {
    return readTables(files, [...query, ["split_minutes", `${shortest}`]]);
  }
  faults.push(...disagreements(tables));
  if (faults.length > 0) throw new FileFaults(faults);
  return tables;
}

/** @param {NamedTable[]} tables */
function* disagreements(tables) {
  for (const key of /** @type {const} */ (["start", "step_minutes", "steps"])) {
    const given = tables.filter((table) => table[key] != null);
    const values = given.map((table) => (key === "start" ? Date.parse(table.start ?? "") : table[key]));
    const listed = given.map((table) => `${table[key]} in ${table.name}`);
    if (new Set(values).size > 1) yield `The tables differ in ${key}: ${listed.join(", ")}.`;
  }
  const givers = Map.groupBy(
    tables.flatMap(({ name, forecast }) => seriesNames(forecast).map((series) => ({ name, series }))),
    ({ series }) => series,
  );
  for (const [series, files] of givers) {
    if (files.length > 1) yield `${series} is given more than once: in ${names(files)}.`;
  }
}

/**
 * Puts the tables into the request, and says what else changed or stayed.
 * @param {any} request
 * @param {NamedTable[]} tables
 */
function merge(request, tables) {
  const notes = [];
  for (const key of /** @type {const} */ (["start", "step_minutes"])) {
    const value = tables.find((table) => table[key] != null)?.[key];
    if (value == null && key in request) notes.push(`The tables give no ${key}, so it stays ${request[key]}.`);
    if (value != null && value !== request[key]) notes.push(`${key} is now ${(request[key] = value)}.`);
  }
  if (request.steps != null && request.steps !== tables[0].steps) notes.push(`steps is now ${tables[0].steps}.`);
  delete request.steps;
  let merged = holds(request.forecast) ? request.forecast : {};
  for (const { forecast } of tables) {
    // Solar is given one way or the other.
    if (forecast.solar_mw) delete merged.solar_capacity_factor;
    if (forecast.solar_capacity_factor) delete merged.solar_mw;
    const inflow = forecast.inflow_m3s && { inflow_m3s: { ...merged.inflow_m3s, ...forecast.inflow_m3s } };
    merged = { ...merged, ...forecast, ...inflow };
  }
  request.forecast = merged;
  const read = tables.flatMap((table) => seriesNames(table.forecast));
  const kept = seriesNames(merged).filter((series) => !read.includes(series));
  return kept.length > 0 ? [...notes, `Kept from the request: ${kept.join(", ")}.`] : notes;
}

/** @param {NamedTable} table */
function describe({ name, steps, columns, warnings }) {
  const read = columns.map(({ header, field }) => `“${header}” as ${field}`);
  return [`${name}: ${counted(steps, "step")}, with ${read.join(", ")}.`, ...warnings];
}

/** @param {ForecastTable["forecast"]} forecast */
function seriesNames({ inflow_m3s, ...others }) {
  return [...Object.keys(others), ...Object.keys(inflow_m3s ?? {}).map((id) => `inflow_m3s.${id}`)];
}

/** @param {{ name: string }[]} files */
function names(files) {
  return files.map((file) => file.name).join(" and ");
}
