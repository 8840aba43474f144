import type { Dataset, File } from "h5wasm";
import { z } from "zod";
import { check } from "../check.js";
import { messageOf, OseenError } from "../errors.js";
import { greatest } from "../numerics/lists.js";
import { listed, show } from "../wording.js";
import { withHdf5 } from "./hdf5.js";
import { HIGHEST_DEGREE, modeCount, modesUpTo, placeOf, type TMatrixData } from "./modes.js";

/** Complex entries of all matrices. */
const MOST_ENTRIES = 1e7;
/** In nm/s. */
const LIGHT_SPEED = 299_792_458e9;
const PREFIXES: Record<string, number> = {
  ...{ a: 1e-18, f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, µ: 1e-6, μ: 1e-6, m: 1e-3, c: 1e-2, d: 0.1 },
  ...{ "": 1, k: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15, E: 1e18 },
};

/** The ways to give the spectrum: the kind of unit of each, and its value in nm and s at a wavelength of 1 nm. */
const SPECTRA = {
  vacuum_wavelength: { unit: "length", atOne: 1 },
  vacuum_wavenumber: { unit: "wavenumber", atOne: 1 },
  angular_vacuum_wavenumber: { unit: "wavenumber", atOne: 2 * Math.PI },
  frequency: { unit: "frequency", atOne: LIGHT_SPEED },
  angular_frequency: { unit: "frequency", atOne: 2 * Math.PI * LIGHT_SPEED },
} as const;

/** The electric and the magnetic share of each kind of wave. */
const SHARES = new Map<string, [number, number]>([
  ...["electric", "tm", "n"].map((name): [string, [number, number]] => [name, [1, 0]]),
  ...["magnetic", "te", "m"].map((name): [string, [number, number]] => [name, [0, 1]]),
  ...["positive", "plus"].map((name): [string, [number, number]] => [name, [Math.SQRT1_2, Math.SQRT1_2]]),
  ...["negative", "minus"].map((name): [string, [number, number]] => [name, [Math.SQRT1_2, -Math.SQRT1_2]]),
]);

const badFile = (fault: string, cause?: unknown): OseenError =>
  new OseenError("BAD_FILE", `The T-matrix file ${fault}`, cause === undefined ? undefined : { cause });

function datasetAt(file: File, path: string): Dataset | undefined {
  const [group, name] = path.includes("/") ? (path.split("/") as [string, string]) : ["", path];
  const owner = group === "" ? file : file.keys().includes(group) ? file.get(group) : undefined;
  const found = owner && "keys" in owner && owner.keys().includes(name) ? owner.get(name) : undefined;
  if (!found || !("shape" in found)) return undefined;
  if ((found.shape ?? []).reduce((a, b) => a * b, 1) <= MOST_ENTRIES) return found;
  throw new OseenError(
    "TOO_LARGE",
    `${path} in the T-matrix file has more than ${MOST_ENTRIES} values. Split it by wavelength.`,
  );
}

/** The values of a dataset in one list. A complex one is a list of two. */
function valuesOf({ value, shape }: Dataset): unknown[] {
  const isList = typeof value === "object" && value !== null;
  const isOneComplex = shape?.length === 0 && Array.isArray(value) && !Array.isArray(value[0]);
  return isList && !isOneComplex ? Array.from(value as ArrayLike<unknown>) : [value];
}

const complexOf = (value: unknown): [number, number] =>
  Array.isArray(value) ? [Number(value[0]), Number(value[1])] : [Number(value), 0];

/** Of a unit such as "um", "nm^{-1}", "THz" or "fs^{-1}", in nm and s. */
function sizeOf(unit: string, kind: "length" | "wavenumber" | "frequency"): number {
  const [, prefix = "", base, inverse] = /^(.?)(m|s|Hz)(\^\{-1\})?$/u.exec(unit) ?? [];
  const size = (Object.hasOwn(PREFIXES, prefix) ? (PREFIXES[prefix] as number) : Number.NaN) * (base === "m" ? 1e9 : 1);
  const written = { m: inverse ? "wavenumber" : "length", s: inverse && "frequency", Hz: !inverse && "frequency" };
  return written[base as "m"] === kind ? (inverse ? 1 / size : size) : Number.NaN;
}

function wavelengthsOf(file: File): number[] {
  for (const [name, { unit: kind, atOne }] of Object.entries(SPECTRA)) {
    const dataset = datasetAt(file, name);
    if (!dataset) continue;
    const unit = dataset.attrs.unit?.value;
    // 1e-9 times 1e9 is not quite 1.
    const size = Number(sizeOf(String(unit), kind).toPrecision(15));
    if (Number.isNaN(size))
      throw badFile(`gives ${name} the unit ${show(unit)}, which is no ${kind}. Correct its attribute unit.`);
    const values = valuesOf(dataset).map(complexOf);
    if (!values.every(([re, im]) => re > 0 && Number.isFinite(re) && im === 0))
      throw badFile(`has a ${name} that is not real and positive. Only such frequencies can be read.`);
    return values.map(([value]) => (kind === "length" ? value * size : atOne / (value * size)));
  }
  throw badFile(`has none of ${listed(Object.keys(SPECTRA), "and")}. Add one.`);
}

/** One value, or one for each wavelength. */
function perWavelength<Value>(values: Value[], name: string, count: number): Value[] {
  if (values.length === count) return values;
  if (values.length === 1) return Array.from({ length: count }, () => values[0] as Value);
  throw badFile(`has ${count} matrices, but ${values.length} values of ${name}. Give one, or one for each.`);
}

