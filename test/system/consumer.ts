// A user's program, which is only compiled. A line that is marked as an error fails the test if it compiles.
import { diffract, OseenError, optimize, type ScatterProblem, scatter, thunderstorm } from "oseen";
import { plotSpectrum } from "oseen/plot";

const wavelengths = { from: 300, to: 700, count: 101 };

export async function sound(signal: AbortSignal): Promise<[number[], number[], number, SVGSVGElement]> {
  const silver = { particles: [{ shape: "sphere", radius: 40, material: "Ag" }], wavelengths } satisfies ScatterProblem;
  const spectrum = await scatter(silver, { signal, onProgress: ({ done, total }) => console.log(done / total) });
  const { decayRate } = await scatter({ ...silver, light: { position: [0, 0, 60], orientation: [0, 0, 1] } });
  const { best } = await optimize({
    parameters: { thickness: { min: 50, max: 150 } },
    objective: async ({ thickness }, controls) => {
      const coated = await diffract({ layers: [{ thickness, material: 1.38 }], below: 1.5, wavelengths }, controls);
      return Math.max(...coated.reflectance);
    },
  });
  return [spectrum.extinction, decayRate.total, best.parameters.thickness, plotSpectrum(spectrum)];
}

export const isBadInput = (error: unknown): boolean => error instanceof OseenError && error.code === "INVALID_INPUT";

export async function faulty(error: OseenError): Promise<unknown[]> {
  const spectrum = await scatter({ particles: [{ shape: "sphere", radius: 40, material: "Ag" }], wavelengths });
  return [
    // @ts-expect-error: a sphere needs a radius
    scatter({ particles: [{ shape: "sphere", material: "Ag" }], wavelengths }),
    // @ts-expect-error: there is no such material
    scatter({ particles: [{ shape: "sphere", radius: 40, material: "Unobtainium" }], wavelengths }),
    // @ts-expect-error: wavelengths are a list or a range
    diffract({ layers: [], wavelengths: "500" }),
    // @ts-expect-error: the key is misspelt
    diffract({ layers: [], wavelengths, tolerence: 1e-3 }),
    // @ts-expect-error: most keys are missing
    thunderstorm({ height: 7e4 }),
    // @ts-expect-error: y is no parameter
    optimize({ parameters: { x: { min: 0, max: 1 } }, objective: ({ y }) => y }),
    // @ts-expect-error: a plane wave gives no decay rate
    spectrum.decayRate,
    // @ts-expect-error: the width is in pixels
    plotSpectrum(spectrum, { width: "wide" }),
    // @ts-expect-error: there is no such code
    error.code === "OOPS",
  ];
}
