// What the dashboard reads of the API's answers. openapi/forebay.json describes them in full.

export type Kind = "dispatch" | "simulate" | "compare" | "hosting_capacity";
export type Outcome = "optimal" | "feasible" | "best_effort" | "infeasible" | "undetermined";
export type Trouble = "load_unserved" | "reserve_short" | "not_physical";
export type Series = number | number[];

export interface Job {
  id: string;
  kind: Kind;
  name: string | null;
  status: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  outcome: Outcome | null;
  progress: number;
  created_at: string;
  started_at: string | null;
  troubles: Trouble[];
  error: string | null;
  unserved_mwh: number | null;
  labels: Record<string, string | undefined>;
}

export interface SolvedJob<Result = DispatchResult> {
  result: Result;
  request: DispatchRequest;
}

export interface JobPage {
  job: Job;
  /** The job that this one goes on from. */
  earlier: SolvedJob | null;
  /** Aborted when the page is left. */
  signal: AbortSignal;
}

export interface Fault {
  pointer: string;
  code: string;
  detail: string;
}

export interface Example {
  name: string;
  kind: Kind;
  description: string;
}

export interface ForecastTable {
  start?: string;
  step_minutes?: number;
  steps: number;
  forecast: { solar_mw?: Series; solar_capacity_factor?: Series; inflow_m3s?: Record<string, Series> };
  columns: { header: string; field: string }[];
  warnings: string[];
}

export interface TablePreview {
  sheets: string[];
  columns: { header: string; holds: "time" | "numbers" | "text"; field?: string; unit?: string; members?: number }[];
  rows: string[][];
  filters: { column: string; values: string[] }[];
  first_day?: string;
  last_day?: string;
  step_minutes?: number;
  needs: string[];
  errors: string[];
  reading?: ForecastTable;
}

/** Fields that a request may leave out, or set to null. */
type Optional<Name extends string, Value = number> = { [Field in Name]?: Value | null };

export interface MachineSpec extends Optional<
  "max_power_mw" | "max_discharge_m3s" | "min_running_mw" | "start_cost" | "min_up_h" | "min_down_h"
> {
  id: string;
  efficiency?: number | { head_m?: number; discharge_m3s?: number; efficiency: number }[] | null;
  generator_efficiency?: number | { power_mw: number; efficiency: number }[] | null;
  forbidden_mw?: [number, number][] | null;
}

export type Limit = `${"min" | "max"}_${"volume_hm3" | "head_m" | "level_m"}`;

export interface PlantSpec
  extends
    MachineSpec,
    Optional<"name" | "downstream" | "spill_to", string>,
    Optional<Limit | "tailwater_level_m" | "travel_time_h" | "spill_travel_time_h" | "release_ramp_m3s_per_h"> {
  head_curve?: { volume_hm3: number; head_m: number }[] | null;
  level_curve?: { volume_hm3: number; level_m: number }[] | null;
  max_volume_hm3: number;
  units?: MachineSpec[] | null;
  pump?: ({ max_power_mw: number } & Optional<"start_cost" | "min_up_h" | "min_down_h">) | null;
}

export interface WaterwaySpec extends Optional<"travel_time_h" | "min_flow_m3s" | "max_flow_m3s"> {
  id: string;
  from: string;
  to?: string | null;
}

export interface Cascade {
  name?: string | null;
  plants: PlantSpec[];
  batteries?: ({ id: string; capacity_mwh: number } & Optional<"min_energy_mwh" | "wear_cost_per_mwh">)[] | null;
  waterways?: WaterwaySpec[] | null;
}

export interface Outage {
  id: string;
  from: string;
  until: string;
  max_power_mw?: number | null;
}

type Reserve = "reserve_up_mw" | "reserve_down_mw";
type StepLimit =
  Limit | "max_power_mw" | "max_pump_mw" | "max_discharge_m3s" | "min_energy_mwh" | "min_flow_m3s" | "max_flow_m3s";

