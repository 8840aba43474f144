/** hc/e: a photon's energy in eV times its vacuum wavelength in nm. Exact in the 2019 SI, to double precision. */
export const PHOTON_EV_NM = 1239.8419843320025;

/** The speed of light: a frequency in THz times its vacuum wavelength in nm. Exact in the SI. */
const LIGHT_THZ_NM = 299792.458;

/** What the first column of a table may hold: a vacuum wavelength, a photon energy, a wavenumber or a frequency. */
export const spectralUnits = ["nm", "um", "µm", "m", "angstrom", "eV", "1/cm", "THz"] as const;
export type SpectralUnit = (typeof spectralUnits)[number];

const NANOMETRES = { nm: 1, um: 1e3, µm: 1e3, m: 1e9, angstrom: 0.1 };

/** The vacuum wavelength in nm. Rounding to 15 digits makes 0.1879 µm the very number that 187.9 is. */
export function toNanometres(value: number, unit: SpectralUnit): number {
  if (unit === "eV") return PHOTON_EV_NM / value;
  if (unit === "1/cm") return 1e7 / value;
  if (unit === "THz") return LIGHT_THZ_NM / value;
  return Number((value * NANOMETRES[unit]).toPrecision(15));
}
