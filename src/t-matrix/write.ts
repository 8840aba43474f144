import { z } from "zod";
import { check } from "../check.js";
import { withHdf5 } from "./hdf5.js";
import { modesUpTo, type TMatrixData, tMatrixDataSchema } from "./modes.js";

export interface WriteTMatrixOptions {
  /** The file's attributes of the same names. */
  name?: string;
  description?: string;
}

const optionsSchema = z.strictObject({ name: z.string().optional(), description: z.string().optional() });

/**
 * The bytes of a `.tmat.h5` file that holds the T-matrices of `tMatrix` or `readTMatrix`.
 *
 * @example
 * await writeFile("rod.tmat.h5", await writeTMatrix(await tMatrix(problem), { name: "Gold rod" }));
 */
export async function writeTMatrix(data: TMatrixData, options: WriteTMatrixOptions = {}): Promise<Uint8Array> {
  const { wavelengths, medium, degree, matrices } = check(tMatrixDataSchema, data, ["data"]);
  const [attributes, modes] = [check(optionsSchema, options, ["options"]), modesUpTo(degree)];
  const count = modes.length ** 2;
  const part = (offset: 0 | 1): Float64Array =>
    new Float64Array(count * matrices.length).map(
      (_, i) => matrices[Math.floor(i / count)]?.[2 * (i % count) + offset] as number,
    );
  const { bytes } = await withHdf5(undefined, (file) => {
    for (const [name, text] of Object.entries({ ...attributes, storage_format_version: "v1" }))
      if (text !== undefined) file.create_attribute(name, text);
    // h5py takes a pair of fields with these names for a complex number.
    const [entries, dtype] = [
      new Map([
        ["r", part(0)],
        ["i", part(1)],
      ]),
      [
        ["r", "<d"],
        ["i", "<d"],
      ] as [string, string][],
    ];
    file.create_dataset({
      name: "tmatrix",
      data: entries,
      dtype,
      shape: [matrices.length, modes.length, modes.length],
    });
    file
      .create_dataset({ name: "vacuum_wavelength", data: Float64Array.from(wavelengths) })
      .create_attribute("unit", "nm");
    const [waves, embedding] = [file.create_group("modes"), file.create_group("embedding")];
    for (const name of ["l", "m"] as const)
      waves.create_dataset({ name, data: Int32Array.from(modes, (mode) => mode[name]) });
    waves.create_dataset({ name: "polarization", data: modes.map(({ polarization }) => polarization) });
    embedding.create_dataset({ name: "relative_permittivity", data: Float64Array.from(medium, (n) => n * n) });
    embedding.create_dataset({ name: "relative_permeability", data: Float64Array.from(medium, () => 1) });
    file.create_group("computation").create_attribute("software", "oseen");
  });
  return bytes;
}
