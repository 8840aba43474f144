// A gold triangle on glass, from the STL file beside this program. Run it with: node triangle-from-stl.mjs
import { readFile } from "node:fs/promises";
import { readMesh, scatter } from "oseen";

// The file has sloped walls, as evaporation through a mask makes them. Its bottom lies at z = 0, the top of the glass.
const mesh = await readMesh(await readFile(new URL("triangle.stl", import.meta.url)), { unit: "nm" });
const result = await scatter({
  mesh,
  regions: { default: "Au" },
  substrate: 1.52,
  wavelengths: { from: 660, to: 860, count: 11 },
  tolerance: 0.05,
});
console.table(
  result.wavelengths.map((wavelength, i) => ({
    wavelength,
    extinction: Math.round(Number(result.extinction[i])),
    errorEstimate: Number(result.errorEstimate[i]?.toPrecision(2)),
  })),
);
