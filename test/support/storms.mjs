export const EPSILON = 8.854187817e-12;

/** Huang's dipole. `w` is 1/radius² in km⁻², and `factor` multiplies the conductivity. */
export function huangDipole({ w = 1, factor = 0.05, halfWidth = 25e3 } = {}) {
  const coefficientsKm = [-13.16136255493, 0.0635085042376, 8.681926191228e-4, -8.67437419706e-6, 5.780618478637e-8];
  const radius = 1000 / Math.sqrt(w);
  return {
    halfWidth: [halfWidth, halfWidth],
    sides: "fixed",
    height: 1e5,
    ionospherePotential: 2.5e5,
    conductivity: { kind: "log10Polynomial", coefficientsKm, factor },
    generators: [
      { position: [0, 0, 1e4], current: 1, radius },
      { position: [0, 0, 5e3], current: -1, radius },
    ],
  };
}

export const relativeError = (got, exact) =>
  Math.hypot(...[got].flat().map((value, i) => value - [exact].flat()[i])) / Math.hypot(...[exact].flat());