export interface DispatchRequest {
  cascade: Cascade;
  start?: string | null;
  zone?: string | null;
  step_minutes?: number | null;
  initial: Record<string, Optional<"volume_hm3" | "level_m" | "power_mw" | "pump_mw" | "energy_mwh">>;
  forecast: Optional<"price_per_mwh" | Reserve, Series>;
  limits?: Record<string, Optional<StepLimit, Series> | null> | null;
  outages?: Outage[] | null;
  objective?: { battery_value_per_mwh?: Record<string, number> | null } | null;
}

export interface PlantResult extends Partial<Record<"level_m" | "pump_mw" | "pump_m3s" | Reserve, number[]>> {
  id: string;
  power_mw: number[];
  discharge_m3s: number[];
  spill_m3s: number[];
  volume_hm3: number[];
  net_head_m: number[];
  water_value_per_hm3?: (number | null)[] | null;
  units?: { id: string; power_mw: number[]; discharge_m3s: number[]; net_head_m: number[] }[];
}

export interface BatteryResult extends Partial<Record<Reserve, number[]>> {
  id: string;
  charge_mw: number[];
  discharge_mw: number[];
  energy_mwh: number[];
}

export interface EnergyFigures {
  potential_start: { cascade_mwh: number };
  potential_end: { cascade_mwh: number };
  mean_live_volume_hm3: number;
  generation_mwh: number;
  mwh_per_hm3: number | null;
  spill_hm3: number;
}

export interface Energy {
  plants: (EnergyFigures & { id: string; share_percent: number })[];
  total: EnergyFigures & {
    load_mwh: number;
    unserved_mwh: number;
    solar_mwh: number;
    curtailed_mwh: number;
    pumped_mwh?: number;
  };
}

export interface PowerError {
  plants: { mean_mw: number; max_mw: number; mean_percent: number }[];
  max_total_mw: number;
}

export interface Violation {
  constraint: string;
  plant: string | null;
  step: number;
  amount: number;
  unit: string;
  detail: string;
}

export interface Solved {
  outcome: Outcome;
  warnings: string[];
  solver: { version: string; highs_version: string; lp_count: number; time_s: number };
}

export interface DispatchResult extends Solved {
  method: string;
  physical: boolean;
  step_minutes: number;
  time?: string[];
  plants: PlantResult[];
  batteries: BatteryResult[];
  waterways?: { id: string; flow_m3s: number[] }[];
  system: { load_mw: number[] | null; pump_mw?: number[] } & Record<
    "solar_mw" | "curtailed_mw" | "hydro_mw" | "unserved_mw" | "export_mw",
    number[]
  >;
  objective: { kind: string; value: number | null; bound: number | null };
  energy: Energy | null;
  relaxation_error: PowerError | null;
  schedule_error: PowerError | null;
  marginal_values: { water_m3_per_mwh: (number | null)[] } | null;
  money?: Record<"sales" | "starts_and_stops" | "wear" | "left_in_store", number>;
  final_state: object | null;
  violations: Violation[];
  lookahead?: { gap: number | null };
  unserved?: { proven_necessary: boolean };
  windows?: { outcome: Outcome }[];
}

export interface Variant {
  name: string;
  outcome: Outcome;
  physical: boolean;
  objective: string;
  value: number | null;
  steps_solved: number;
  figures: {
    mean_live_volume_hm3: number;
    mean_potential_cascade_mwh: number;
    spill_hm3: number;
    curtailed_mwh: number;
    unserved_mwh: number;
    reserve_short_mwh?: number;
    potential_trace_mwh: number[];
    plants: { id: string; share_percent: number }[];
  } | null;
  change: { live_volume_percent: number | null; potential_cascade_percent: number | null } | null;
  violations: Violation[];
  warnings: string[];
}

export interface CompareResult extends Solved {
  variants: Variant[];
  trace_steps: number[];
  trace_time: string[] | null;
  inflow_solar_correlation: number | null;
}

export interface Search {
  limited_by: string;
  trials: { mw: number; passed: boolean; curtailed_share: number | null }[];
}

export interface HostingResult extends Solved {
  summary: string[];
  hydro_rating_mw: number;
  rule_of_thumb_mw: number;
  load: (Search & { peak_mw: number | null }) | null;
  solar: (Search & { capacity_mw: number | null }) | null;
}
