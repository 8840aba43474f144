/** Gives a function that adds normal noise to a list, by Box and Muller's method on the minimal standard generator. */
export function noiseFrom(seed) {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return (values, sigma) => values.map((value) => value + sigma * normal());
}
