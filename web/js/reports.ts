// The JSON reports of the command line, with the same names. `docs/reports.md` explains each field.

export type Point = [x: number, y: number, z: number];

export type Severity = "error" | "warning";

export interface ProductInfo {
  /** Its entity id; in a mesh file, the number of its object. */
  id: number;
  /** Its GlobalId. An object of a mesh file is given one. */
  guid: string;
  /** Such as "IfcWall"; "Mesh" in a mesh file. */
  type: string;
  name: string | null;
}

/** A problem that is not a finding, such as a product that could not be meshed. */
export interface Diagnostic {
  severity: Severity;
  message: string;
  entity: number | null;
  product: ProductInfo | null;
  /** The type that is not read, if that is the cause. */
  unsupported: string | null;
  /** The kind of guess, if something was read as it was meant rather than as it is written. */
  guess?: string;
}

export interface Finding {
  rule: string;
  severity: Severity;
  message: string;
  /** The ids of the shells, and then of the faces, at fault. */
  entities: number[];
  /** In a face set or mesh, the indices of the faces at fault, from 1. */
  faces?: number[];
  /** In the item's own coordinates. */
  at: Point;
  size?: { kind: string; value: number };
  changes_shape: boolean;
  /** In world coordinates. */
  positions?: { guid: string; at: Point }[];
  /** Whether a repair with the default options mends it, if that was tried. */
  mendable?: boolean;
}

export interface ShellReport {
  id: number;
  faces: number;
  loops: number;
  edges: number;
  vertices: number;
  components: number;
  boundary_edges: number;
  non_manifold_edges: number;
  misoriented_edges: number;
  closed: boolean;
  manifold: boolean;
  boundary_loops: number | null;
  genus: number | null;
  area: number;
  volume: number | null;
}

export interface ItemReport {
  id: number;
  type: string;
  products: ProductInfo[];
  shells: ShellReport[];
  findings: Finding[];
}

export interface CheckReport {
  format: number;
  file: string;
  items: ItemReport[];
  diagnostics: Diagnostic[];
}

export interface ItemRepair {
  id: number;
  type: string;
  products: ProductInfo[];
  changed: boolean;
  actions: { step: string; count: number }[];
  marked_open: boolean;
  added: number[];
  absorbed: number[];
  removed?: boolean;
  moved: number;
  area_added: number;
  area_removed: number;
  before: Finding[];
  remaining: Finding[];
}

export interface RepairReport {
  format: number;
  file: string;
  /** Those that had an error or were changed. */
  items: ItemRepair[];
  diagnostics: Diagnostic[];
  /** The errors of what `repairTo` wrote, unless both files are IFC. */
  written?: Omit<CheckReport, "format">;
}

export interface Measurement extends ProductInfo {
  watertight: boolean;
  volume: number | null;
  area: number;
  min: Point;
  max: Point;
}

export interface MeasureReport {
  format: number;
  file: string;
  products: Measurement[];
  diagnostics: Diagnostic[];
}

export interface WriteReport {
  products: number;
  /** Counting each instance; 0 for IFC and STEP. */
  triangles: number;
  /** What to add to the file's coordinates, in its unit and with Z up, if it was shifted. */
  offset: Point | null;
  diagnostics: Diagnostic[];
}

export interface SectionReport {
  /** How many the plane cuts. */
  products: number;
  diagnostics: Diagnostic[];
}
