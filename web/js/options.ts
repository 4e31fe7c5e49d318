// The options of each call. Lengths are metres. `src/options.rs` reads them, and refuses any that it does not know.

/** The content of a file. A Node.js `Buffer` is a view, and a `File` is a `Blob`. */
export type Data = ArrayBuffer | ArrayBufferView | Blob;

/** One name, or several. */
export type Names = string | readonly string[] | ReadonlySet<string>;

export type Unit = "m" | "cm" | "mm" | "ft" | "in";

/** An extension such as `"glb"`, or a file's name that ends in one. */
export type Format<Extension extends string> = Extension | (string & Record<never, never>);

export type ModelExtension = "glb" | "gltf" | "obj" | "stl" | "ply" | "off" | "3mf" | "step" | "stp" | "ifc" | "ifczip";

export type ModelFormat = Format<ModelExtension>;

/** Hears how many parts of the present task are done, and how many it has. A call may have several tasks. */
export type ProgressListener = (done: number, total: number) => void;

export interface OpenOptions {
  /** What messages and reports call the file. By default it is the name of a `File`, or "model". */
  name?: string;
  /** The files that it names, by their paths from its folder: glTF buffers, OBJ materials, textures, STEP parts. */
  companions?: Readonly<Record<string, Data>> | ReadonlyMap<string, Data>;
  /** Is called while the model is meshed, checked or repaired. */
  onProgress?: ProgressListener;
  /** That of a mesh file's coordinates. IFC, STEP and 3MF state their own. */
  unit?: Unit;
  /** That of names which are not UTF-8, such as "shift_jis". By default it is guessed. */
  encoding?: string;
  /** Makes each group of an OBJ file an object of its own. */
  groups?: boolean;
  /** How deeply mapped items, booleans, curves and assemblies may nest: 100. */
  maxDepth?: number;
  /** How many placed shapes the model may expand to: 10 million. */
  maxInstances?: number;
  /** How many triangles it may have: 200 million. */
  maxTriangles?: number;
  /** How many bytes it may unpack to: 2 GiB. */
  maxUnzippedBytes?: number;
}

export interface CheckOptions {
  /** How near is too near. By default it is the precision that the file states. */
  tolerance?: number;
  /** Applies only these rules. */
  only?: Names;
  /** Leaves out these rules. */
  ignore?: Names;
  /** Leaves out findings with a smaller gap or depth, or a smaller area than its square. */
  minSize?: number;
  /** To tell what is `mendable`, items of up to so many faces are repaired on trial: 50,000. */
  maxTrialFaces?: number;
}

export interface RepairOptions {
  /** How near is too near. By default it is the precision that the file states. */
  tolerance?: number;
  /** The widest crack to weld: 0.0001. */
  maxGap?: number;
  /** Closes a sheet that claims to be closed, instead of marking it open. */
  closeSheets?: boolean;
  /** Sews together the open shells of each representation. */
  sew?: boolean;
  /** Makes solids of surface models that are closed. */
  promote?: boolean;
  /** An item stays as it is if more pairs of its triangles cross: 100,000. */
  maxCrossings?: number;
}

/** How finely curves become straight segments. */
export interface Resolution {
  /** The furthest that a segment may stray from its curve: 0.005, and in STEP at most a thousandth of a part. */
  chord?: number;
  /** The most that a curve may turn within one segment, in radians: 13°. */
  angle?: number;
  /** The most points that one curve, surface or sweep may have: 2 million. */
  maxSamples?: number;
}

export interface MeshOptions {
  /** Only these types and their subtypes, such as "IfcWall". */
  types?: Names;
  /** Not these types and their subtypes. */
  excludeTypes?: Names;
  /** Only the products with these GlobalIds, and their parts; of a storey or building, its contents. */
  guids?: Names;
  /** Only what is on the storeys with these names or GlobalIds. */
  storeys?: Names;
  /** Also openings, spaces, zones and virtual elements. */
  includeHidden?: boolean;
  /** Does not subtract openings from their hosts. */
  ignoreOpenings?: boolean;
  resolution?: Resolution;
}

export interface SceneOptions extends MeshOptions {
  /** Colours products that have no colour by their type, with see-through glass. */
  typeColours?: boolean;
  /** Takes out vertices, moving no surface further than this. */
  simplify?: number;
  /** Adds creases and boundaries, as lines. */
  edges?: boolean;
  /** Moves the model into map coordinates, as its IfcMapConversion says. */
  mapConversion?: boolean;
  /** Brings the middle of the model's box in plan to x = y = 0, and reports the `offset`. */
  centre?: boolean;
}

export interface ConvertOptions extends SceneOptions {
  /** That of STL, OBJ, PLY, OFF, 3MF and STEP: metres, and millimetres in the last two. */
  unit?: Unit;
  /** Writes STL and PLY as text. */
  ascii?: boolean;
  /** That of a new IFC file: "IFC4". */
  schema?: "IFC2X3" | "IFC4" | "IFC4X3";
  /** The unit of a new IFC file. */
  ifcUnit?: Unit;
  /** That of the product in a new IFC file. */
  name?: string;
  /** That of the product in a new IFC file: "IfcBuildingElementProxy". */
  productType?: string;
  /** Nests glTF nodes as the model does: site, building, storey, space, element, part. */
  tree?: boolean;
  /** Puts property and quantity sets into the extras of glTF nodes, in SI units. */
  properties?: boolean;
  /** Merges glTF meshes by material; with `tree`, in each storey. */
  merge?: boolean;
  /** Quantises and compresses glTF with meshopt. No point moves by more than 0.25 mm. */
  compress?: boolean;
}
