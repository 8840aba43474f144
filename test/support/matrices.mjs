/** The Laplacian on a grid of so many points a side, in 1, 2 or 3 dimensions, in compressed rows. */
export function laplacian(side, dimension) {
  const [size, rowStart, columns, values] = [side ** dimension, [0], [], []];
  for (let row = 0; row < size; row++) {
    columns.push(row);
    values.push(2 * dimension);
    for (let stride = 1; stride < size; stride *= side) {
      const place = Math.floor(row / stride) % side;
      for (const step of [-1, 1].filter((it) => place + it >= 0 && place + it < side)) {
        columns.push(row + step * stride);
        values.push(-1);
      }
    }
    rowStart.push(columns.length);
  }
  const matrix = {
    rowStart: Uint32Array.from(rowStart),
    columns: Uint32Array.from(columns),
    values: Float64Array.from(values),
  };
  return { matrix, rhs: new Float64Array(size).fill(1) };
}