function mediumOf(file: File, count: number): number[] {
  const real = (name: string, usual: number): number[] => {
    const dataset = datasetAt(file, `embedding/${name}`);
    const values = dataset ? valuesOf(dataset).map(complexOf) : [complexOf(usual)];
    return perWavelength(values, `embedding/${name}`, count).map(([re, im]) => (im === 0 ? re : Number.NaN));
  };
  const eps = real("relative_permittivity", 1);
  const indices = datasetAt(file, "embedding/refractive_index") ? real("refractive_index", 1) : eps.map(Math.sqrt);
  const impedances = datasetAt(file, "embedding/relative_impedance") ? real("relative_impedance", 1) : [];
  const isPlain =
    indices.every((n) => n > 0 && Number.isFinite(n)) &&
    impedances.every((value, i) => Math.abs(value * (indices[i] as number) - 1) < 1e-9) &&
    real("relative_permeability", 1).every((mu) => mu === 1) &&
    ["chirality", "chirality_parameter"].every((name) => real(name, 0).every((value) => value === 0));
  if (isPlain) return indices;
  throw badFile(
    "has an embedding that absorbs, or is magnetic or chiral. Only a transparent, plain medium can be read.",
  );
}

interface FileMode {
  l: number;
  /** The waves of oseen that make it up: their places and shares. */
  parts: [place: number, share: number][];
}

function modesOf(file: File, side: "incident" | "scattered"): FileMode[] {
  const [ls, ms, names] = ["l", "m", "polarization"].map((name) => {
    const dataset = datasetAt(file, `modes/${name}_${side}`) ?? datasetAt(file, `modes/${name}`);
    if (!dataset) throw badFile(`has no modes/${name}. Add it.`);
    return valuesOf(dataset);
  }) as [unknown[], unknown[], unknown[]];
  const seen = new Set<string>();
  return ls.map((_, i) => {
    const [l, m, shares] = [Number(ls[i]), Number(ms[i]), SHARES.get(String(names[i]).toLowerCase())];
    const mode = `the mode l = ${l}, m = ${m}, ${show(names[i])}`;
    if (!shares || !Number.isInteger(l) || !Number.isInteger(m) || l < 1 || Math.abs(m) > l)
      throw badFile(`has ${mode}, which is no spherical wave. Check its group modes.`);
    if (l > HIGHEST_DEGREE)
      throw new OseenError(
        "TOO_LARGE",
        `The T-matrix file has ${mode}, but the limit is l = ${HIGHEST_DEGREE}. Cut it there.`,
      );
    if (seen.has(String([l, m, shares])))
      throw badFile(`has ${mode} twice, as a cluster with several origins does. Expand it about one origin.`);
    seen.add(String([l, m, shares]));
    return {
      l,
      parts: shares.flatMap((share, kind): FileMode["parts"] => (share ? [[placeOf(l, m) + kind, share]] : [])),
    };
  });
}

function dataOf(file: File): TMatrixData {
  const dataset = datasetAt(file, "tmatrix");
  if (!dataset) throw badFile("has no dataset tmatrix. Check that it is the file you mean.");
  const [rows, columns, shape] = [modesOf(file, "scattered"), modesOf(file, "incident"), dataset.shape ?? []];
  if (shape.length > 3 || shape.at(-2) !== rows.length || shape.at(-1) !== columns.length || shape.includes(0)) {
    const wanted = `${rows.length} × ${columns.length} entries, or a list of such matrices`;
    throw badFile(
      `has a tmatrix of the shape ${show(shape)}, but its modes ask for ${wanted}. Write one list of wavelengths.`,
    );
  }
  const [count, degree] = [
    shape.length === 3 ? (shape[0] as number) : 1,
    greatest([...rows, ...columns].map(({ l }) => l)),
  ];
  const [wavelengths, size] = [perWavelength(wavelengthsOf(file), "the wavelength", count), modeCount(degree)];
  if (count * size * size > MOST_ENTRIES)
    throw new OseenError(
      "TOO_LARGE",
      `The T-matrix file has more than ${MOST_ENTRIES} entries. Split it by wavelength.`,
    );
  const entries = valuesOf(dataset).values();
  const matrices = wavelengths.map(() => {
    const matrix = new Float64Array(2 * size * size);
    for (const row of rows) {
      for (const column of columns) {
        const entry = complexOf(entries.next().value);
        for (const [a, left] of row.parts)
          for (const [b, right] of column.parts)
            for (const part of [0, 1] as const)
              (matrix[2 * (a * size + b) + part] as number) += left * right * entry[part];
      }
    }
    if (!matrix.every(Number.isFinite))
      throw badFile("has an entry that is not a finite number. Check the solve that made it.");
    return matrix;
  });
  return { wavelengths, medium: mediumOf(file, count), degree, modes: modesUpTo(degree), matrices };
}

const bytesSchema = z.union([z.instanceof(Uint8Array), z.instanceof(ArrayBuffer)], {
  error: "must be the file's bytes, as a Uint8Array or an ArrayBuffer. Read the file first.",
});

/**
 * Reads a `.tmat.h5` file, whatever its units and its order of waves, and whether they are by parity or by helicity.
 *
 * @example
 * const { wavelengths, modes, matrices } = await readTMatrix(await readFile("rod.tmat.h5"));
 *
 * @throws {OseenError} `BAD_FILE`; `TOO_LARGE` beyond the degree 40 or 10⁷ entries.
 */
export async function readTMatrix(content: Uint8Array | ArrayBuffer): Promise<TMatrixData> {
  const bytes = new Uint8Array(check(bytesSchema, content, ["content"]));
  try {
    return (await withHdf5(bytes, dataOf)).found;
  } catch (cause) {
    if (cause instanceof OseenError) throw cause;
    const reason = /\n/.test(messageOf(cause)) ? "" : ` (${messageOf(cause)})`;
    throw badFile(`cannot be read as HDF5${reason}. Check that it is the file you mean, and that it is whole.`, cause);
  }
}
