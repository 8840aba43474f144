/** The formulas with a fixed number of terms. The others are sums of any length. */
export const MOST_COEFFICIENTS: Record<number, number> = { 7: 6, 8: 4, 9: 6 };

/** The first and the last coefficient of the term that coefficient `i` belongs to. They count from 1. */
function termOf(formula: number, i: number): [number, number] {
  if (i === 1 || formula === 7) return [i, i];
  if (formula === 4 && i <= 9) return i <= 5 ? [2, 5] : [6, 9];
  if (formula === 8 && i === 4) return [4, 4];
  if (formula === 9 && i >= 4) return [4, 6];
  return i % 2 === 0 ? [i, i + 1] : [i - 1, i];
}

/** The term within which the coefficients end, unless its factor is 0. Taking the rest for 0 would make it another term. */
export function incompleteTerm(formula: number, coefficients: readonly number[]): [number, number] | undefined {
  const [first, last] = termOf(formula, coefficients.length);
  return last > coefficients.length && coefficients[first - 1] !== 0 ? [first, last] : undefined;
}

/**
 * The real index by dispersion formula 1 to 9 of the refractiveindex.info database, at `x` in µm.
 * Coefficients that are left out are 0. The result is NaN where the formula gives n² < 0.
 */
export function formulaIndex(formula: number, coefficients: readonly number[], x: number): number {
  // The database counts coefficients from 1.
  const c = (i: number) => coefficients[i - 1] ?? 0;
  // Files pad with zeros, which can put the pole of an unused term on a valid wavelength.
  const term = (i: number, factor: number) => (c(i) === 0 ? 0 : c(i) * factor);
  /** Σ C(i) f(C(i + 1)) for i = first, first + 2, ... */
  const pairs = (first: number, f: (parameter: number) => number) => {
    let sum = 0;
    for (let i = first; i <= coefficients.length; i += 2) sum += term(i, f(c(i + 1)));
    return sum;
  };
  const powers = (first: number) => pairs(first, (exponent) => x ** exponent);
  const x2 = x * x;

  switch (formula) {
    case 1: // Sellmeier
      return Math.sqrt(1 + c(1) + pairs(2, (pole) => x2 / (x2 - pole * pole)));
    case 2: // Sellmeier with squared poles
      return Math.sqrt(1 + c(1) + pairs(2, (pole) => x2 / (x2 - pole)));
    case 3: // polynomial
      return Math.sqrt(c(1) + powers(2));
    case 4: {
      // two general poles and a polynomial
      const pole = (i: number) => term(i, x ** c(i + 1) / (x2 - c(i + 2) ** c(i + 3)));
      return Math.sqrt(c(1) + pole(2) + pole(6) + powers(10));
    }
    case 5: // Cauchy
      return c(1) + powers(2);
    case 6: // gases
      return 1 + c(1) + pairs(2, (pole) => 1 / (pole - 1 / x2));
    case 7: {
      // Herzberger
      const l = 1 / (x2 - 0.028);
      return c(1) + term(2, l) + term(3, l * l) + x2 * (c(4) + x2 * (c(5) + x2 * c(6)));
    }
    case 8: {
      // Lorentz-Lorenz: r = (n² − 1) / (n² + 2)
      const r = c(1) + term(2, x2 / (x2 - c(3))) + c(4) * x2;
      return Math.sqrt((1 + 2 * r) / (1 - r));
    }
    default: // 9: a pole and a damped resonance
      return Math.sqrt(c(1) + term(2, 1 / (x2 - c(3))) + term(4, (x - c(5)) / ((x - c(5)) ** 2 + c(6))));
  }
}
