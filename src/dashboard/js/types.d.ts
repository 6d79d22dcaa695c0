// What the dashboard reads of the API's answers. openapi/forebay.json describes them in full.

export type Kind = "dispatch" | "simulate" | "compare" | "hosting_capacity";
export type Outcome = "optimal" | "feasible" | "infeasible" | "undetermined";
export type Series = number | number[];

export interface Job {
  id: string;
  kind: Kind;
  name: string | null;
  status: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  outcome: Outcome | null;
  progress: number;
  created_at: string;
  error: string | null;
}

export interface Fault {
  pointer: string;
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

export interface PlantSpec {
  id: string;
  name?: string | null;
  downstream?: string | null;
  spill_to?: string | null;
  travel_time_h?: number | null;
  head_curve: { volume_hm3: number; head_m: number }[];
  min_volume_hm3?: number | null;
  max_volume_hm3: number;
  min_head_m?: number | null;
  max_head_m?: number | null;
  max_discharge_m3s: number;
  max_power_mw: number;
}

export type Limit = "min_volume_hm3" | "max_volume_hm3" | "min_head_m" | "max_head_m" | "max_discharge_m3s";

export interface DispatchRequest {
  cascade: { plants: PlantSpec[]; batteries?: { id: string; capacity_mwh: number }[] | null };
  step_minutes?: number | null;
  initial: Record<string, { volume_hm3?: number | null; energy_mwh?: number | null }>;
  forecast: { price_per_mwh?: Series | null };
  limits?: Record<string, Partial<Record<Limit, Series | null>> | null> | null;
}

export interface PlantResult {
  id: string;
  power_mw: number[];
  discharge_m3s: number[];
  spill_m3s: number[];
  volume_hm3: number[];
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
  total: EnergyFigures & { load_mwh: number; unserved_mwh: number; solar_mwh: number; curtailed_mwh: number };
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
  batteries: { id: string; charge_mw: number[]; discharge_mw: number[]; energy_mwh: number[] }[];
  system: { load_mw: number[] | null } & Record<"solar_mw" | "curtailed_mw" | "unserved_mw" | "export_mw", number[]>;
  objective: { kind: string; value: number | null; bound: number | null };
  energy: Energy | null;
  relaxation_error: PowerError | null;
  schedule_error: PowerError | null;
  marginal_values: { water_m3_per_mwh: (number | null)[] } | null;
  violations: Violation[];
  windows?: { outcome: Outcome }[];
}

export interface Variant {
  name: string;
  outcome: Outcome;
  objective: string;
  value: number | null;
  steps_solved: number;
  figures: {
    mean_live_volume_hm3: number;
    mean_potential_cascade_mwh: number;
    spill_hm3: number;
    curtailed_mwh: number;
    unserved_mwh: number;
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
